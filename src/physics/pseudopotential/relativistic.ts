// Fully relativistic potentials: those whose channels each have a total angular momentum j, and those that add a
// spin-orbit part to a scalar one.

import type { Channel, Pseudopotential } from "./pseudopotential.js";

const hasMomenta = ({ channels }: Pseudopotential): boolean => channels.some((own) => own.totalMomentum !== undefined);

export const isRelativistic = (potential: Pseudopotential): boolean =>
  potential.spinOrbit !== undefined || hasMomenta(potential);

/** A channel's share of the 2 (2l + 1) states. */
const shareOf = ({ angularMomentum: l, totalMomentum: j }: Channel): number =>
  j === undefined ? 1 : (j + 0.5) / (2 * l + 1);

/**
 * The mean of its operators over j, for the free atom. The projectors take the roots of the shares, so that a spherical
 * atom has the on-site matrix that it has with spinors. That has no entry between two j, and so no charge there.
 */
export function meanOverJ(potential: Pseudopotential): Pseudopotential {
  if (!hasMomenta(potential)) return potential;
  const { channels, augmentation } = potential;
  const owners = channels.flatMap((channel) => channel.projectors.map(() => channel));
  return {
    ...potential,
    channels: channels.map((channel) => ({
      angularMomentum: channel.angularMomentum,
      coupling: channel.coupling,
      projectors: channel.projectors.map(({ step, values }) => ({
        step,
        values: values.map((value) => Math.sqrt(shareOf(channel)) * value),
      })),
    })),
    augmentation: augmentation && {
      ...augmentation,
      charges: augmentation.charges.filter(({ first, second }) => owners[first] === owners[second]),
    },
  };
}

/** Such an atom's matrix between all the projectors, less its entries between two channels. */
export function withinChannels({ channels }: Pseudopotential, matrix: Float64Array): Float64Array {
  const owners = channels.flatMap((channel) => channel.projectors.map(() => channel));
  return matrix.map((entry, i) => (owners[i % owners.length] === owners[Math.floor(i / owners.length)] ? entry : 0));
}
