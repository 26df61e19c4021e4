// A start for a very large block from several times as many candidates: their lowest Ritz vectors. The candidates are made
// a few at a time and kept in single precision, in the room that the eigensolver needs afterwards anyway.

import { multiplyInto } from "./dense.js";
import type { BlockProblem, Candidates } from "./eigenproblem.js";
import { columnRange, place, view, zeros, type Matrix } from "./matrix.js";
import { ritzPairs } from "./ritz.js";
import { eachSlice, fromUpper, inPrecision, readSlice, writeSlice } from "./row-slices.js";
import { blockStorage, createScratch, withReserve } from "./scratch.js";
import { singleGram, singlesIn, type Singles } from "./single-block.js";
import { BATCH, batchStorage } from "./tall-block.js";

/** In single precision, a direction of the span with less squared length than this is mostly round-off. */
const DEPENDENT = 1e-4;

const pairStorage = createScratch();

/** The storage of the blocks that were made here. */
const reserves = new WeakMap<ArrayBufferLike, Float64Array>();

/** `held` with `count` columns, in place if there is room. A second block beside the first would set the peak memory. */
function widened(held: Matrix, count: number): Matrix {
  if (held.columns === count) return held;
  const length = held.rows * count * (held.complex ? 2 : 1);
  const known = held.data.byteOffset === 0 ? reserves.get(held.data.buffer) : undefined;
  const storage = known && known.length >= length ? known : new Float64Array(withReserve(length));
  reserves.set(storage.buffer, storage);
  return view(storage, held.rows, count, held.complex);
}

/** The upper halves of the pool's overlaps, and of the operator between its vectors. */
function project(problem: BlockProblem, pool: Singles): Matrix[] {
  const { rows, columns, complex } = pool;
  const uppers = [0, 1].map(() => zeros(columns, columns, complex));
  for (let first = 0; first < columns; first += BATCH) {
    const count = Math.min(BATCH, columns - first);
    const [batch, images] = batchStorage.map((own) => own(rows, count, complex));
    const both = singlesIn(pairStorage, rows, 2 * count, complex);
    both.data.set(columnRange(pool, first, first + count).data);
    batch.data.set(columnRange(both, 0, count).data);
    (problem.applyRoughly ?? problem.apply)(batch, images);
    both.data.set(images.data, batch.data.length);
    const products = singleGram(columnRange(pool, 0, first + count), both, problem.sum);
    uppers.forEach((upper, i) => place(upper, columnRange(products, i * count, (i + 1) * count), 0, first));
  }
  return uppers;
}

/**
 * The `count` lowest Ritz vectors of `held` and the candidates, or all if they span fewer. They may overwrite `held`, and
 * are only roughly orthonormal.
 */
export function condense(problem: BlockProblem, held: Matrix, candidates: Candidates, count: number): Matrix {
  const { rows, complex } = held;
  const out = widened(held, count);
  for (let taken = 0; taken < candidates.count;) {
    const room = Math.max(2 * count - held.columns, held.columns === 0 ? candidates.together : count);
    const fresh = Math.min(room, candidates.count - taken);
    const pool = singlesIn(blockStorage, rows, Math.max(held.columns + fresh, 2 * count), complex);
    pool.data.set(held.data);
    for (let first = 0; first < fresh; first += BATCH) {
      const part = candidates.make(taken + first, taken + Math.min(first + BATCH, fresh));
      columnRange(pool, held.columns + first, pool.columns).data.set(part.data);
    }
    taken += fresh;
    const filled = columnRange(pool, 0, held.columns + fresh);
    const [overlaps, projection] = project(problem, filled).map(fromUpper);
    const turn = inPrecision(ritzPairs(overlaps, projection, count, DEPENDENT, problem.dense).turn, true);
    held = columnRange(out, 0, turn.columns);
    eachSlice(filled, filled.columns, true, (first, [slice, room]) => {
      const turned = columnRange(room, 0, turn.columns);
      multiplyInto(turned, readSlice(filled, first, 0, slice), "plain", turn, "plain");
      writeSlice(out, first, 0, turned);
    });
  }
  return held;
}
