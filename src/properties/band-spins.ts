// The expectation values of Pauli's matrices in spinor bands.

import { column, columnRange, type Matrix } from "../linalg/matrix.js";
import { AXES, vectorAt, type Vector3 } from "../linalg/vector3.js";
import { concatenate, innerProduct } from "../linalg/vectors.js";
import { gatherRows } from "../parallel/communicator.js";
import { allRows } from "../parallel/row-shares.js";
import { evenParts, potentialChannels } from "../physics/spinors/channels.js";
import { spinorOnSiteMatrices, timesPauli } from "../physics/spinors/on-site.js";
import type { Electrons } from "../scf/electrons.js";
import type { System } from "../scf/system.js";
import { overlapTimes } from "../space/overlap.js";
import type { Basis } from "../space/space.js";

/** In Ha. The solver's errors split a Kramers pair by less. */
const DEGENERATE = 1e-5;

/** Pauli's matrix times spinors, with the overlap and the augmentation charges' share. */
function spinImages({ space, sites, augmentation, spin }: System, basis: Basis, vectors: Matrix): Matrix[] {
  const images = AXES.map((axis) => timesPauli(axis, overlapTimes(basis, vectors)));
  if (!augmentation) return images;
  const matrices = spinorOnSiteMatrices(space, sites.structure.positions, augmentation.shells, [], 4);
  const [charges] = evenParts(augmentation.overlap, spin.channels);
  for (const axis of AXES) {
    const parts = [-1, ...AXES].map((own) => (own === axis ? charges : new Float64Array(charges.length)));
    matrices.operator(concatenate(potentialChannels(parts)), basis, "single")(vectors, images[axis]);
  }
  return images;
}

/**
 * Three numbers for each of the lowest `count` bands. The states of a degenerate level may be mixed at will, so each gets
 * their mean, which does not depend on that.
 */
export function bandSpins(
  system: System,
  basis: Basis,
  { vectors, values }: { readonly vectors: Matrix; readonly values: Float64Array },
  count: number,
): Float64Array {
  const held = columnRange(vectors, 0, Math.min(vectors.columns, values.length));
  const images = spinImages(system, basis, held);
  const spins = new Float64Array(3 * count);
  for (let start = 0, end = 1; start < Math.min(count, held.columns); start = end++) {
    while (end < held.columns && values[end] - values[end - 1] < DEGENERATE) end++;
    for (const axis of AXES) {
      let total = 0;
      for (let band = start; band < end; band++) total += innerProduct(column(held, band), column(images[axis], band));
      for (let band = start; band < Math.min(end, count); band++) spins[3 * band + axis] = total / (end - start);
    }
  }
  return spins;
}

/** The same at each k-point of the SCF. */
export function spinsOnGrid({ system, blocks, group, levels }: Electrons, count: number): Float64Array[] {
  const own = blocks.map(({ k, basis, vectors }) => {
    const states = { vectors: allRows(vectors, basis.size, group), values: levels[0][k] };
    return [k, bandSpins(system, basis, states, count)] as const;
  });
  return gatherRows(system.communicator, levels[0].length, 3 * count, group.rank === 0 ? own : []);
}

/** Four decimals are all that the bands' accuracy bears out. */
export const spinVectors = (row: Float64Array, count: number): Vector3[] =>
  Array.from({ length: count }, (_, band) =>
    vectorAt(
      row.map((value) => Math.round(1e4 * value) / 1e4 + 0),
      band,
    ),
  );
