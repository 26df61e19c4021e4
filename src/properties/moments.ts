// Each atom's magnetic moment, by Hirshfeld's partition (Theor. Chim. Acta 44, 129, 1977): the spin density at a point
// is shared in proportion to the free atoms' densities there.

import { difference, innerProduct } from "../linalg/vectors.js";
import { ALONE, sumNumber } from "../parallel/communicator.js";
import { multiplyAt, superpose } from "../physics/atom-centred.js";
import { sampleTable, tableRadius } from "../physics/radial-table.js";
import { electronicState } from "../physics/state/state.js";
import { augmentedDensity } from "../physics/terms/augmented.js";
import { channels } from "../scf/electrons.js";
import type { Solution } from "../scf/measure.js";
import { quantitiesIn, smoothState } from "../scf/state.js";

/** The integral of the spin density's magnitude, with the whole of any augmentation charge. Undefined without spin. */
export function absoluteMagnetization({ electrons: { system }, state }: Solution): number | undefined {
  const { setup, fields, augmentation } = system;
  if (setup.spins === 1) return undefined;
  const smooth = smoothState(system, state);
  const parts = channels(system, smooth).map(fields.part);
  const matrices = new Map(quantitiesIn(system, smooth).map(([{ need }, spins]) => [need, spins]));
  const [up, down] = augmentation ? augmentedDensity(augmentation, electronicState(parts, matrices)) : parts;
  const { weights, partition = ALONE } = (augmentation ?? fields).space;
  return sumNumber(partition, innerProduct(weights, difference(up, down).map(Math.abs)));
}

/** Undefined without spin. They sum to the magnetization: the little that lies beyond every atom is shared evenly. */
export function atomicMoments({ electrons: { system }, density }: Solution): number[] | undefined {
  const { space, setup, sites } = system;
  if (setup.spins === 1) return undefined;
  const { symbols, positions } = sites.structure;
  const atoms = positions.map((position, atom) => ({ position, table: setup.atoms[symbols[atom]].density }));
  const [up, down] = channels(system, density);
  const spin = difference(up, down);
  const shares = superpose(space, atoms).map((free, i) => (free > 1e-12 ? (space.weights[i] * spin[i]) / free : 0));
  const moments = atoms.map(({ position, table }) => {
    const { indices, distances } = space.pointsNear(position, tableRadius(table));
    return multiplyAt(sampleTable(table, distances), shares, indices).reduce((total, value) => total + value, 0);
  });
  const rest = moments.reduce((left, moment) => left - moment, innerProduct(space.weights, spin));
  return moments.map((moment) => moment + rest / moments.length);
}
