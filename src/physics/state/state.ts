// The electronic state: what the terms see of the orbitals. Its parts are linear in the density matrix, so they can be
// summed over k-points, symmetrised and mixed.

import { view, type Matrix } from "../../linalg/matrix.js";
import { addScaled, sum } from "../../linalg/vectors.js";
import { functionCount, type Shell } from "../atom-centred.js";

/** Per volume at the quadrature points: [total], [up, down], or the four channels of spinors/channels.ts. */
export type Density = readonly Float64Array[];

/** Some functions on each atom, or none. Terms that name the same array share its matrices. */
export type AtomShells = readonly (readonly Shell[])[];

/** A part of the state that is computed only if a term asks: the kinetic-energy density, or on-site matrices. */
export type Need = "kineticDensity" | AtomShells;

/** The numbers of each such part, by spin. */
export type Extras = ReadonlyMap<Need, readonly Float64Array[]>;

export interface State {
  readonly density: Density;
  /** The sum of occupation * |grad orbital|^2 / 2. */
  kineticDensity(): Density;
  /** By spin and atom: the real part of the sum of occupation * <function i|orbital> <orbital|function j>. */
  onSite(shells: AtomShells): Matrix[][];
}

/** Views of the atoms' square matrices, which lie one after another. */
export function siteMatrices(shells: AtomShells, values: Float64Array): Matrix[] {
  let end = 0;
  return shells.map(functionCount).map((count) => view(values.subarray(end, (end += count ** 2)), count, count));
}

/** One set, but for the Hubbard occupations of spinors, which have four whatever the density has. */
function setsOfMatrices(shells: AtomShells, values: Float64Array): Matrix[][] {
  const size = sum(shells.map((own) => functionCount(own) ** 2));
  const length = size > 0 ? values.length / size : 1;
  return Array.from({ length }, (_, set) => siteMatrices(shells, values.subarray(set * size)));
}

export function electronicState(density: Density, extras?: Extras): State {
  function channelsOf(need: Need): readonly Float64Array[] {
    const channels = extras?.get(need);
    if (!channels) throw new Error("A term reads a part of the state that was not computed. List it in its `needs`.");
    return channels;
  }
  return {
    density,
    kineticDensity: () => channelsOf("kineticDensity"),
    onSite: (shells) => channelsOf(shells).flatMap((values) => setsOfMatrices(shells, values)),
  };
}

/** The sum over the spins. It is the one channel itself, not a copy, when there is no spin. */
export function totalDensity(density: Density): Float64Array {
  if (density.length === 1) return density[0];
  const total = density[0].slice();
  for (const channel of density.slice(1)) addScaled(total, 1, channel);
  return total;
}

/** Adds a potential that ignores the spin. */
export function addToAll(potentials: readonly Float64Array[], shared: Float64Array): void {
  for (const potential of potentials) addScaled(potential, 1, shared);
}
