// The electron gas at one point, as the formulas see it. Its members are expressions, so a formula is written once and
// serves with and without spin.

import type { Value } from "./symbolic/expression.js";
import { math } from "./symbolic/math.js";

/** The electrons of one spin, or of both. */
export interface Electrons {
  readonly density: Value;
  /** |∇n|², above zero. */
  readonly gradientSquared: Value;
  /** The kinetic-energy density, less |∇n|² / 8n, which is what one orbital with that density would have. */
  readonly kineticExcess: Value;
}

export interface Gas extends Electrons {
  /** The Wigner-Seitz radius r_s. */
  readonly radius: Value;
  /** (up - down) / density. */
  readonly zeta: Value;
  readonly spins: readonly Omit<Electrons, "kineticExcess">[];
  /** (1 + ζ)^exponent and (1 - ζ)^exponent. */
  spinPowers(exponent: number): Value[];
}

/** The energy per electron. Exchange is only ever asked about an unpolarised gas. */
export type Formula = (gas: Gas) => Value;

export function gasOf(all: Electrons, polarised?: Gas["spins"]): Gas {
  const { density, gradientSquared } = all;
  const half = { density: math`${density} / 2`, gradientSquared: math`${gradientSquared} / 4` };
  const spins = polarised ?? [half, half];
  return {
    ...all,
    radius: math`(3 / (4 * pi))^(1/3) * ${density}^(-1/3)`,
    zeta: polarised ? math`(${spins[0].density} - ${spins[1].density}) / ${density}` : 0,
    spins,
    spinPowers: (exponent) =>
      spins.map((spin) => (polarised ? math`(2 * ${spin.density})^${exponent} * ${density}^${-exponent}` : 1)),
  };
}

/** The mean of (1 ± ζ)^exponent. */
export function spinScaling(gas: Gas, exponent: number): Value {
  const [up, down] = gas.spinPowers(exponent);
  return math`(${up} + ${down}) / 2`;
}

export const fermiWavenumber = ({ density }: Gas): Value => math`(3 * pi^2 * ${density})^(1/3)`;

/** s² = (|∇n| / 2 k_F n)². */
export const reducedGradientSquared = ({ density, gradientSquared }: Gas): Value =>
  math`${gradientSquared} * ${density}^(-8/3) / (4 * (3 * pi^2)^(2/3))`;

/** t² = (|∇n| / 2 φ k_s n)², where k_s is the Thomas-Fermi wavenumber. */
export const screenedGradientSquared = ({ density, gradientSquared }: Gas, phi: Value): Value =>
  math`pi / (16 * (3 * pi^2)^(1/3)) * ${gradientSquared} * ${density}^(-7/3) * ${phi}^-2`;

const ROUNDING = 1e-5;

/**
 * The spin scaling φ, the mean of x^(2/3) for x = 1 ± ζ. Its slope, and with it the potential of a vanishing spin, is
 * infinite at full polarisation. The factor x² / (x² + ROUNDING²) rounds that corner off, and keeps the value at it.
 */
export function roundedSpinScaling(gas: Gas): Value {
  const squares = gas.spinPowers(2);
  const [up, down] = gas.spinPowers(8 / 3).map((power, spin) => math`${power} / (${squares[spin]} + ${ROUNDING}^2)`);
  return math`(${up} + ${down}) / 2`;
}
