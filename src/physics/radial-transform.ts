// Fourier transforms of f(r) r^l Y_lm. The integrands are smooth and even, so plain sums over even steps are exact.

import { radialTable, tableValue, taper, type RadialTable } from "./radial-table.js";

const DOUBLE_FACTORIALS = [1, 3, 15, 105, 945, 10_395, 135_135];

/** j_l(x) / x^l, by its series where the closed form would cancel. */
export function reducedBessel(l: number, x: number, sine: number, cosine: number): number {
  const square = x * x;
  if (x < 0.5 || (l > 3 && x < 3)) {
    let series = 1;
    for (let n = l > 3 ? 12 : 6; n > 0; n--) series = 1 - (series * square) / (2 * n * (2 * (n + l) + 1));
    return series / DOUBLE_FACTORIALS[l];
  }
  let before = cosine;
  let value = sine / x;
  for (let n = 0; n < l; n++) {
    const next = ((2 * n + 1) * value - before) / square;
    before = value;
    value = next;
  }
  return value;
}

/** q -> sqrt(2 / pi) integral of f(r) r^(2l + 2) j_l(qr) / (qr)^l. It keeps norms, and is its own inverse. */
export function besselTransform({ step, values }: RadialTable, l: number): (q: number) => number {
  const terms = values.map((value, i) => Math.sqrt(2 / Math.PI) * step * value * (i * step) ** (2 * l + 2));
  return (q) => {
    const turnCosine = Math.cos(q * step);
    const turnSine = Math.sin(q * step);
    let cosine = 1;
    let sine = 0;
    let total = 0;
    for (let i = 1; i < terms.length; i++) {
      const turned = cosine * turnCosine - sine * turnSine;
      sine = sine * turnCosine + cosine * turnSine;
      cosine = turned;
      total += terms[i] * reducedBessel(l, q * step * i, sine, cosine);
    }
    return total;
  };
}

/** The function out to `end`, tapered off from `start`. */
export function shorten(table: RadialTable, start: number, end: number): RadialTable {
  return radialTable(end, table.step, (r) => tableValue(table, r) * taper(r, start, end));
}
