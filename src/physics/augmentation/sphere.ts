// Real solid harmonics R_lm = r^l Y_lm of any order, by recurrence, and integrals over directions. Harmonic (l, m) has
// the index l (l + 1) + m. They describe densities, and need not be the projectors' own harmonics.

import { gram, scaleRows } from "../../linalg/dense.js";
import { fromEntries, zeros, type Matrix } from "../../linalg/matrix.js";
import { triple, type Triple } from "../../linalg/vector3.js";
import { tabulate } from "../../linalg/vectors.js";
import { gaussRule } from "../../mesh/quadrature.js";

/** That of a product of two f functions. */
const HIGHEST = 6;

export const harmonicCount = (highest: number): number => (highest + 1) ** 2;
export const momentumOf = (index: number): number => Math.floor(Math.sqrt(index));

/** The normalised Legendre functions obey P_l = RISE z P_(l - 1) - FALL r^2 P_(l - 2). */
const ratioAt = (l: number, m: number): number => Math.sqrt((l * l - m * m) / (4 * l * l - 1));
const byIndex = (value: (l: number, m: number) => number): Float64Array =>
  tabulate(harmonicCount(HIGHEST), (index) =>
    value(momentumOf(index), index - momentumOf(index) * (momentumOf(index) + 1)),
  );
const RISE = byIndex((l, m) => 1 / ratioAt(l, m));
const FALL = byIndex((l, m) => ratioAt(l - 1, m) / ratioAt(l, m));
/** P_mm, with the factor that makes cosines and sines normalised. */
const SECTORAL = tabulate(HIGHEST + 1, (m) => {
  let square = (m > 0 ? 2 : 1) / (4 * Math.PI);
  for (let n = 1; n <= m; n++) square *= (2 * n + 1) / (2 * n);
  return Math.sqrt(square);
});

/** Writes them all, up to `highest`, at one offset. */
export function fillHarmonics(out: Float64Array, highest: number, x: number, y: number, z: number): void {
  const square = x * x + y * y + z * z;
  let cosine = 1;
  let sine = 0;
  for (let m = 0; m <= highest; m++) {
    let before = 0;
    let legendre = SECTORAL[m];
    for (let l = m; ; l++) {
      const middle = l * (l + 1);
      out[middle - m] = legendre * sine;
      out[middle + m] = legendre * cosine;
      if (l === highest) break;
      const above = middle + 2 * l + 2 + m;
      const next = RISE[above] * z * legendre - FALL[above] * square * before;
      before = legendre;
      legendre = next;
    }
    const turned = cosine * x - sine * y;
    sine = sine * x + cosine * y;
    cosine = turned;
  }
}

export interface SphereRule {
  readonly directions: Triple<Float64Array>;
  /** They sum to 4 pi. */
  readonly weights: Float64Array;
}

/** Gauss's points in z, and even ones round it: exact for polynomials up to that degree. */
export function sphereRule(degree: number): SphereRule {
  const { points, weights } = gaussRule(Float64Array.of(-1, 1), Math.floor(degree / 2) + 1);
  const turns = degree + 1;
  const each = (value: (ring: number, angle: number) => number): Float64Array =>
    tabulate(points.length * turns, (i) => value(Math.floor(i / turns), (2 * Math.PI * (i % turns)) / turns));
  const across = (ring: number): number => Math.sqrt(1 - points[ring] ** 2);
  return {
    directions: [
      each((ring, angle) => across(ring) * Math.cos(angle)),
      each((ring, angle) => across(ring) * Math.sin(angle)),
      each((ring) => points[ring]),
    ],
    weights: each((ring) => (2 * Math.PI * weights[ring]) / turns),
  };
}

/** A row for each direction, and a column for each harmonic. */
export function harmonicsOn({ directions: [x, y, z] }: SphereRule, highest: number): Matrix {
  const [values, own] = [zeros(x.length, harmonicCount(highest)), new Float64Array(harmonicCount(highest))];
  for (let i = 0; i < x.length; i++) {
    fillHarmonics(own, highest, x[i], y[i], z[i]);
    own.forEach((value, index) => (values.data[index * x.length + i] = value));
  }
  return values;
}

/**
 * For each axis, the matrix G with dR_j / dx = the sum of R_i G_ij. It follows from x R_l = a harmonic of order l + 1,
 * plus r^2 (dR_l / dx) / (2l + 1).
 */
export function harmonicGradients(highest: number): Triple<Matrix> {
  const rule = sphereRule(2 * highest + 1);
  const values = harmonicsOn(rule, highest);
  return triple((axis) => {
    const factors = rule.weights.map((weight, i) => weight * rule.directions[axis][i]);
    const { rows, data } = gram(values, scaleRows(harmonicsOn(rule, highest), factors));
    return fromEntries(rows, rows, (i, j) =>
      momentumOf(i) === momentumOf(j) - 1 ? (2 * momentumOf(j) + 1) * data[j * rows + i] : 0,
    );
  });
}
