// A block of many long vectors with an operator's residuals, in 16 bytes for each number. The vectors are in double
// precision. Beside them, in single, are a copy for quick projections and the residuals H x - value x, which are small.
// The Rayleigh-Ritz step works in place, on a slice of the rows at a time.

import { multiplyInto } from "./dense.js";
import type { BlockProblem } from "./eigenproblem.js";
import { column, columnLength, columnRange, extendHermitian, place, zeros, type Matrix, type Reals } from "./matrix.js";
import { columnProducts, ritzPairs } from "./ritz.js";
import { blockStorage, createScratch } from "./scratch.js";
import { singleRange, singlesIn, type Singles } from "./single-block.js";
import { addScaled, concatenate, innerProduct } from "./vectors.js";

/** The operator takes so many vectors at a time. */
const BATCH = 48;
/** How many rows make a slice, and in how many panels of columns the upper half of a Hermitian product is taken. */
const [SLICE, PANELS] = [1024, 4];

const [imageStorage, ...sliceStorage] = Array.from({ length: 4 }, createScratch);

/** Copies between a slice and the part of a block whose first entry is at (first, from). */
const copier =
  (copy: (own: Reals, part: Reals) => void) =>
  (block: Matrix<Reals>, first: number, from: number, slice: Matrix): void => {
    const [stride, length] = [columnLength(block), columnLength(slice)];
    for (let j = 0, at = from * stride + (block.complex ? 2 : 1) * first; j < slice.columns; j++, at += stride)
      copy(block.data.subarray(at, at + length), column(slice, j));
  };

const [read, write] = [copier((own, part) => part.set(own)), copier((own, part) => own.set(part))];

/** Adds up the Hermitian product adjoint(a) b over slices. */
function hermitianSum(size: number, complex: boolean): { add(a: Matrix, b: Matrix): void; total(): Matrix } {
  const edge = (panel: number): number => Math.ceil((panel * size) / PANELS);
  const panels = Array.from({ length: PANELS }, (_, i) => zeros(edge(i + 1), edge(i + 1) - edge(i), complex));
  return {
    add: (a, b) =>
      panels.forEach((panel, i) =>
        multiplyInto(
          panel,
          columnRange(a, 0, edge(i + 1)),
          "adjoint",
          columnRange(b, edge(i), edge(i + 1)),
          "plain",
          1,
          1,
        ),
      ),
    total() {
      const upper = zeros(size, size, complex);
      panels.forEach((panel, i) => place(upper, panel, 0, edge(i)));
      return extendHermitian(zeros(0, 0, complex), upper);
    },
  };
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
    this.rounded = singleRange(this.residuals, count, 2 * count);
  }

  residual(band: number): Float32Array {
    return singleRange(this.residuals, band, band + 1).data;
  }

  /** Finds the residuals by applying the operator. */
  refresh(): void {
    const { problem, vectors } = this;
    this.values = new Float64Array(vectors.columns);
    for (let first = 0; first < vectors.columns; first += BATCH) {
      const batch = columnRange(vectors, first, Math.min(first + BATCH, vectors.columns));
      const images = imageStorage(batch.rows, batch.columns, batch.complex);
      problem.apply(batch, images);
      const squares = columnProducts(problem, batch, batch);
      columnProducts(problem, batch, images).forEach((product, j) => {
        const value = (this.values[first + j] = product / squares[j] || 0);
        addScaled(column(images, j), -value, column(batch, j));
        this.residual(first + j).set(column(images, j));
      });
    }
  }

  /** Visits slices of the vectors from column `from` on, and of the operator times them. */
  private eachSlice(from: number, visit: (vectors: Matrix, images: Matrix, first: number) => void): void {
    const { rows, columns, complex } = this.vectors;
    for (let first = 0; first < rows; first += SLICE) {
      const height = Math.min(SLICE, rows - first);
      const [vectors, images] = [0, 1].map((i) => sliceStorage[i](height, columns - from, complex));
      read(this.vectors, first, from, vectors);
      read(this.residuals, first, from, images);
      this.values.subarray(from).forEach((value, j) => addScaled(column(images, j), value, column(vectors, j)));
      visit(vectors, images, first);
    }
  }

  /**
   * Turns to the lowest Ritz vectors, in `out`, which may be the block's own. Those before `from` then stay as they are.
   * False if the span is too small.
   */
  turnInto(out: Matrix, { isOrthonormal = false, from = 0 } = {}): boolean {
    const [{ columns, complex }, count] = [this.vectors, out.columns - from];
    const sums = Array.from({ length: isOrthonormal ? 1 : 2 }, () => hermitianSum(columns - from, complex));
    this.eachSlice(from, (vectors, images) => sums.forEach(({ add }, i) => add(vectors, i === 0 ? images : vectors)));
    const matrices = sums.map(({ total }) => total());
    for (const { data } of matrices) this.problem.sum?.(data);
    const pairs = ritzPairs(matrices[1], matrices[0], count);
    if (!pairs) return false;

    const squares = new Float64Array(count);
    this.eachSlice(from, (vectors, images, first) => {
      const turned = sliceStorage[2](vectors.rows, count, complex);
      const residuals = columnRange(vectors, 0, count);
      multiplyInto(turned, vectors, "plain", pairs.turn, "plain");
      multiplyInto(residuals, images, "plain", pairs.turn, "plain");
      pairs.values.forEach((value, j) => {
        const residual = column(residuals, j);
        addScaled(residual, -value, column(turned, j));
        squares[j] += innerProduct(residual, residual);
      });
      for (const target of [out, this.rounded]) write(target, first, from, turned);
      write(this.residuals, first, from, residuals);
    });
    this.problem.sum?.(squares);
    this.vectors = out;
    this.values = concatenate([this.values.subarray(0, from), pairs.values]);
    this.norms = concatenate([this.norms.subarray(0, from), squares.map(Math.sqrt)]);
    return true;
  }
}
