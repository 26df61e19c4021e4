// What the SCF asks of a part of the state other than the density. Each function works on the numbers of one spin.

import type { Basis } from "../../space/space.js";
import type { Derivatives } from "../derivatives.js";
import type { Operator, Orbitals, Use } from "../terms/term.js";
import type { Need } from "./state.js";

export interface Quantity {
  readonly need: Need;
  /** Whether its numbers belong to the quadrature points, and are shared out with them. */
  readonly isField: boolean;
  /** One for each number. The energy changes by the sum of weight * slope * change. */
  readonly weights: Float64Array;
  /** The sum of metric * change^2 is about the integral of the square of a change of the density that matters as much. */
  readonly metric: Float64Array;
  /** For the first step, before there are orbitals. */
  guess(density: Float64Array, spins: number, spin: number): Float64Array;
  add(values: Float64Array, orbitals: Orbitals, use?: Use): void;
  /** It serves slopes as well as values. */
  symmetrise(values: Float64Array): Float64Array;
  /** The operator whose expectation is the sum of weight * slope * value. */
  operator(slopes: Float64Array, basis: Basis, use: Use): Operator;
  /** Of that expectation, at fixed slopes and coefficients. */
  addDerivatives(slopes: Float64Array, orbitals: readonly Orbitals[], total: Derivatives): void;
}
