// A field in a checkpoint, tagged so that it is restored only for the structure and grid that it belongs to.

import { fieldStorage } from "../linalg/scratch.js";
import { sum } from "../linalg/vectors.js";
import { sumNumber, type Communicator } from "../parallel/communicator.js";
import type { Checkpoints } from "../parallel/rank.js";
import type { Structure } from "../structure/structure.js";

const tagOf = ({ cell, positions }: Structure): number[] => [...cell.flat(), ...positions.flat()];

const MILLISECONDS_BETWEEN_SAVES = 1000;

/** For a field that the ranks must gather to save it. All ask at each step, and rank 0's clock answers for them all. */
export function saveClock(communicator: Communicator, milliseconds = MILLISECONDS_BETWEEN_SAVES): () => boolean {
  let last = performance.now();
  return () => {
    const isLate = communicator.rank === 0 && performance.now() - last >= milliseconds;
    if (isLate) last = performance.now();
    return sumNumber(communicator, Number(isLate)) > 0;
  };
}

export function saveField(checkpoints: Checkpoints, name: string, structure: Structure, field: Float64Array): void {
  checkpoints.save(name, () => {
    const tag = tagOf(structure);
    const values = new Float64Array(tag.length + field.length);
    values.set(tag);
    values.set(field, tag.length);
    return values;
  });
}

/** The same for a field of which the ranks hold so many numbers each. All call it, and rank 0 alone gathers it. */
export function saveSharedField(
  checkpoints: Checkpoints,
  name: string,
  structure: Structure,
  own: Float64Array,
  shares: readonly number[],
  communicator: Communicator,
): void {
  const isKeeper = communicator.rank === 0;
  const tag = isKeeper ? tagOf(structure) : [];
  const values = fieldStorage(isKeeper ? tag.length + sum(shares) : 0);
  values.set(tag);
  let end = tag.length;
  communicator.exchange(
    shares.map((_, rank) => (rank === 0 ? own : own.subarray(0, 0))),
    shares.map((share) => values.subarray(end, (end += share))),
  );
  if (isKeeper) checkpoints.save(name, () => values);
}

export function restoreField(
  { restored }: Checkpoints,
  name: string,
  structure: Structure,
  length?: number,
): Float64Array | undefined {
  const values = restored[name];
  if (!values) return undefined;
  const tag = tagOf(structure);
  const fits =
    (length ?? values.length - tag.length) === values.length - tag.length &&
    tag.every((value, i) => Math.abs(value - values[i]) < 1e-6);
  return fits ? values.slice(tag.length) : undefined;
}
