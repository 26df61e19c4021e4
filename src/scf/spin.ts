// How a model treats the spin: the sets of orbitals that it solves for, and the channels of the state that they fill.
//
//   treatment                  sets   components   channels
//   none                       1      1            1: the total
//   collinear                  2      1            2: up and down, one from each set
//   spinors, not magnetic      1      2            1: the total
//   spinors, magnetic          1      2            4: see physics/spinors/channels.ts
//
// The SCF keeps its potentials and its other quantities by set, and the terms see them by channel.

import { dot, norm, scale, type Vector3 } from "../linalg/vector3.js";
import { concatenate } from "../linalg/vectors.js";
import { CORNERS, densityChannels, densityParts, evenParts } from "../physics/spinors/channels.js";
import { alongAxis, plainLength, signedLength, type Polariser } from "../physics/spinors/polarisation.js";
import { usesGradient } from "../physics/xc/catalogue.js";
import type { Space } from "../space/space.js";
import type { Symmetriser } from "../space/tensor/symmetriser.js";
import type { VectorSymmetriser } from "../space/tensor/vector-symmetriser.js";
import { commonAxis, magneticGroup } from "../structure/magnetic-group.js";
import { periodicCount } from "../structure/structure.js";
import type { SymmetryOperation } from "../structure/symmetry.js";
import type { KohnShamModel } from "./job.js";
import type { Setup } from "./setup.js";

export interface SpinTreatment {
  /** Each k-point has a block of orbitals for each. It is `setup.spins`. */
  readonly sets: 1 | 2;
  readonly components: 1 | 2;
  readonly channels: 1 | 2 | 4;
  /** The electrons in a full band. */
  readonly capacity: 1 | 2;
}

export function spinTreatment({ spin, spinors }: Pick<KohnShamModel, "spin" | "spinors">): SpinTreatment {
  if (spinors) return { sets: 1, components: 2, channels: spin ? 4 : 1, capacity: 1 };
  return spin
    ? { sets: 2, components: 1, channels: 2, capacity: 1 }
    : { sets: 1, components: 1, channels: 1, capacity: 2 };
}

/** Views of each channel's part of the sets' numbers. */
export const byChannel = ({ sets, channels }: SpinTreatment, own: readonly Float64Array[]): readonly Float64Array[] =>
  channels === sets ? own : evenParts(own[0], channels);

/** The way back. */
export const bySet = ({ sets, channels }: SpinTreatment, own: readonly Float64Array[]): readonly Float64Array[] =>
  channels === sets ? own : [concatenate(own)];

/** Each atom's starting moment. Those that are given as numbers lie along z. */
export const startingVectors = ({ job, moments }: Pick<Setup, "job" | "moments">): readonly Vector3[] =>
  job.model.spinors?.moments ?? moments.map((moment) => [0, 0, moment]);

/** Only a functional with gradients can tell up from down, and only moments that start on one line have an up. */
export function polariserFor(setup: Pick<Setup, "job" | "moments">, space: Space): Polariser {
  const { functional, spinors } = setup.job.model;
  const axis = usesGradient(functional) ? commonAxis(startingVectors(setup)) : undefined;
  return !axis ? plainLength : spinors?.spinOrbit ? signedLength(space) : alongAxis(axis);
}

/** The share of an atom's electrons that starts in a channel. */
export function startingShare(setup: Setup, valence: number, atom: number, channel: number): number {
  const { channels } = spinTreatment(setup.job.model);
  if (channels === 1) return 1;
  const moment = setup.job.model.spinors?.moments?.[atom] ?? [0, 0, setup.moments[atom]];
  const polarisation = scale(moment, 1 / Math.max(valence, norm(moment)));
  const direction: Vector3 = channels === 4 ? CORNERS[channel] : [0, 0, channel === 0 ? 1 : -1];
  return (1 + 0.999 * dot(polarisation, direction)) / channels;
}

/**
 * For magnetic spinors, those of the operations that keep the moments. A wire or a molecule has none that would save work,
 * since its mirrors would mix the components.
 */
export function withSpinRotations(
  setup: Pick<Setup, "job" | "moments">,
  operations: readonly SymmetryOperation[],
  isAllowed: boolean,
): readonly SymmetryOperation[] {
  const { spin, spinors, structure } = setup.job.model;
  if (!spin || !spinors) return operations;
  const group = magneticGroup(operations, startingVectors(setup), spinors.spinOrbit);
  return isAllowed && periodicCount(structure) >= 2 ? group : group.slice(0, 1);
}

export type ChannelSymmetriser = (channels: readonly Float64Array[]) => readonly Float64Array[];

/** It serves potentials as well as densities. */
export const channelSymmetriser =
  (scalar: Symmetriser, vector?: VectorSymmetriser): ChannelSymmetriser =>
  (channels) => {
    if (!vector) return channels.map((channel) => scalar(channel));
    const [total, ...magnetisation] = densityParts(channels);
    return densityChannels([scalar(total), ...vector(magnetisation)]);
  };
