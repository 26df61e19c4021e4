// The starting density and orbitals, from the pseudo-atoms.

import { column, columnRange, joinColumns, type Matrix } from "../linalg/matrix.js";
import { addNoise } from "../linalg/random.js";
import { addScaled, innerProduct, scaleInPlace, sum } from "../linalg/vectors.js";
import type { Communicator } from "../parallel/communicator.js";
import type { Range } from "../parallel/ranges.js";
import { ownRows, spreadColumns } from "../parallel/row-shares.js";
import { functionCount, superpose } from "../physics/atom-centred.js";
import { integrateShells } from "../physics/atomic-functions.js";
import type { Basis } from "../space/space.js";
import { coefficientsOf } from "../space/overlap.js";
import { withBothSpins } from "../space/spinors.js";
import { startingShare } from "./spin.js";
import type { System } from "./system.js";

/** Enough to let in a state of any symmetry, and too little to cost an iteration. */
const NOISE = 0.01;

/** The channels one after another, each with its share of the electrons. */
export function atomicDensity({ setup, spin: treatment, sites, space, augmentation }: System): Float64Array {
  const { job, atoms, electrons, spins } = setup;
  const { symbols, positions } = sites.structure;
  const centres = positions.map((position, atom) => ({ position, table: atoms[symbols[atom]].density }));
  const channels = Array.from({ length: treatment.channels }, (_, channel) =>
    superpose(
      space,
      centres,
      positions.map((_, atom) => startingShare(setup, sites.ions[atom].valence, atom, channel)),
    ),
  );
  augmentation?.addCharge(
    channels,
    channels.slice(0, spins).map((channel, spin) => augmentation.matrices.guess(channel, spins, spin)),
  );
  const counts = channels.map((channel) => innerProduct(space.weights, channel));
  const fixed = job.model.spin?.magnetization;
  const density = new Float64Array(channels.length * space.weights.length);
  channels.forEach((channel, spin) => {
    const scale =
      fixed === undefined ? electrons / sum(counts) : (electrons + (spin === 0 ? fixed : -fixed)) / (2 * counts[spin]);
    scaleInPlace(channel, scale);
    density.set(channel, spin * channel.length);
  });
  return density;
}

/** Adds smooth noise to each vector, in place. They may be the columns from `first` on of a block with `columns` of them. */
export function addSmoothNoise(
  basis: Basis,
  vectors: Matrix,
  seed: number,
  first = 0,
  columns = vectors.columns,
): Matrix {
  for (let j = 0; j < vectors.columns; j++) {
    const vector = column(vectors, j);
    const noise = addNoise(new Float64Array(vector.length), 1, seed * columns + first + j);
    for (let pass = 0; pass < 3; pass++) basis.invertKinetic(noise, 0.5);
    addScaled(vector, NOISE * Math.sqrt(innerProduct(vector, vector) / innerProduct(noise, noise)), noise);
  }
  return vectors;
}

/**
 * For each basis, the Bloch sums of the atoms' orbitals, and `free` of its smoothest functions, since a nearly free
 * state may have a symmetry that none of the former has. They are not orthonormal. `seeds` label the bases' noise.
 */
export function startingOrbitals(
  system: System,
  bases: readonly Basis[],
  seeds: readonly number[],
  free: number,
): Matrix[] {
  const components = bases.flatMap(({ component }) => component ?? []);
  if (components.length > 0) return startingOrbitals(system, components, seeds, Math.ceil(free / 2)).map(withBothSpins);
  const { setup, sites, space } = system;
  const { symbols, positions } = sites.structure;
  const shells = symbols.map((symbol) => setup.atoms[symbol].guesses);
  return integrateShells(space, bases, positions, shells).map((atomic, i) => {
    const bound = addSmoothNoise(bases[i], coefficientsOf(bases[i], atomic), seeds[i]);
    const smooth = free > 0 ? bases[i].smoothest?.(free) : undefined;
    return smooth ? joinColumns(bound, smooth) : bound;
  });
}

/** This rank's rows of a range of the atoms' orbitals, or of all. No rank holds more than a few whole vectors. */
export function atomicRows(
  system: System,
  basis: Basis,
  seed: number,
  range: Range | undefined,
  group: Communicator,
): Matrix {
  const { symbols, positions } = system.sites.structure;
  const shells = symbols.map((symbol) => system.setup.atoms[symbol].guesses);
  const owners = shells.flatMap((own, atom) => Array<number>(functionCount(own)).fill(atom));
  const [from, to] = range ?? [0, owners.length];
  return spreadColumns({ rows: basis.size, columns: to - from, complex: basis.complex }, group, (...own) => {
    const [start, end] = own.map((index) => from + index);
    const [first, last] = end > start ? [owners[start], owners[end - 1] + 1] : [0, 0];
    const [atomic] = integrateShells(system.space, [basis], positions.slice(first, last), shells.slice(first, last));
    const skipped = end > start ? owners.indexOf(first) : start;
    const fits = coefficientsOf(basis, columnRange(atomic, start - skipped, end - skipped));
    return addSmoothNoise(basis, fits, seed, start, owners.length);
  });
}

/** This rank's rows of the starting orbitals for one basis. */
export function sharedStart(system: System, basis: Basis, seed: number, free: number, group: Communicator): Matrix {
  if (group.size === 1 || basis.component) return ownRows(startingOrbitals(system, [basis], [seed], free)[0], group);
  const bound = atomicRows(system, basis, seed, undefined, group);
  const smooth = free > 0 ? basis.smoothest?.(free) : undefined;
  return smooth ? joinColumns(bound, ownRows(smooth, group)) : bound;
}
