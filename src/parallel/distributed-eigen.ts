// One eigenproblem on several ranks. Dense algebra shares out the vectors' rows. For the parts of the operator that take
// whole vectors, the block is transposed and its columns are shared out.

import {
  blockwise,
  type BlockProblem,
  type EigenOptions,
  type Eigenpairs,
  type EigenProblem,
} from "../linalg/eigenproblem.js";
import type { LowRankParts } from "../linalg/low-rank-pencil.js";
import { lowestPairs } from "../linalg/lowest-pairs.js";
import { column, columnLength, columnRange, view, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import type { Communicator } from "./communicator.js";
import { byColumns, gatherRanges, ownRange, type Transposer } from "./ranges.js";
import { allRows, ownRows } from "./row-shares.js";
import { sharedDense } from "./shared-dense.js";

/** An operator for ranks that share out the rows: a part that needs whole vectors, and what can be done without them. */
export interface SharedParts {
  readonly applyWhole: EigenProblem["apply"];
  /** output += the rest of the operator times input, but for any low-rank part */
  readonly addOwn: EigenProblem["apply"];
  readonly factors?: Pick<LowRankParts, "overlaps" | "expand">;
  readonly precondition: BlockProblem["precondition"];
}

export interface SharedProblem extends EigenProblem {
  /** Undefined if the basis has no such parts. `isRough` allows an error of 1e-7. */
  partsFor?(group: Communicator, isRough: boolean): SharedParts | undefined;
}

const [inputStorage, outputStorage, stackStorage] = Array.from({ length: 3 }, createScratch);

/** Columns for each rank. */
const BATCH = 8;

function onRows(problem: SharedProblem, rows: number, complex: boolean, group: Communicator): BlockProblem {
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
  const plain: BlockProblem = {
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
    dense: sharedDense(group),
  };
  const parts = problem.partsFor?.(group, false);
  if (!parts) return plain;
  const joined =
    ({ applyWhole, addOwn }: SharedParts): EigenProblem["apply"] =>
    (input, output) => {
      transposed(applyWhole)(input, output);
      addOwn(input, output);
    };
  const { precondition, factors } = parts;
  if (plain.lowRank)
    return { ...plain, precondition, lowRank: { ...plain.lowRank, ...factors, applyRest: joined(parts) } };
  const rough = problem.applyRoughly && problem.partsFor?.(group, true);
  return { ...plain, precondition, apply: joined(parts), applyRoughly: rough && joined(rough) };
}

/** The start and the result are this rank's share of the `rows` rows. */
export const sharedPairs = (
  problem: SharedProblem,
  start: Matrix,
  rows: number,
  options: EigenOptions,
  group: Communicator,
): Eigenpairs =>
  lowestPairs(
    group.size === 1 ? blockwise(problem) : onRows(problem, rows, start.complex, group),
    start,
    options,
    rows,
  );

/** Every rank of the group gives the same start, and gets the same whole vectors. */
export function distributedPairs(
  problem: SharedProblem,
  start: Matrix,
  options: EigenOptions,
  group: Communicator,
): Eigenpairs {
  const pairs = sharedPairs(problem, ownRows(start, group), start.rows, options, group);
  return { ...pairs, vectors: allRows(pairs.vectors, start.rows, group) };
}
