// The free radial waves x j_l(x), and what the radial equation says of any wave's derivatives.

import { reducedBessel } from "../../physics/radial-transform.js";

export function freeWave(l: number, x: number): number {
  let value = x * reducedBessel(l, x, Math.sin(x), Math.cos(x));
  for (let n = 0; n < l; n++) value *= x;
  return value;
}

export const freeSlope = (l: number, x: number): number =>
  l === 0 ? Math.cos(x) : freeWave(l - 1, x) - (l * freeWave(l, x)) / x;

/**
 * The first `count` derivatives at r, from the zeroth, of the solution of u'' = (l (l + 1) / r^2 + 2 (V - E)) u with
 * this value and slope, by Leibniz's rule. `excess` holds V - E and its derivatives.
 */
export function waveDerivatives(
  l: number,
  r: number,
  start: readonly [value: number, slope: number],
  excess: readonly number[],
  count: number,
): number[] {
  const orders = [...start];
  for (let n = 0; orders.length < count; n++) {
    let [total, binomial, barrier] = [0, 1, (l * (l + 1)) / r ** 2];
    for (let k = 0; k <= n; k++) {
      total += binomial * (barrier + 2 * (excess[k] ?? 0)) * orders[n - k];
      binomial *= (n - k) / (k + 1);
      barrier *= -(k + 2) / r;
    }
    orders.push(total);
  }
  return orders;
}
