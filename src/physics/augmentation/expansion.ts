// The loops over an atom's points for a function that is the sum of f_LM(r) R_LM. Its table has a row for each harmonic
// and a column for each radius, from one step below zero to three beyond the last, and is read by cubic interpolation.

import type { Matrix } from "../../linalg/matrix.js";
import type { Neighbourhood } from "../../space/space.js";
import { fillHarmonics, momentumOf } from "./sphere.js";

/** How many more columns a table has than the function has radii. */
export const PADDING = 4;

const harmonics = new Float64Array(64);

/** The rows that are not zero, as most are at a site with symmetry. */
function rowsInUse({ rows, data }: Matrix): Int32Array {
  const peaks = new Float64Array(rows);
  for (let i = 0; i < data.length; i++) peaks[i % rows] = Math.max(peaks[i % rows], Math.abs(data[i]));
  return Int32Array.from([...peaks.keys()].filter((row) => peaks[row] > 1e-12));
}

/** The function at the points or, if `asSlope`, the sum of R_LM times the slope of f_LM. */
export function sampleExpansion(
  table: Matrix,
  step: number,
  { offsets, distances }: Neighbourhood,
  out: Float64Array,
  asSlope = false,
): Float64Array {
  const { rows, data } = table;
  const [x, y, z] = offsets;
  const used = rowsInUse(table);
  const highest = momentumOf(used.at(-1) ?? 0);
  for (let point = 0; point < distances.length; point++) {
    fillHarmonics(harmonics, highest, x[point], y[point], z[point]);
    const place = distances[point] / step;
    const t = place - (place | 0);
    const first = (place | 0) * rows;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = 0; k < used.length; k++) {
      const harmonic = harmonics[used[k]];
      const entry = first + used[k];
      a += harmonic * data[entry];
      b += harmonic * data[entry + rows];
      c += harmonic * data[entry + 2 * rows];
      d += harmonic * data[entry + 3 * rows];
    }
    const cubic = (d - a) / 6 + (b - c) / 2;
    const square = (a + c) / 2 - b;
    const linear = c - b - square - cubic;
    out[point] = asSlope
      ? (linear + t * (2 * square + 3 * t * cubic)) / step
      : b + t * (linear + t * (square + t * cubic));
  }
  return out;
}

/** The adjoint: adds to the table what each entry would add to the sum of field * function. */
export function weighExpansion(
  { rows, data }: Matrix,
  step: number,
  { indices, offsets, distances }: Neighbourhood,
  field: Float64Array,
): void {
  const [x, y, z] = offsets;
  const highest = momentumOf(rows - 1);
  for (let point = 0; point < distances.length; point++) {
    fillHarmonics(harmonics, highest, x[point], y[point], z[point]);
    const place = distances[point] / step;
    const t = place - (place | 0);
    const outer = (field[indices[point]] * t * (t - 1)) / 6;
    const inner = (field[indices[point]] * (t + 1) * (t - 2)) / 2;
    const a = outer * (2 - t);
    const b = inner * (t - 1);
    const c = -inner * t;
    const d = outer * (t + 1);
    for (let row = 0, entry = (place | 0) * rows; row < rows; row++, entry++) {
      const harmonic = harmonics[row];
      data[entry] += a * harmonic;
      data[entry + rows] += b * harmonic;
      data[entry + 2 * rows] += c * harmonic;
      data[entry + 3 * rows] += d * harmonic;
    }
  }
}
