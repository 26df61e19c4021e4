// Molecular dynamics in a checkpoint: one vector, so that the atoms, the frames and each rank's solver are of one step.

import { concatenate, sum } from "../../linalg/vectors.js";
import { gatherRows } from "../../parallel/communicator.js";
import type { Rank } from "../../parallel/rank.js";
import { Flight } from "../../scf/flight.js";

export interface Motion {
  readonly step: number;
  /** What the thermostat and changes of mesh have added to the energy. */
  readonly heat: number;
  /** The solver's, since step 0. */
  readonly solverSteps: number;
  readonly positions: Float64Array;
  readonly velocities: Float64Array;
  readonly forces: Float64Array;
  /** The positions that the mesh was last chosen for; empty while it is the first. */
  readonly meshed: Float64Array;
}

const NAME = "md";
/** The solvers' memory is saved up to so many numbers (256 MB). */
const MOST_NUMBERS = 2 ** 25;

/** Every rank calls it. `frames` are the steps that have been recorded. */
export function saveSnapshot(
  { communicator, checkpoints }: Rank,
  motion: Motion,
  frames: readonly Float64Array[],
  flight: Flight,
): void {
  const { rank, size } = communicator;
  const count = sum(flight.steps.flat().map(({ length }) => length + 1)) + flight.steps.length;
  const lengths = gatherRows(communicator, size, 1, [[rank, Float64Array.of(count)]]).map(([length]) => length);
  const fits = sum(lengths) <= MOST_NUMBERS;
  const memories = lengths.map((length) => new Float64Array(fits && rank === 0 ? length : 0));
  if (fits)
    communicator.exchange(
      lengths.map((_, other) => (other === 0 ? flight.pack() : new Float64Array(0))),
      memories,
    );
  checkpoints.save(NAME, () => {
    const { step, heat, solverSteps, positions, velocities, forces, meshed } = motion;
    const parts = new Flight();
    parts.steps = [
      [Float64Array.of(step, heat, solverSteps), positions, velocities, forces, meshed, concatenate(frames)],
      memories,
    ];
    return parts.pack();
  });
}

/** Gives `flight` this rank's memory, if the same number of ranks saved one. `frameLength` is that of a recorded step. */
export function restoreSnapshot(
  { communicator, checkpoints }: Rank,
  frameLength: number,
  flight: Flight,
): { motion: Motion; frames: Float64Array[] } | undefined {
  if (!checkpoints.restored[NAME]) return undefined;
  const parts = new Flight();
  parts.unpack(checkpoints.restored[NAME]);
  const [[[step, heat, solverSteps], positions, velocities, forces, meshed, all], memories] = parts.steps;
  if (memories.length === communicator.size) flight.unpack(memories[communicator.rank]);
  const frames = Array.from({ length: all.length / frameLength }, (_, i) =>
    all.subarray(i * frameLength, (i + 1) * frameLength),
  );
  return { motion: { step, heat, solverSteps, positions, velocities, forces, meshed }, frames };
}
