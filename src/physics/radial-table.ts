// Smooth, even functions of the distance from an atom, tabulated at equal steps.

import { tabulate } from "../linalg/vectors.js";
import type { RadialTable } from "../space/space.js";

export type { RadialTable };

export const tableRadius = (table: RadialTable): number => table.step * (table.values.length - 1);

export function radialTable(radius: number, step: number, value: (r: number) => number): RadialTable {
  return { step, values: tabulate(Math.ceil(radius / step) + 1, (i) => value(i * step)) };
}

/** Four-point Lagrange interpolation, at a position counted in steps. */
function interpolate(values: Float64Array, position: number): number {
  if (position > values.length - 1) return 0;
  const i = Math.min(position | 0, values.length - 3);
  const t = position - i;
  return (
    (1 / 6) * t * (t - 1) * ((t + 1) * values[i + 2] - (t - 2) * values[Math.abs(i - 1)]) +
    0.5 * (t + 1) * (t - 2) * ((t - 1) * values[i] - t * values[i + 1])
  );
}

function differentiate(values: Float64Array, position: number): number {
  if (position > values.length - 1) return 0;
  const i = Math.min(position | 0, values.length - 3);
  const t = position - i;
  const square = 3 * t * t;
  const outer = (square - 1) * values[i + 2] - (square - 6 * t + 2) * values[Math.abs(i - 1)];
  const inner = (square - 4 * t - 1) * values[i] - (square - 2 * t - 2) * values[i + 1];
  return (1 / 6) * outer + 0.5 * inner;
}

/** A radius that is the table's own must not be rounded past its end. */
const positionOf = ({ step, values }: RadialTable, r: number): number =>
  r > (values.length - 1) * step ? values.length : Math.min(r / step, values.length - 1);

/** The function between the entries. */
export const tableValue = (table: RadialTable, r: number): number => interpolate(table.values, positionOf(table, r));

/** The derivative of `tableValue`. */
export const tableSlope = (table: RadialTable, r: number): number =>
  differentiate(table.values, positionOf(table, r)) / table.step;

export function sampleTable(
  { step, values }: RadialTable,
  radii: Float64Array,
  out: Float64Array = new Float64Array(radii.length),
): Float64Array {
  const perLength = 1 / step;
  for (let i = 0; i < radii.length; i++) out[i] = interpolate(values, radii[i] * perLength);
  return out;
}

/** The slope over r: times an offset, it is the gradient. */
export function sampleSlope(
  { step, values }: RadialTable,
  radii: Float64Array,
  out: Float64Array = new Float64Array(radii.length),
): Float64Array {
  const perLength = 1 / step;
  for (let i = 0; i < radii.length; i++)
    out[i] = (perLength * differentiate(values, radii[i] * perLength)) / (radii[i] + 1e-100);
  return out;
}

/** The radius beyond which the integral of 4 pi r^2 density(value, r) is under `tolerance`. */
export function tailRadius(
  { step, values }: RadialTable,
  tolerance: number,
  density: (value: number, r: number) => number,
): number {
  let i = values.length - 1;
  for (let tail = 0; i > 3; i--) {
    tail += 4 * Math.PI * (i * step) ** 2 * density(values[i], i * step) * step;
    if (tail > tolerance) break;
  }
  return i * step;
}

/** Falls from 1 at `start` to 0 at `end`, with two continuous derivatives. */
export function taper(r: number, start: number, end: number): number {
  const t = Math.min(Math.max((end - r) / (end - start), 0), 1);
  return t * t * t * (10 + t * (6 * t - 15));
}
