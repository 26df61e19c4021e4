// Vanderbilt's separable operator, the sum of |chi_i> (B^-1)_ij <chi_j| with chi_i = (E_i - T - V_local) phi_i and
// B_ij = <phi_i|chi_j>, brought to orthonormal projectors with one strength each (Hamann, section III).

import { freeWave } from "./bessel.js";
import type { PseudoChannel } from "./pseudo-waves.js";
import { evenRule, sampled } from "./residual.js";
import { combine, dot, modesOf, orthonormalCombinations } from "./small-algebra.js";

export interface Projector {
  readonly strength: number;
  /** r p(r), which is zero from the channel's radius on. */
  value(r: number): number;
}

/** r times a sum of the channel's Bessel functions. */
export function besselSum({ l, wavenumbers }: PseudoChannel, coefficients: Float64Array, r: number): number {
  let total = 0;
  for (let i = 0; i < wavenumbers.length; i++) total += coefficients[i] * freeWave(l, wavenumbers[i] * r);
  return total;
}

export function projectorsOf(channel: PseudoChannel, local: (r: number) => number): Projector[] {
  const { l, radius, wavenumbers, waves } = channel;
  const rule = evenRule(0, radius, 6, 10);
  // A Bessel function's kinetic energy is q^2 / 2, so each chi is one sum of them less V_local times another.
  const plain = waves.map(({ coefficients }) => coefficients);
  const free = waves.map(({ coefficients, reference }) =>
    coefficients.map((value, i) => value * (reference.energy - wavenumbers[i] ** 2 / 2)),
  );
  const bessels = wavenumbers.map((q) => sampled(rule, (r) => freeWave(l, q * r)));
  const potential = rule.points.map(local);
  const phis = plain.map((factors) => combine(bessels, factors));
  const chis = free.map((factors, j) => combine(bessels, factors).map((value, i) => value - potential[i] * phis[j][i]));

  const frame = orthonormalCombinations(chis);
  // Relativity leaves B unsymmetric by parts in 1e5.
  const b = phis.map((_, i) => chis.map((_, j) => (dot(phis[i], chis[j]) + dot(phis[j], chis[i])) / 2));
  return modesOf(frame.length, (i, j) => dot(frame[i], combine(b, frame[j]))).map(({ value, vector }) => {
    const factors = combine(frame, vector);
    const [first, second] = [combine(free, factors), combine(plain, factors)];
    return {
      strength: 1 / value,
      value: (r) => (r < radius ? besselSum(channel, first, r) - local(r) * besselSum(channel, second, r) : 0),
    };
  });
}
