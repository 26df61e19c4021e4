// Calculus on the radii exp(step i), on which an atom's functions are smooth from the nucleus to the vacuum.

import { tabulate } from "../../linalg/vectors.js";

export interface LogGrid {
  readonly step: number;
  readonly radii: Float64Array;
  /** For integrals over the volume, of functions that vanish at both ends. */
  readonly volumes: Float64Array;
}

/** The first radius times the nuclear charge, and the last radius. */
const [INNERMOST, OUTERMOST] = [1e-5, 80];

/** Every element's grid holds 1 bohr, so that all share their points. */
export function logGrid(charge: number, step: number): LogGrid {
  const [first, last] = [INNERMOST / charge, OUTERMOST].map((r) => Math.round(Math.log(r) / step));
  const radii = tabulate(last - first + 1, (i) => Math.exp(step * (first + i)));
  return { step, radii, volumes: radii.map((r) => 4 * Math.PI * r ** 3 * step) };
}

export const nearestPoint = ({ step, radii }: LogGrid, r: number): number => Math.round(Math.log(r / radii[0]) / step);

/** By central differences of sixth order. The three points at each end take their neighbour's value. */
export function derivative({ step, radii }: Pick<LogGrid, "step" | "radii">, f: Float64Array): Float64Array {
  const slopes = new Float64Array(f.length);
  const last = f.length - 4;
  for (let i = 3; i <= last; i++) {
    slopes[i] = (45 * (f[i + 1] - f[i - 1]) - 9 * (f[i + 2] - f[i - 2]) + f[i + 3] - f[i - 3]) / (60 * step * radii[i]);
  }
  return slopes.fill(slopes[3], 0, 3).fill(slopes[last], last);
}

/** The value at a point, and the first `count - 1` derivatives. */
export function derivativesAt({ step, radii }: LogGrid, f: Float64Array, point: number, count: number): number[] {
  const reach = 3 * count;
  const near = { step, radii: radii.subarray(point - reach, point + reach + 1) };
  const orders: Float64Array[] = [f.subarray(point - reach, point + reach + 1)];
  while (orders.length < count) orders.push(derivative(near, orders[orders.length - 1]));
  return orders.map((values) => values[reach]);
}

/** The integral over r from the nucleus to each point, to sixth order. */
export function runningIntegral({ step, radii }: LogGrid, f: Float64Array): Float64Array {
  const g = new Float64Array(f.length + 4);
  for (let i = 0; i < f.length; i++) g[i + 2] = (f[i] * radii[i] * step) / 1440;
  const integrals = new Float64Array(f.length);
  for (let i = 1; i < f.length; i++) {
    integrals[i] = integrals[i - 1] + 802 * (g[i + 1] + g[i + 2]) - 93 * (g[i] + g[i + 3]) + 11 * (g[i - 1] + g[i + 4]);
  }
  return integrals;
}

const BARYCENTRIC_WEIGHTS = [1, -7, 21, -35, 35, -21, 7, -1];

/** Lagrange's interpolation through the eight nearest points. */
export function interpolate({ step, radii }: LogGrid, f: Float64Array, r: number): number {
  const position = Math.log(r / radii[0]) / step;
  const first = Math.min(Math.max(Math.floor(position) - 3, 0), f.length - 8);
  let above = 0;
  let below = 0;
  for (let k = 0; k < 8; k++) {
    if (position === first + k) return f[first + k];
    const weight = BARYCENTRIC_WEIGHTS[k] / (position - first - k);
    above += weight * f[first + k];
    below += weight;
  }
  return above / below;
}
