// One eigenproblem on several ranks. Dense algebra shares out the vectors' rows; the operator takes whole vectors, so
// for it the block is transposed and its columns are shared out.

import {
  blockwise,
  type BlockProblem,
  type EigenOptions,
  type Eigenpairs,
  type EigenProblem,
} from "../linalg/eigenproblem.js";
import type { LowRankParts } from "../linalg/low-rank-pencil.js";
import { lowestPairs } from "../linalg/lowest-pairs.js";
import { column, columnLength, columnRange, view, zeros, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import type { Communicator } from "./communicator.js";
import { byColumns, gatherRanges, ownRange, type Transposer } from "./ranges.js";

const [inputStorage, outputStorage, stackStorage, rowStorage] = Array.from({ length: 4 }, createScratch);

/** Columns for each rank. */
const BATCH = 17;

function onRows(problem: EigenProblem, rows: number, complex: boolean, group: Communicator): BlockProblem {
  const whole = (storage: typeof inputStorage, columns: number): Matrix => {
    const [start, end] = ownRange(columns, group);
    return storage(rows, end - start, complex);
  };
  /** Visits the columns a few at a time, so that the transposed copies stay small and in the cache. */
  const inBatches = (columns: number, visit: (start: number, end: number, layout: Transposer) => void): void => {
    for (let start = 0; start < columns; start += BATCH * group.size) {
      const end = Math.min(start + BATCH * group.size, columns);
      visit(start, end, byColumns(rows, end - start, complex, group));
    }
  };
  const transposed =
    (operator: EigenProblem["apply"]): EigenProblem["apply"] =>
    (input, output) =>
      inBatches(input.columns, (start, end, layout) => {
        const images = whole(outputStorage, end - start);
        operator(layout.toColumns(columnRange(input, start, end), whole(inputStorage, end - start)), images);
        layout.toRows(images, columnRange(output, start, end));
      });
  const factored = (parts: LowRankParts): LowRankParts => ({
    ...parts,
    applyRest: transposed(parts.applyRest),
    overlaps(vectors) {
      const layout = byColumns(rows, vectors.columns, complex, group);
      const own = parts.overlaps(layout.toColumns(vectors, whole(inputStorage, vectors.columns)));
      return view(
        gatherRanges(own.data, vectors.columns, columnLength(own), group),
        own.rows,
        vectors.columns,
        complex,
      );
    },
    expand(amplitudes, output) {
      const layout = byColumns(rows, output.columns, complex, group);
      const own = layout.toColumns(output, whole(outputStorage, output.columns));
      parts.expand(columnRange(amplitudes, ...ownRange(output.columns, group)), own);
      layout.toRows(own, output);
    },
  });
  return {
    apply: transposed(problem.apply),
    applyRoughly: problem.applyRoughly && transposed(problem.applyRoughly),
    lowRank: problem.lowRank && factored(problem.lowRank),
    applyOverlap: problem.applyOverlap && transposed(problem.applyOverlap),
    precondition: (residuals, vectors) =>
      inBatches(residuals.columns, (start, end, layout) => {
        const [batch, stacked] = [
          columnRange(residuals, start, end),
          stackStorage(residuals.rows, end - start, complex),
        ];
        vectors.slice(start, end).forEach((vector, j) => column(stacked, j).set(vector));
        const own = layout.toColumns(stacked, whole(inputStorage, end - start));
        const directions = layout.toColumns(batch, whole(outputStorage, end - start));
        for (let j = 0; j < own.columns; j++) problem.precondition(column(directions, j), column(own, j));
        layout.toRows(directions, batch);
      }),
    sum: (values) => group.sum(values),
  };
}

/** Every rank of the group gives the same start, and gets the same whole vectors. */
export function distributedPairs(
  problem: EigenProblem,
  start: Matrix,
  options: EigenOptions,
  group: Communicator,
): Eigenpairs {
  if (group.size === 1) return lowestPairs(blockwise(problem), start, options);
  const { rows, complex } = start;
  const parts = complex ? 2 : 1;
  const [first, last] = ownRange(rows, group);
  // A first start is wider than the later ones, so its storage is not kept.
  const own = (options.resume ? rowStorage : zeros)(last - first, start.columns, complex);
  for (let j = 0; j < own.columns; j++)
    column(own, j).set(column(start, j).subarray(parts * first, parts * first + columnLength(own)));
  const pairs = lowestPairs(onRows(problem, rows, complex, group), own, options, rows);
  const vectors = options.resume && start.columns === options.count ? start : zeros(rows, options.count, complex);
  for (let j = 0; j < options.count; j++)
    gatherRanges(column(pairs.vectors, j), rows, parts, group, column(vectors, j));
  return { ...pairs, vectors };
}
