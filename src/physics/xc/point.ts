// The electron gas at one point: what the formulas read, and where they leave their result.

/** One record serves a whole array of points, so that the formulas allocate nothing. */
export class Point {
  density = 0;
  /** The Wigner-Seitz radius r_s. */
  radius = 0;
  /** |∇n|², above zero. */
  gradientSquared = 0;
  /** (up - down) / density. */
  zeta = 0;
  /** The cube roots of 1 + zeta and 1 - zeta. */
  upRoot = 1;
  downRoot = 1;

  /** The result: the energy per electron, and its partial derivatives. */
  energy = 0;
  byRadius = 0;
  byZeta = 0;
  byGradientSquared = 0;
}

/** Sets the result of a point. Exchange formulas are those of the unpolarised gas, and ignore zeta. */
export type Formula = (point: Point) => void;

/** r_s times the cube root of the density. */
export const RADIUS_AT_UNIT_DENSITY = Math.cbrt(3 / (4 * Math.PI));

/** r_s times the Fermi wave number. */
export const FERMI_WAVE_NUMBER_AT_UNIT_RADIUS = Math.cbrt((9 * Math.PI) / 4);
