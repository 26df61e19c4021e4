// A block of many long vectors with an operator's residuals, in 16 bytes for each number. The vectors are in double
// precision. Beside them, in single, are a copy for quick projections and the residuals H x - value x, which are small.
// The Rayleigh-Ritz step works in place, on a slice of the rows at a time.

import { multiplyInto, scaleColumns } from "./dense.js";
import type { BlockProblem } from "./eigenproblem.js";
import { column, columnRange, type Matrix } from "./matrix.js";
import { columnProducts, ritzPairs } from "./ritz.js";
import {
  addColumns,
  addSquaredLengths,
  eachSlice,
  fromUpper,
  inPrecision,
  readSlice,
  upperProduct,
  writeSlice,
} from "./row-slices.js";
import { blockStorage, createScratch } from "./scratch.js";
import { singlesIn, type Singles } from "./single-block.js";
import { addScaled, concatenate } from "./vectors.js";

/** The operator takes so many vectors at a time. */
export const BATCH = 48;
/** Room for two such batches, which is free between the calls of a block's methods. */
export const batchStorage = Array.from({ length: 2 }, createScratch);

interface Turn {
  /** The vectors before this one stay as they are. */
  readonly from?: number;
  readonly isOrthonormal?: boolean;
  /**
   * Whether the products are in single precision. The vectors keep their unit length, but are orthogonal only to 1e-7,
   * which changes the sum of their quotients in second order. The residuals are as far off.
   */
  readonly isRough?: boolean;
}

export class TallBlock {
  /** The Rayleigh quotients, and the norms of the residuals. */
  values: Float64Array = new Float64Array(0);
  norms: Float64Array = new Float64Array(0);
  /** The vectors as the last Rayleigh-Ritz step left them. */
  readonly rounded: Singles;
  private readonly residuals: Singles;

  /** `count` of the vectors are to be kept. It lasts until the next is made. */
  constructor(
    private readonly problem: BlockProblem,
    public vectors: Matrix,
    count: number,
  ) {
    this.residuals = singlesIn(blockStorage, vectors.rows, Math.max(vectors.columns, 2 * count), vectors.complex);
    this.rounded = columnRange(this.residuals, count, 2 * count);
  }

  residual(band: number): Float32Array {
    return columnRange(this.residuals, band, band + 1).data;
  }

  /** Finds the residuals by applying the operator. */
  refresh(): void {
    const { problem, vectors } = this;
    this.values = new Float64Array(vectors.columns);
    for (let first = 0; first < vectors.columns; first += BATCH) {
      const batch = columnRange(vectors, first, Math.min(first + BATCH, vectors.columns));
      const images = batchStorage[0](batch.rows, batch.columns, batch.complex);
      problem.apply(batch, images);
      const squares = columnProducts(problem, batch, batch);
      columnProducts(problem, batch, images).forEach((product, j) => {
        const value = (this.values[first + j] = product / squares[j] || 0);
        addScaled(column(images, j), -value, column(batch, j));
        this.residual(first + j).set(column(images, j));
      });
    }
  }

  /** The overlaps of the vectors from `from` on, and the operator between them: overlaps * values + vectors' residuals. */
  private project({ from = 0, isOrthonormal = false, isRough = false }: Turn): [Matrix | undefined, Matrix] {
    const { vectors, problem } = this;
    const [size, parts] = [vectors.columns - from, vectors.complex ? 2 : 1];
    const sums = Array.from({ length: isOrthonormal ? 1 : 2 }, () => upperProduct(size, vectors.complex, isRough));
    eachSlice(vectors, size, isRough, (first, [own, residuals]) => {
      readSlice(vectors, first, from, own);
      sums[0].add(own, readSlice(this.residuals, first, from, residuals));
      sums[1]?.add(own, own);
    });
    const [projection, overlaps] = sums.map(({ upper }) => upper());
    const values = this.values.subarray(from);
    problem.sum?.(projection.data);
    if (isOrthonormal) {
      values.forEach((value, j) => (column(projection, j)[parts * j] += value));
      return [undefined, fromUpper(projection)];
    }
    problem.sum?.(overlaps.data);
    // Only the diagonal is large enough for its round-off to count.
    const own = columnRange(vectors, from, vectors.columns);
    columnProducts(problem, own, own).forEach((square, j) => (column(overlaps, j)[parts * j] = square));
    addColumns(projection, values, overlaps);
    return [fromUpper(overlaps), fromUpper(projection)];
  }

  /** Turns to the lowest Ritz vectors, in `out`, which may be the block's own. False if the span is too small. */
  turnInto(out: Matrix, options: Turn): boolean {
    const [{ vectors, problem }, { from = 0, isRough = false }] = [this, options];
    const count = out.columns - from;
    const pairs = ritzPairs(...this.project(options), count, undefined, problem.dense);
    if (pairs.values.length < count) return false;

    const [turn, negated] = [inPrecision(pairs.turn, isRough), pairs.values.map((value) => -value)];
    const squares = new Float64Array(2 * count);
    eachSlice(vectors, vectors.columns - from, isRough, (first, [own, images, room]) => {
      readSlice(vectors, first, from, own);
      addColumns(readSlice(this.residuals, first, from, images), this.values.subarray(from), own);
      const [turned, residuals] = [room, own].map((slice) => columnRange(slice, 0, count));
      multiplyInto(turned, own, "plain", turn, "plain");
      multiplyInto(residuals, images, "plain", turn, "plain");
      addColumns(residuals, negated, turned);
      [residuals, turned].forEach((slice, i) => addSquaredLengths(squares.subarray(i * count), slice));
      for (const target of [out, this.rounded]) writeSlice(target, first, from, turned);
      writeSlice(this.residuals, first, from, residuals);
    });
    problem.sum?.(squares);
    if (isRough) scaleColumns(columnRange(out, from, out.columns), (j) => 1 / Math.sqrt(squares[count + j]));
    this.vectors = out;
    this.values = concatenate([this.values.subarray(0, from), pairs.values]);
    this.norms = concatenate([this.norms.subarray(0, from), squares.subarray(0, count).map(Math.sqrt)]);
    return true;
  }
}
