// A block of vectors of which each rank of a group holds an even share of the rows.

import { column, columnRange, place, rowRange, view, zeros, type Matrix } from "../linalg/matrix.js";
import { createScratch, type Scratch } from "../linalg/scratch.js";
import type { Communicator } from "./communicator.js";
import { byColumns, evenRanges, gatherRanges, ownRange } from "./ranges.js";

/** Each rank passes so many whole vectors at a time. */
const BATCH = 16;

const storage = createScratch();

/** The block itself on a lone rank, and else a copy. */
export const ownRows = (whole: Matrix, group: Communicator): Matrix =>
  group.size === 1 ? whole : rowRange(whole, ...ownRange(whole.rows, group));

/** The whole block, which has `rows` rows, on every rank. */
export function allRows(own: Matrix, rows: number, group: Communicator): Matrix {
  if (group.size === 1) return own;
  const whole = zeros(rows, own.columns, own.complex);
  for (let j = 0; j < own.columns; j++)
    gatherRanges(column(own, j), rows, own.complex ? 2 : 1, group, column(whole, j));
  return whole;
}

/** This rank's even share of the columns, whole, on the storage that `room` gives. */
export function ownColumns(own: Matrix, rows: number, group: Communicator, room: Scratch): Matrix {
  if (group.size === 1) return own;
  const [parts, wanted] = [own.complex ? 2 : 1, evenRanges(own.columns, group.size)];
  const out = room(rows, wanted[group.rank][1] - wanted[group.rank][0], own.complex);
  for (let first = 0; first < Math.ceil(own.columns / group.size); first += BATCH) {
    const batches = wanted.map(([start, end]) =>
      columnRange(own, Math.min(start + first, end), Math.min(start + first + BATCH, end)),
    );
    const { columns } = batches[group.rank];
    const { data } = storage(rows, columns, own.complex);
    const pieces = evenRanges(rows, group.size).map(([start, end]) => ({
      start,
      part: view(data.subarray(parts * start * columns), end - start, columns, own.complex),
    }));
    group.exchange(
      batches.map((batch) => batch.data),
      pieces.map(({ part }) => part.data),
    );
    for (const { start, part } of pieces) place(out, part, start, first);
  }
  return out;
}

/** This rank's rows of a block that the ranks make together, a few whole vectors at a time. */
export function spreadColumns(
  { rows, columns, complex }: Omit<Matrix, "data">,
  group: Communicator,
  make: (start: number, end: number) => Matrix,
): Matrix {
  const [top, bottom] = ownRange(rows, group);
  const own = zeros(bottom - top, columns, complex);
  for (let first = 0; first < columns; first += BATCH * group.size) {
    const count = Math.min(BATCH * group.size, columns - first);
    const [start, end] = ownRange(count, group);
    byColumns(rows, count, complex, group).toRows(
      make(first + start, first + end),
      columnRange(own, first, first + count),
    );
  }
  return own;
}
