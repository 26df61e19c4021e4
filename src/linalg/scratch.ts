// Storage that is reused between calls, since fresh memory costs a page fault every four kilobytes.

import { view, type Matrix } from "./matrix.js";

/** Gives a matrix of the shape asked for, always on the same storage. Its contents are whatever was left there. */
export type Scratch = (rows: number, columns: number, complex: boolean) => Matrix;

export function createScratch(): Scratch {
  let storage = new Float64Array(0);
  return (rows, columns, complex) => {
    const length = rows * columns * (complex ? 2 : 1);
    // The slack spares a new allocation for each slightly longer k-point.
    if (length > storage.length) storage = new Float64Array(Math.ceil(1.05 * length));
    return view(storage, rows, columns, complex);
  };
}
