// Preconditioned conjugate gradients (Hestenes and Stiefel, J. Res. Natl. Bur. Stand. 49, 409, 1952).

import { addScaled, innerProduct } from "./vectors.js";

/** Overwrites `output`, which is never `input`. */
export type LinearMap = (input: Float64Array, output: Float64Array) => void;

export interface LinearSolution {
  readonly solution: Float64Array;
  readonly iterations: number;
  readonly converged: boolean;
}

const MOST_ITERATIONS = 5000;

/** Stops when the residual, in the preconditioner's norm, has fallen by `tolerance`. */
export function conjugateGradients(
  apply: LinearMap,
  precondition: LinearMap,
  rightSide: Float64Array,
  tolerance: number,
): LinearSolution {
  const [solution, direction, work] = [0, 1, 2].map(() => new Float64Array(rightSide.length));
  const residual = rightSide.slice();
  for (let iterations = 0, first = 0, last = Infinity; ; iterations++) {
    precondition(residual, work);
    const square = innerProduct(residual, work);
    first ||= square;
    const converged = Math.abs(square) <= tolerance ** 2 * first;
    if (converged || !(square > 0) || iterations === MOST_ITERATIONS) return { solution, iterations, converged };
    const memory = square / last;
    for (let i = 0; i < work.length; i++) direction[i] = work[i] + memory * direction[i];
    apply(direction, work);
    const length = square / innerProduct(direction, work);
    addScaled(solution, length, direction);
    addScaled(residual, -length, work);
    last = square;
  }
}
