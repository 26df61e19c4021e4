// report.html: one file that holds its own code and data, and so works offline.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { grouped, plainLine, shorten } from "../io/wording.js";
import type { Result } from "../solvers/result.js";
import type { Structure } from "../structure/structure.js";
import { PALETTE, paddedExtent, type Axis, type Chart } from "./chart.js";
import type { Figure } from "./figure.js";
import { aligned, fixed } from "./format.js";
import { historyPanels, type Panel } from "./history.js";
import { atomsOf, type Atoms } from "./page/atoms.js";
import { plotsScript, type Curve, type Plot, type PlotAxis } from "./page/plots.js";
import { STYLE } from "./page/style.js";
import { viewerScript } from "./page/viewer.js";
import type { Entry } from "./presentation.js";
import type { Provenance } from "./provenance.js";
import { summaryEntries } from "./summary.js";

export const REPORT_FILE = "report.html";

/** Other figures are headed by their name. */
const HEADINGS: Readonly<Record<string, string>> = {
  dos: "Density of states",
  eos: "Equation of state",
  "plane-average": "Potential across the slab",
  convergence: "Mesh convergence",
  "stress-strain": "Stress against strain",
};
/** The browser is to fetch nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";
const MOST_INPUT_SHOWN = 500_000;
/** A cell starts out repeated until so many atoms show, and can be repeated up to so many. */
const [ENOUGH_ATOMS, MOST_REPEATED_ATOMS] = [12, 40_000];

const escape = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const words = (text: string): string => escape(plainLine(text));
const block = (text: string): string => `<pre>${escape(text.replace(/[^\t\n]+/g, plainLine))}</pre>`;
const folded = (heading: string, text: string, open = false): string =>
  `<details${open ? " open" : ""}><summary>${heading}</summary>${block(text)}</details>`;
const section = (heading: string, content: string, id?: string): string =>
  `<section${id ? ` id="${id}"` : ""}><h2>${words(heading)}</h2>${content}</section>`;

const packaged = (name: string): string => readFileSync(createRequire(import.meta.url).resolve(name), "utf8");

function definitions(entries: readonly Entry[]): string {
  const rows = entries.map(([heading, content]) => {
    const lines = typeof content === "string" ? [content] : content || [];
    if (lines.length === 0) return "";
    const isTable = lines.length > 1 && lines.some((line) => line.includes("  "));
    return `<dt>${words(heading)}</dt><dd>${isTable ? block(lines.join("\n")) : lines.map(words).join("<br>")}</dd>`;
  });
  return `<dl>${rows.join("")}</dl>`;
}

function resultSection(result: Result, more: readonly Entry[]): string {
  const terms = Object.entries(result.energy.terms).map(([name, value]) => [name, `${fixed(value, 8)} Ha`]);
  const parts = terms.length > 0 ? folded("Parts of the energy", aligned(terms, 1).join("\n")) : "";
  return section("Results", definitions(summaryEntries(result, more)) + parts, "results");
}

function repeatMenu({ kinds, lattice }: Atoms): string {
  const size = (repeats: number): number => kinds.length * repeats ** lattice.length;
  const choices = [1, 2, 3, 4].filter((repeats) => size(repeats) <= MOST_REPEATED_ATOMS);
  if (lattice.length === 0 || choices.length < 2) return "";
  const first = choices.find((repeats) => size(repeats) >= ENOUGH_ATOMS) ?? choices.at(-1);
  const options = choices.map(
    (n) => `<option value="${n}"${n === first ? " selected" : ""}>${lattice.map(() => n).join(" × ")}</option>`,
  );
  return `<label>Cells <select>${options.join("")}</select></label>`;
}

function structureSection({ symbols }: Structure, atoms: Atoms): string {
  const key = atoms.elements.map(({ symbol, color }) => {
    const count = grouped(symbols.filter((other) => other === symbol).length);
    return `<span><i style="background:${color}"></i>${count} ${words(symbol)}</span>`;
  });
  const cut = atoms.kinds.length < symbols.length ? ` Only the first ${grouped(atoms.kinds.length)} are drawn.` : "";
  const content = `<div class="view"><canvas role="img"></canvas><div class="tip" hidden></div></div>
<div class="tools">${key.join("")}${repeatMenu(atoms)}<button name="in" aria-label="Zoom in">+</button>
<button name="out" aria-label="Zoom out">−</button><button name="reset">Reset</button></div>
<p class="hint">Drag to turn the atoms, or with Shift to move them.${cut}</p>`;
  return section("Structure", content, "structure");
}

/** Nine digits are more than a screen shows, and keep the page small. */
const placed = ({ logarithmic }: Axis, value: number): number =>
  Number((logarithmic ? Math.log10(value) : value).toPrecision(9));

function plotAxis(axis: Axis, data: readonly (number | null)[]): PlotAxis {
  const mark = axis.mark && { ...axis.mark, value: placed(axis, axis.mark.value) };
  const ticks = axis.ticks?.map((tick) => ({ ...tick, value: placed(axis, tick.value) }));
  const [low, high] =
    axis.domain?.map((end) => placed(axis, end)) ?? paddedExtent([...data, mark?.value].map((value) => value ?? NaN));
  if (!axis.logarithmic) return { ...axis, mark, ticks, domain: low < high ? [low, high] : [low - 1, low + 1] };
  return { ...axis, mark, ticks, domain: [Math.floor(low), Math.ceil(high)] };
}

function plotOf(chart: Chart): Plot {
  const curves = chart.series.map(({ points, color, style, label }): Curve => {
    const pairs = points.map(([x, y]) => [placed(chart.x, x), placed(chart.y, y)]);
    const [x, y] = [0, 1].map((axis) => pairs.map((pair) => (pair.every(Number.isFinite) ? pair[axis] : null)));
    return { style, label, color: PALETTE[color % PALETTE.length], x, y };
  });
  const [xs, ys] = [curves.flatMap(({ x }) => x), curves.flatMap(({ y }) => y)];
  return { x: plotAxis(chart.x, xs), y: plotAxis(chart.y, ys), curves };
}

const panelOf = ({ name, chart }: Figure): Panel => [
  HEADINGS[name] ?? name.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase()),
  chart,
];

export function reportHtml(
  result: Result,
  more: readonly Entry[],
  figures: readonly Figure[],
  { entries, input }: Provenance,
): string {
  const { title, method, converged, warnings, structure } = result;
  const atoms = structure?.symbols.length ? atomsOf(structure) : undefined;
  const panels = [...figures.map(panelOf), ...historyPanels(result)];
  const status = converged ? '<b class="good">converged</b>' : '<b class="bad">NOT CONVERGED</b>';
  const shownInput = input && (input.length > MOST_INPUT_SHOWN ? shorten(input, MOST_INPUT_SHOWN) : input);
  const parts = [
    "<!doctype html>",
    '<html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    `<title>${words(title)}</title>`,
    `<style>${packaged("uplot/dist/uPlot.min.css")}${STYLE}</style></head><body>`,
    `<header><h1>${words(title)}</h1><p>${words(method)} · ${status}</p></header><main>`,
    warnings.length > 0 &&
      section("Warnings", `<ul>${warnings.map((text) => `<li>${words(text)}</li>`).join("")}</ul>`, "warnings"),
    resultSection(result, more),
    structure && atoms && structureSection(structure, atoms),
    ...panels.map(([heading]) => section(heading, '<div class="plot"></div>')),
    panels.length > 0 &&
      '<p class="hint">Point at a plot for its values. Drag a box to zoom in, and double-click to zoom out.</p>',
    section(
      "To repeat this run",
      definitions(entries) + (shownInput ? folded("Input", shownInput, true) : ""),
      "inputs",
    ),
    "</main>",
    panels.length > 0 && `<script>${packaged("uplot/dist/uPlot.iife.min.js")}</script>`,
    panels.length > 0 && plotsScript(panels.map(([, chart]) => plotOf(chart))),
    atoms && viewerScript(atoms),
    "</body></html>\n",
  ];
  return parts.filter(Boolean).join("\n");
}
