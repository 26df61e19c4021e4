// Eigenproblems (A + P D P*) x = value (1 + P Q P*) x, for a tall block P. LOBPCG keeps its search space V orthonormal
// with no regard to Q, and this keeps the overlaps C = P* V beside it. So P is applied twice in a step, as it would be
// without Q, and the metric 1 + C* Q C is exactly Hermitian even if C was found in single precision.

import { eigen, gram, multiply, restrict, scaleColumns } from "./dense.js";
import type { Eigensystem } from "./kernels.js";
import { column, columnRange, joinColumns, type Matrix } from "./matrix.js";
import { addScaled } from "./vectors.js";

export interface LowRankParts {
  /** output = A input */
  applyRest(input: Matrix, output: Matrix): void;
  /** P* vectors, with all its rows on every rank. */
  overlaps(vectors: Matrix): Matrix;
  /** output += P amplitudes */
  expand(amplitudes: Matrix, output: Matrix): void;
  /** D and Q times overlaps, as new matrices. */
  timesCoupling(overlaps: Matrix): Matrix;
  timesOverlap(overlaps: Matrix): Matrix;
}

/** A direction with less norm than this is left out. A sound overlap has none, and a flawed one only such. */
const LEAST_NORM = 1e-3;

export class LowRankPencil {
  private overlaps?: Matrix;

  constructor(private readonly parts: LowRankParts) {}

  /** Takes note of new columns of the search space. */
  admit(vectors: Matrix): void {
    const fresh = this.parts.overlaps(vectors);
    this.overlaps = this.overlaps ? joinColumns(this.overlaps, fresh) : fresh;
  }

  private combined(coefficients: Matrix): Matrix {
    return multiply(this.overlaps as Matrix, coefficients);
  }

  /** The search space has become these combinations of itself. */
  restart(coefficients: Matrix): void {
    this.overlaps = this.combined(coefficients);
  }

  /** The Ritz pairs, given A in the search space. There are `count` at least. */
  solve(projection: Matrix, count: number): Eigensystem {
    const overlaps = this.overlaps as Matrix;
    const [operator, metric] = [this.parts.timesCoupling, this.parts.timesOverlap].map((times) =>
      gram(overlaps, times(overlaps)),
    );
    addScaled(operator.data, 1, projection.data);
    const { values, vectors } = eigen(metric);
    const weak = Math.min(values.filter((value) => 1 + value < LEAST_NORM).length, values.length - count);
    const frame = scaleColumns(
      columnRange(vectors, weak, values.length),
      (j) => Math.max(1 + values[weak + j], LEAST_NORM) ** -0.5,
    );
    const pairs = eigen(restrict(operator, frame));
    return { values: pairs.values, vectors: multiply(frame, pairs.vectors) };
  }

  /** Adds P (D - value Q) C to the residuals of the Ritz vectors with these coefficients. */
  addResiduals(coefficients: Matrix, values: Float64Array, residuals: Matrix): void {
    const overlaps = this.combined(coefficients);
    const [amplitudes, weighted] = [this.parts.timesCoupling(overlaps), this.parts.timesOverlap(overlaps)];
    for (let j = 0; j < amplitudes.columns; j++) addScaled(column(amplitudes, j), -values[j], column(weighted, j));
    this.parts.expand(amplitudes, residuals);
  }
}
