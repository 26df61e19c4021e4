// How a run converged: its last self-consistent solve, and its relaxation. Only the report shows these.

import type { Column } from "../formats/csv.js";
import type { Result } from "./result.js";
import { EV_PER_HARTREE } from "../units.js";
import { countingTicks, dottedLine, type Axis, type Point } from "./chart.js";
import type { Figure } from "./figure.js";
import { stressUnit } from "./format.js";

const MOST_TICKS = 8;
const SCF = { heading: "Self-consistency", firstStep: 1 };
/** A force that symmetry forbids is below this, and makes no curve. */
const ROUNDING = 1e-14;

/** One curve of values by step, where there are at least two. */
function stepFigure(heading: string, y: Axis, first: number, values: readonly (number | undefined)[]): Figure[] {
  const points = values.flatMap((value, index): Point[] => (value === undefined ? [] : [[first + index, value]]));
  if (points.filter(([, value]) => value > ROUNDING || !y.logarithmic).length < 2) return [];
  const columns = ["step", y.label].map((text, axis): Column => [text, points.map((point) => point[axis])]);
  const name = heading.toLowerCase().replace(/\W+/g, "-");
  const x = { label: "Step", ticks: countingTicks(first, values.length, MOST_TICKS) };
  return [{ name, heading, columns, chart: { title: heading, x, y, series: dottedLine(points) } }];
}

export function historyFigures({ scf = [], relaxation = [], neb, structure }: Result, iteration = SCF): Figure[] {
  const falling = (label: string): Axis => ({ label, logarithmic: true });
  const energies = relaxation.map(({ energy }) => (energy - relaxation[0].energy) * EV_PER_HARTREE);
  const forces = relaxation.map(({ maxForce }) => maxForce);
  const [unit, factor] = stressUnit(structure?.periodic);
  const stresses = relaxation.map(({ maxStress }) => maxStress && maxStress * factor);
  const residuals = scf.map(({ residual }) => residual);
  return [
    ...stepFigure("Relaxation: energy", { label: "Change from the start (eV)" }, 0, energies),
    ...stepFigure("Relaxation: force", falling("Largest force (Ha/bohr)"), 0, forces),
    ...stepFigure("Relaxation: stress", falling(`Largest stress (${unit})`), 0, stresses),
    ...stepFigure("Band: force", falling("Largest force (Ha/bohr)"), 0, neb?.maxForces ?? []),
    ...stepFigure(iteration.heading, falling("Residual"), iteration.firstStep, residuals),
  ];
}
