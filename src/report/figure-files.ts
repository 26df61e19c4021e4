// The tables and plots that a result has the data for.

import { csv } from "../io/csv.js";
import type { OutputFile } from "../io/output-folder.js";
import type { Result } from "../solvers/result.js";
import { bandsFigure } from "./bands.js";
import { drawChart } from "./chart.js";
import { convergenceFigure, eosFigure, planeAverageFigure, type Study } from "./curves.js";
import { dosFigure } from "./dos.js";
import type { Figure } from "./figure.js";

export function figureFiles(result: Result, study?: Study, more: readonly Figure[] = []): OutputFile[] {
  const figures = [
    result.bands && bandsFigure(result, result.bands),
    result.dos && dosFigure(result, result.dos),
    result.planeAverage && planeAverageFigure(result, result.planeAverage),
    result.eos && eosFigure(result, result.eos),
    study && convergenceFigure(result, study),
    ...more,
  ];
  return figures
    .filter((figure) => figure !== undefined)
    .flatMap(({ name, columns, chart }) => [
      { name: `${name}.csv`, content: csv(columns) },
      { name: `${name}.svg`, content: drawChart(chart) },
    ]);
}
