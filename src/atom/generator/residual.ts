// The kinetic energy of a wave above a wavenumber: its whole kinetic energy, less the integral of q^2 u(q)^2 / 2 up to
// there (Hamann, Phys. Rev. B 88, 085117, 2013, section II). The wave is made of pieces, each sampled at Gauss points.

import { erfc } from "../../linalg/special.js";
import { tabulate } from "../../linalg/vectors.js";
import { gaussRule, type Rule } from "../../mesh/quadrature.js";
import { derivative, interpolate, type LogGrid } from "../shooting/log-grid.js";
import { freeWave } from "./bessel.js";
import { dot } from "./small-algebra.js";

/** Values and slopes, each times the root of its point's weight. */
export interface Piece {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** The rules here are exact to round-off for wavenumbers up to this. */
export const HIGHEST_WAVENUMBER = 14;

export function evenRule(start: number, end: number, parts: number, order = 16): Rule {
  const breaks = tabulate(parts + 1, (i) => start + ((end - start) * i) / parts);
  return gaussRule(breaks, order);
}

export function sampled({ points, weights }: Rule, f: (r: number) => number): Float64Array {
  return tabulate(points.length, (i) => Math.sqrt(weights[i]) * f(points[i]));
}

/** A tail fades out around this distance past the radius, over this width: too gently to add short waves. */
const [FADE_DISTANCE, FADE_WIDTH] = [5.2, 1.3];

export const tailEnd = (radius: number): number => radius + 2 * FADE_DISTANCE;
export const tailRule = (radius: number): Rule => evenRule(radius, tailEnd(radius), 7);

/** A wave outside the radius. Fading it out gives a scattering state a kinetic energy, as Hamann's barrier does. */
export function tailPiece(grid: LogGrid, wave: Float64Array, radius: number, rule: Rule): Piece {
  const fade = (r: number): number => (r < radius - 1 ? 1 : erfc((r - radius - FADE_DISTANCE) / FADE_WIDTH) / 2);
  const faded = tabulate(wave.length, (i) => wave[i] && wave[i] * fade(grid.radii[i]));
  const [values, slopes] = [faded, derivative(grid, faded)].map((f) => sampled(rule, (r) => interpolate(grid, f, r)));
  return { values, slopes };
}

export function kineticProduct(l: number, { points }: Rule, a: Piece, b: Piece): number {
  let barrier = 0;
  for (let i = 0; i < points.length; i++) barrier += (a.values[i] * b.values[i]) / (points[i] * points[i]);
  return (dot(a.slopes, b.slopes) + l * (l + 1) * barrier) / 2;
}

/** For each piece, its spectrum at the wavenumbers of a rule, scaled so that dot products are kinetic energies. */
export function kineticSpectra(l: number, rule: Rule, pieces: readonly Piece[], wavenumbers: Rule): Float64Array[] {
  const roots = rule.weights.map(Math.sqrt);
  const spectra = pieces.map(() => new Float64Array(wavenumbers.points.length));
  const wave = new Float64Array(roots.length);
  wavenumbers.points.forEach((q, k) => {
    for (let i = 0; i < wave.length; i++) wave[i] = roots[i] * freeWave(l, q * rule.points[i]);
    const scale = q * Math.sqrt(wavenumbers.weights[k] / Math.PI);
    pieces.forEach(({ values }, j) => (spectra[j][k] = scale * dot(wave, values)));
  });
  return spectra;
}
