// Continues a function to the nucleus as an even polynomial. It makes the local potential and the model core.

import { InputError } from "../../errors.js";
import { derivativesAt, nearestPoint, type LogGrid } from "../shooting/log-grid.js";
import type { Smoothing } from "./parameters.js";

/** Taylor's cubic in t = 1 - (r / radius)^2, plus shift t^4. Three derivatives stay continuous. */
export function smoothed(grid: LogGrid, values: Float64Array, { radius, shift }: Smoothing): Float64Array {
  const point = nearestPoint(grid, radius);
  const edge = grid.radii[point];
  const [value, first, second, third] = derivativesAt(grid, values, point, 4).map((entry, k) => entry * edge ** k);
  const [linear, square, cube] = [-first / 2, (second - first) / 8, -(third - 3 * second + 3 * first) / 48];
  const result = values.slice();
  for (let i = 0; i < point; i++) {
    const t = 1 - (grid.radii[i] / edge) ** 2;
    result[i] = value + t * (linear + t * (square + t * (cube + t * shift)));
  }
  return result;
}

const THINNEST_CORE = 1e-12;

/** Smoothing the logarithm keeps the density positive, and makes it nearly a Gaussian, which needs few points. */
export function modelCore(grid: LogGrid, core: Float64Array, smoothing: Smoothing): Float64Array {
  if (core[nearestPoint(grid, smoothing.radius)] < THINNEST_CORE) {
    throw new InputError(`The core has no density left at ${smoothing.radius} bohr. Use a smaller core radius.`);
  }
  const logarithms = core.map((value) => Math.log(Math.max(value, 1e-300)));
  return smoothed(grid, logarithms, smoothing).map(Math.exp);
}
