// Chooses the eigensolver for a block.

import { davidson } from "./davidson.js";
import type { BlockProblem, EigenOptions, Eigenpairs } from "./eigenproblem.js";
import { lobpcgOnBlocks } from "./lobpcg.js";
import type { Matrix } from "./matrix.js";

/** With fewer or shorter vectors, Davidson's larger projected problem costs more than its products save. */
const [LEAST_COUNT, LEAST_ROWS_PER_VECTOR] = [12, 100];

export const suitsDavidson = (rows: number, count: number): boolean =>
  count >= LEAST_COUNT && rows >= LEAST_ROWS_PER_VECTOR * count;

/** `rows` counts those of every rank. */
export function lowestPairs(
  problem: BlockProblem,
  start: Matrix,
  options: EigenOptions,
  rows = start.rows,
): Eigenpairs {
  const isLarge = !problem.applyOverlap && suitsDavidson(rows, options.count);
  return (isLarge ? davidson(problem, start, options) : undefined) ?? lobpcgOnBlocks(problem, start, options);
}
