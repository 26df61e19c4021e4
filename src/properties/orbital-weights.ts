// Each level's share in the atoms' orbitals, after Löwdin's orthonormalisation.

import { eigen, gram, multiply, scaleColumns } from "../linalg/dense.js";
import { clone, column, type Matrix } from "../linalg/matrix.js";
import { integrateShells } from "../physics/atomic-functions.js";
import { overlapOf } from "../scf/hamiltonian.js";
import type { System } from "../scf/system.js";
import { coefficientsOf, overlapTimes } from "../space/overlap.js";
import type { Basis } from "../space/space.js";
import { withBothSpins } from "../space/spinors.js";

/** One atom's orbitals of one angular momentum, and which of all the atomic functions they are. */
export interface Group {
  readonly atom: number;
  readonly l: number;
  readonly functions: number[];
}

export function orbitalGroups({ setup, sites, spin }: System): Group[] {
  let next = 0;
  return sites.structure.symbols.flatMap((symbol, atom) => {
    const groups: Group[] = [];
    for (const { angularMomentum: l } of setup.atoms[symbol].orbitals) {
      if (groups.at(-1)?.l !== l) groups.push({ atom, l, functions: [] });
      for (let m = 0; m < spin.components * (2 * l + 1); m++) groups[groups.length - 1].functions.push(next++);
    }
    return groups;
  });
}

/** The states' overlaps with the orthonormalised orbitals, a column for each orbital. */
function lowdinOverlaps(system: System, basis: Basis, integrals: Matrix, states: Matrix): Matrix {
  const coefficients = coefficientsOf(basis, integrals);
  const applyOverlap = system.augmentation && overlapOf(system, basis, "single");
  const orbitals = overlapTimes({ applyOverlap }, integrals);
  const { values, vectors } = eigen(gram(orbitals, coefficients));
  const scaled = scaleColumns(clone(vectors), (j) => (values[j] > 1e-9 ? 1 / Math.sqrt(values[j]) : 0));
  return multiply(multiply(gram(states, orbitals), scaled), vectors, "plain", "adjoint");
}

/** For each of `orbitalGroups` in turn, its share of every state. */
export function orbitalWeights(system: System, basis: Basis, states: Matrix): Float64Array {
  const { positions, symbols } = system.sites.structure;
  const shells = symbols.map((symbol) => system.setup.atoms[symbol].orbitals);
  const [integrals] = integrateShells(system.space, [basis.component ?? basis], positions, shells);
  const overlaps = lowdinOverlaps(system, basis, basis.component ? withBothSpins(integrals) : integrals, states);
  const groups = orbitalGroups(system);
  const weights = new Float64Array(groups.length * states.columns);
  groups.forEach(({ functions }, group) => {
    for (const index of functions)
      column(overlaps, index).forEach(
        (value, i) => (weights[states.columns * group + (basis.complex ? i >> 1 : i)] += value ** 2),
      );
  });
  return weights;
}
