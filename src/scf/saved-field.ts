// A field in a checkpoint, tagged so that it is restored only for the structure and grid that it belongs to.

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
