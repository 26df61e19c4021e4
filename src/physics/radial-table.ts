// Smooth, even functions of the distance from an atom, tabulated at equal steps.

import { tabulate } from "../linalg/vectors.js";

/** values[i] is the function at i * step. It is even in r, and zero past the last entry. */
export interface RadialTable {
  readonly step: number;
  readonly values: Float64Array;
}

export const tableRadius = (table: RadialTable): number => table.step * (table.values.length - 1);

export function radialTable(radius: number, step: number, value: (r: number) => number): RadialTable {
  return { step, values: tabulate(Math.ceil(radius / step) + 1, (i) => value(i * step)) };
}

/** The function between the entries, by four-point Lagrange interpolation. */
export function tableValue({ step, values }: RadialTable, r: number): number {
  const last = values.length - 1;
  if (r > last * step) return 0;
  const i = Math.min(Math.floor(r / step), last - 2);
  const t = r / step - i;
  return (
    (t * (t - 1) * ((t + 1) * values[i + 2] - (t - 2) * values[Math.abs(i - 1)])) / 6 +
    ((t + 1) * (t - 2) * ((t - 1) * values[i] - t * values[i + 1])) / 2
  );
}

/** The derivative of `tableValue`. */
export function tableSlope({ step, values }: RadialTable, r: number): number {
  const last = values.length - 1;
  if (r > last * step) return 0;
  const i = Math.min(Math.floor(r / step), last - 2);
  const t = r / step - i;
  const square = 3 * t * t;
  const outer = (square - 1) * values[i + 2] - (square - 6 * t + 2) * values[Math.abs(i - 1)];
  const inner = (square - 4 * t - 1) * values[i] - (square - 2 * t - 2) * values[i + 1];
  return (outer / 6 + inner / 2) / step;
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
