// Whether the k-points were checked, and how the energy settled with them.

import { EV_PER_HARTREE } from "../units.js";
import { dottedLine, type Point } from "./chart.js";
import type { Figure } from "./figure.js";
import { counted, scientific } from "./format.js";
import type { Entry } from "./presentation.js";
import type { Result } from "./result.js";

export function kpointEntry({ kpointConvergence: study }: Result): Entry {
  if (!study?.grids) return ["k-points", study && 'not checked in this run; kpoints = "converge" does that'];
  const error = study.errorPerAtom === undefined ? "" : ` to ${scientific(study.errorPerAtom)} Ha per atom`;
  return [
    "k-points",
    `${study.checked ? "converged" : "NOT CONVERGED: they agree only"}${error}, after ${counted(study.grids.length, "grid")}`,
  ];
}

export function kpointFigures({ title, kpointConvergence: study, structure }: Result): Figure[] {
  if (!study?.grids?.length || !structure) return [];
  const { grids } = study;
  const names = grids.map(({ grid }) => grid.join(" × "));
  const points = grids.map(({ grid, energy }): Point => [
    grid[0] * grid[1] * grid[2],
    (1000 * EV_PER_HARTREE * (energy - grids[grids.length - 1].energy)) / structure.symbols.length,
  ]);
  const series = dottedLine(points).map((own) => ({ ...own, notes: names.map((name) => [name]) }));
  return [
    {
      name: "kpoints",
      heading: "k-point convergence",
      columns: [
        ["grid", names.map((name) => name.replaceAll("×", "x"))],
        ["irreducible", grids.map(({ irreducible }) => irreducible)],
        ["energy_Ha", grids.map(({ energy }) => energy)],
      ],
      chart: {
        title,
        x: { label: "k-points in the zone", logarithmic: true },
        y: { label: "Energy from the last grid's (meV per atom)" },
        series,
      },
    },
  ];
}
