// A model is a list of terms. Each gives its energy, its potential or operator, and its forces and virial.

import type { Matrix } from "../../linalg/matrix.js";
import { addScaled } from "../../linalg/vectors.js";
import type { Basis } from "../../space/space.js";
import type { Derivatives } from "../derivatives.js";

/** Electrons per volume at the quadrature points: [total], or [up, down]. */
export type Density = readonly Float64Array[];

export interface DensityEnergy {
  readonly energy: number;
  /** The energy's functional derivative: one for each spin, or one for both. */
  readonly potential: readonly Float64Array[];
  /** The charge whose Coulomb potential that is, if it is one. */
  readonly source?: Float64Array;
  /** Under strain, each point keeps its electrons. The virial holds for crystals only. */
  addDerivatives(total: Derivatives): void;
}

export interface DensityTerm {
  readonly name: string;
  evaluate(density: Density): DensityEnergy;
}

/** Orthonormal orbitals of one k-point and spin. */
export interface Orbitals {
  readonly basis: Basis;
  readonly vectors: Matrix;
  /** Each one's electrons, times the k-point's weight. */
  readonly weights: Float64Array;
}

/** output += the operator times input */
export type Operator = (input: Matrix, output: Matrix) => void;

/** How an operator will be used: many times with an error of 1e-7 allowed, many times exactly, or once. */
export type Use = "rough" | "exact" | "once";

export interface OrbitalTerm {
  readonly name: string;
  operator(basis: Basis, use?: Use): Operator;
  /** Returns the energy, which the same pass over the orbitals gives. */
  addDerivatives(orbitals: readonly Orbitals[], total: Derivatives): number;
}

/** The sum over the spins. It is the one channel itself, not a copy, when there is no spin. */
export function totalDensity(density: Density): Float64Array {
  if (density.length === 1) return density[0];
  const total = density[0].slice();
  addScaled(total, 1, density[1]);
  return total;
}

/** The terms' potentials added up, for each spin. */
export function totalPotential(parts: readonly DensityEnergy[], spins: number): Float64Array[] {
  return Array.from({ length: spins }, (_, spin) => {
    const total = new Float64Array(parts[0].potential[0].length);
    for (const { potential } of parts) addScaled(total, 1, potential[spin] ?? potential[0]);
    return total;
  });
}
