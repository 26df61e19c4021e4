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
