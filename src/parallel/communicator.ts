// Parallel code is written once, as the program that every rank runs, against this interface.

import type { Eigensystem } from "../linalg/kernels.js";
import type { Matrix } from "../linalg/matrix.js";

export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Replaces each rank's values by their sum over all ranks. Every rank gets the same bits. */
  sum(values: Float64Array): void;
  /** What one rank puts in `outgoing[other]` fills the other's `incoming[one]`, which must be as long. Any may be empty. */
  exchange(outgoing: readonly Float64Array[], incoming: readonly Float64Array[]): void;
  /** Every rank calls it. Those that give the same colour form a new communicator, in the order of their ranks. */
  split(colour: number): Communicator;
  /** Diagonalises a Hermitian matrix that every rank holds, together. Undefined if the ranks have no library for that. */
  eigen?(matrix: Matrix): Eigensystem | undefined;
}

export const ALONE: Communicator = {
  rank: 0,
  size: 1,
  sum: () => undefined,
  exchange: ([own], [target]) => target.set(own),
  split: () => ALONE,
};

export function sumNumber(communicator: Communicator, value: number): number {
  const values = Float64Array.of(value);
  communicator.sum(values);
  return values[0];
}

/** Every rank gets all `count` rows, each `width` long, given those that it holds itself. */
export function gatherRows(
  communicator: Communicator,
  count: number,
  width: number,
  own: Iterable<readonly [index: number, row: Float64Array]>,
): Float64Array[] {
  const table = new Float64Array(count * width);
  for (const [index, row] of own) table.set(row.subarray(0, width), index * width);
  communicator.sum(table);
  return Array.from({ length: count }, (_, index) => table.subarray(index * width, (index + 1) * width));
}

/** The ranks that give the same colour as this one, ascending. Every rank calls it. */
export function ranksOfColour(communicator: Communicator, colour: number): number[] {
  const colours = new Float64Array(communicator.size);
  colours[communicator.rank] = colour;
  communicator.sum(colours);
  return [...colours.keys()].filter((rank) => colours[rank] === colour);
}
