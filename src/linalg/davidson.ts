// The lowest eigenpairs of a large block, by Davidson's method (J. Comput. Phys. 17, 87, 1975) in mixed precision. With
// many vectors the dense products outweigh the operator, and here an iteration costs only as much as its active vectors.
//
// A cycle begins with Ritz vectors X in double precision, and their residuals R = H X - X values. It then searches in
// V = [X W], with the images Z = [R HW], both in single precision. For coefficients c = (x, w) and a value v, the residual
//   Z c + X (values - v) x - W v w
// is a sum of small terms, so its error is 1e-7 of the corrections and not of the vectors.

import { eigen, gram, multiplyInto, scaleColumns } from "./dense.js";
import type { BlockProblem, EigenOptions, Eigenpairs } from "./eigenproblem.js";
import { column, columnRange, extendHermitian, rowRange, selectColumns, zeros, type Matrix } from "./matrix.js";
import { columnProducts, ritzPairs } from "./ritz.js";
import { createScratch } from "./scratch.js";
import { appendOrthonormal, combineSingles, singleGram, singlesIn, type Singles } from "./single-block.js";
import { addScaled, addSingles } from "./vectors.js";

/** A cycle's search space holds this many vectors for each one wanted. */
const DEPTH = 5;
/** The operator takes the search directions so many at a time, so that their double copies stay small. */
const BATCH = 64;

/** How many vectors of working storage are needed for each one wanted, the operator's own among them. */
export const DAVIDSON_VECTORS = DEPTH + 5;

const [vectorStorage, imageStorage, ritzStorage, spareStorage, inputStorage, outputStorage] = Array.from(
  { length: 6 },
  createScratch,
);

const singlesLike = (storage: typeof vectorStorage, like: Matrix, columns: number): Singles =>
  singlesIn(storage, like.rows, columns, like.complex);

const squaredNorms = (problem: BlockProblem, block: Matrix): Float64Array => columnProducts(problem, block, block);

class Cycle {
  size: number;
  values: Float64Array;
  readonly residuals: Float64Array;
  /** The value that each band had when its residual was found. */
  private readonly measuredAt: Float64Array;
  private projection: Matrix;
  private coefficients: Matrix;
  /** The bands whose residuals the spare storage holds, in its order. */
  private held: number[];

  private constructor(
    private readonly problem: BlockProblem,
    private readonly ritz: Matrix,
    private readonly first: Float64Array,
    private readonly vectors: Singles,
    private readonly images: Singles,
    squares: Float64Array,
  ) {
    const [count, parts] = [first.length, ritz.complex ? 2 : 1];
    [this.size, this.values, this.measuredAt, this.held] = [count, first, first.slice(), [...first.keys()]];
    this.residuals = squares.map(Math.sqrt);
    [this.projection, this.coefficients] = [zeros(count, count, ritz.complex), zeros(count, count, ritz.complex)];
    first.forEach((value, j) => {
      column(this.projection, j)[parts * j] = value;
      column(this.coefficients, j)[parts * j] = 1;
    });
    this.spare(count).data.set(columnRange(images, 0, count).data);
  }

  static begin(problem: BlockProblem, start: Matrix, count: number): Cycle | undefined {
    const { rows, complex } = start;
    // The search space is not needed yet, so its storage holds the products in double precision.
    const room = Math.max(DEPTH * count, 2 * start.columns);
    const [vectors, images] = [vectorStorage, imageStorage].map((storage) => singlesLike(storage, start, room));
    const [applied, residuals] = [imageStorage(rows, start.columns, complex), vectorStorage(rows, count, complex)];
    problem.apply(start, applied);
    const [overlaps, projection] = [gram(start, start), gram(start, applied)];
    for (const { data } of [overlaps, projection]) problem.sum?.(data);
    const pairs = ritzPairs(overlaps, projection, count);
    if (pairs.values.length < count) return undefined;
    const ritz = ritzStorage(rows, count, complex);
    multiplyInto(ritz, start, "plain", pairs.turn, "plain");
    multiplyInto(residuals, applied, "plain", pairs.turn, "plain");
    pairs.values.forEach((value, j) => addScaled(column(residuals, j), -value, column(ritz, j)));
    const squares = squaredNorms(problem, residuals);
    images.data.set(residuals.data);
    vectors.data.set(ritz.data);
    return new Cycle(problem, ritz, pairs.values, vectors, images, squares);
  }

  private spare(columns: number): Singles {
    return columnRange(singlesLike(spareStorage, this.ritz, this.first.length), 0, columns);
  }

  /** Visits copies in double precision of a block's chosen columns. */
  private inBatches(block: Singles, chosen: readonly number[], visit: (batch: Matrix, first: number) => void): void {
    for (let first = 0; first < chosen.length; first += BATCH) {
      const own = chosen.slice(first, first + BATCH);
      const batch = inputStorage(block.rows, own.length, block.complex);
      own.forEach((index, j) => column(batch, j).set(columnRange(block, index, index + 1).data));
      visit(batch, first);
    }
  }

  /** Adds the active bands' preconditioned residuals to the space, and returns how many vectors that gave. */
  expand(active: readonly number[]): number {
    const { problem, vectors, images, size, held, ritz } = this;
    const spare = this.spare(held.length);
    const slots = active.map((band) => held.indexOf(band));
    this.inBatches(spare, slots, (batch, first) => {
      const bands = active.slice(first, first + batch.columns);
      problem.precondition(
        batch,
        bands.map((band) => column(ritz, band)),
      );
      const squares = squaredNorms(problem, batch);
      scaleColumns(batch, (j) => (squares[j] > 0 ? 1 / Math.sqrt(squares[j]) : 0));
      columnRange(spare, first, first + batch.columns).data.set(batch.data);
    });
    this.size = appendOrthonormal(vectors, size, columnRange(spare, 0, active.length), problem.sum);
    const fresh = columnRange(vectors, size, this.size);
    this.inBatches(fresh, [...Array(fresh.columns).keys()], (batch, first) => {
      const applied = outputStorage(batch.rows, batch.columns, batch.complex);
      (problem.applyRoughly ?? problem.apply)(batch, applied);
      columnRange(images, size + first, size + first + batch.columns).data.set(applied.data);
    });
    this.projection = extendHermitian(
      this.projection,
      singleGram(columnRange(images, 0, this.size), fresh, problem.sum),
    );
    const { values, vectors: rotation } = eigen(this.projection);
    [this.values, this.coefficients] = [values.slice(0, ritz.columns), columnRange(rotation, 0, ritz.columns)];
    return fresh.columns;
  }

  /** Finds the residuals anew, but for converged bands whose values show that they have not changed. */
  measure(tolerance: EigenOptions["tolerance"]): void {
    const { values, residuals, measuredAt, first, ritz } = this;
    const held = (this.held = [...values.keys()].filter((j) => {
      const allowed = tolerance(j, values);
      return residuals[j] > allowed || Math.abs(values[j] - measuredAt[j]) > Math.min(allowed, residuals[j]) ** 2 / 4;
    }));
    const [spare, coefficients] = [this.spare(held.length), selectColumns(this.coefficients, held)];
    combineSingles(spare, this.images, coefficients);
    const shift = ritz.complex ? 1 : 0;
    held.forEach((band, j) => {
      const own = column(coefficients, j);
      for (let i = 0; i < own.length; i++) own[i] *= (i >> shift < first.length ? first[i >> shift] : 0) - values[band];
    });
    combineSingles(spare, this.vectors, coefficients, 1, 1);
    this.inBatches(spare, [...held.keys()], (batch, start) =>
      squaredNorms(this.problem, batch).forEach((square, j) => {
        const band = held[start + j];
        [residuals[band], measuredAt[band]] = [Math.sqrt(square), values[band]];
      }),
    );
  }

  /** Writes the Ritz vectors. */
  finish(out: Matrix): void {
    const { ritz, size, coefficients } = this;
    if (size === ritz.columns) return out.data.set(ritz.data);
    multiplyInto(out, ritz, "plain", rowRange(coefficients, 0, ritz.columns), "plain");
    const correction = this.spare(ritz.columns);
    combineSingles(
      correction,
      columnRange(this.vectors, ritz.columns, size),
      rowRange(coefficients, ritz.columns, size),
    );
    addSingles(out.data, correction.data);
  }
}

/** For an orthonormal basis. Undefined if the start does not span as many vectors as are wanted. */
export function davidson(
  problem: BlockProblem,
  start: Matrix,
  { count, tolerance, maxIterations, resume }: EigenOptions,
): Eigenpairs | undefined {
  let cycle = start.columns < count ? undefined : Cycle.begin(problem, start, count);
  if (!cycle) return undefined;
  const vectors = resume && start.columns === count ? start : zeros(start.rows, count, start.complex);
  let applications = start.columns;
  for (let iteration = 0, stuck = false; cycle;) {
    const { values, residuals } = cycle;
    const active = [...residuals.keys()].filter((j) => residuals[j] > tolerance(j, values));
    const isDone = active.length === 0 || iteration === maxIterations || stuck;
    if (isDone || cycle.size + active.length > DEPTH * count) {
      cycle.finish(vectors);
      if (isDone) return { values, vectors, residuals, converged: active.length === 0, applications };
      cycle = Cycle.begin(problem, vectors, count);
      applications += count;
      continue;
    }
    const added = cycle.expand(active);
    cycle.measure(tolerance);
    [applications, stuck, iteration] = [applications + added, added === 0, iteration + 1];
  }
  throw new Error("The Ritz vectors have lost their independence.");
}
