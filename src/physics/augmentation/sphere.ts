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

const [S, P, D0, D1, D2] = [1 / 4, 3 / 4, 5 / 16, 15 / 4, 15 / 16].map((square) => Math.sqrt(square / Math.PI));
const [F0, F1, F2, F3] = [7 / 16, 21 / 32, 105 / 16, 35 / 32].map((square) => Math.sqrt(square / Math.PI));
const [G0, G1, G2, G3, G4] = [9 / 256, 45 / 32, 45 / 64, 315 / 32, 315 / 256].map((square) =>
  Math.sqrt(square / Math.PI),
);

/** Up to order 2 or 4, as the charges of p and d projectors need, they are written out. That is several times faster. */
function fillLowHarmonics(out: Float64Array, highest: number, x: number, y: number, z: number, first: number): void {
  const zz = z * z;
  const rr = x * x + y * y + zz;
  const cosine2 = x * x - y * y;
  const sine2 = 2 * x * y;
  out[first] = S;
  out[first + 1] = P * y;
  out[first + 2] = P * z;
  out[first + 3] = P * x;
  out[first + 4] = D2 * sine2;
  out[first + 5] = D1 * z * y;
  out[first + 6] = D0 * (3 * zz - rr);
  out[first + 7] = D1 * z * x;
  out[first + 8] = D2 * cosine2;
  if (highest === 2) return;
  const cosine3 = cosine2 * x - sine2 * y;
  const sine3 = sine2 * x + cosine2 * y;
  out[first + 9] = F3 * sine3;
  out[first + 10] = F2 * z * sine2;
  out[first + 11] = F1 * (5 * zz - rr) * y;
  out[first + 12] = F0 * z * (5 * zz - 3 * rr);
  out[first + 13] = F1 * (5 * zz - rr) * x;
  out[first + 14] = F2 * z * cosine2;
  out[first + 15] = F3 * cosine3;
  out[first + 16] = G4 * (sine3 * x + cosine3 * y);
  out[first + 17] = G3 * z * sine3;
  out[first + 18] = G2 * (7 * zz - rr) * sine2;
  out[first + 19] = G1 * z * (7 * zz - 3 * rr) * y;
  out[first + 20] = G0 * (zz * (35 * zz - 30 * rr) + 3 * rr * rr);
  out[first + 21] = G1 * z * (7 * zz - 3 * rr) * x;
  out[first + 22] = G2 * (7 * zz - rr) * cosine2;
  out[first + 23] = G3 * z * cosine3;
  out[first + 24] = G4 * (cosine3 * x - sine3 * y);
}

/** Writes them all, up to `highest`, at one offset, from the entry `first` on. */
export function fillHarmonics(out: Float64Array, highest: number, x: number, y: number, z: number, first = 0): void {
  if (highest === 2 || highest === 4) return fillLowHarmonics(out, highest, x, y, z, first);
  const square = x * x + y * y + z * z;
  let cosine = 1;
  let sine = 0;
  for (let m = 0; m <= highest; m++) {
    let before = 0;
    let legendre = SECTORAL[m];
    for (let l = m; ; l++) {
      const middle = l * (l + 1);
      out[first + middle - m] = legendre * sine;
      out[first + middle + m] = legendre * cosine;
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
