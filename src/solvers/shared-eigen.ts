// One eigenproblem on several ranks. Dense algebra shares out the vectors' rows; the operator takes whole vectors, so
// for it the block is transposed and its columns are shared out.

import {
  blockwise,
  lobpcg,
  lobpcgOnBlocks,
  type BlockProblem,
  type EigenOptions,
  type Eigenpairs,
  type EigenProblem,
} from "../linalg/lobpcg.js";
import { column, columnLength, zeros, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import type { Communicator } from "../parallel/communicator.js";
import { byColumns, gatherShares, shareOf } from "../parallel/shares.js";

const [inputStorage, outputStorage, stackStorage] = Array.from({ length: 3 }, createScratch);

function onRows(problem: EigenProblem, rows: number, complex: boolean, group: Communicator): BlockProblem {
  const whole = (storage: typeof inputStorage, columns: number): Matrix => {
    const [start, end] = shareOf(columns, group);
    return storage(rows, end - start, complex);
  };
  const transposed =
    (operator: EigenProblem["apply"]): EigenProblem["apply"] =>
    (input, output) => {
      const layout = byColumns(rows, input.columns, complex, group);
      const images = whole(outputStorage, input.columns);
      operator(layout.toColumns(input, whole(inputStorage, input.columns)), images);
      layout.toRows(images, output);
    };
  return {
    apply: transposed(problem.apply),
    applyOverlap: problem.applyOverlap && transposed(problem.applyOverlap),
    precondition(residuals, vectors) {
      const layout = byColumns(rows, residuals.columns, complex, group);
      const stacked = stackStorage(residuals.rows, residuals.columns, complex);
      vectors.forEach((vector, j) => column(stacked, j).set(vector));
      const own = layout.toColumns(stacked, whole(inputStorage, residuals.columns));
      const directions = layout.toColumns(residuals, whole(outputStorage, residuals.columns));
      blockwise(problem).precondition(
        directions,
        Array.from({ length: own.columns }, (_, j) => column(own, j)),
      );
      layout.toRows(directions, residuals);
    },
    sum: (values) => group.sum(values),
  };
}

/** Every rank of the group gives the same start, and gets the same whole vectors. */
export function sharedLobpcg(
  problem: EigenProblem,
  start: Matrix,
  options: EigenOptions,
  group: Communicator,
): Eigenpairs {
  if (group.size === 1) return lobpcg(problem, start, options);
  const { rows, complex } = start;
  const parts = complex ? 2 : 1;
  const [first, last] = shareOf(rows, group);
  const own = zeros(last - first, start.columns, complex);
  for (let j = 0; j < own.columns; j++)
    column(own, j).set(column(start, j).subarray(parts * first, parts * first + columnLength(own)));
  const pairs = lobpcgOnBlocks(onRows(problem, rows, complex, group), own, options);
  const vectors = zeros(rows, options.count, complex);
  for (let j = 0; j < options.count; j++)
    column(vectors, j).set(gatherShares(column(pairs.vectors, j), rows, parts, group));
  return { ...pairs, vectors };
}
