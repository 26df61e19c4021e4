// Algebraic multigrid by smoothed aggregation (Vanek, Mandel and Brezina, Computing 56, 179, 1996), for symmetric
// matrices whose smoothest vector is nearly constant. One cycle is a symmetric, positive preconditioner.

import type { LinearMap } from "./conjugate-gradients.js";
import { eigen, multiply, multiplyInto, scaleColumns } from "./dense.js";
import { clone, view, zeros } from "./matrix.js";
import { addNoise } from "./random.js";
import { diagonalOf, fromRows, multiplySparse, sparseProduct, transposeSparse, type Sparse } from "./sparse.js";
import { addScaled, innerProduct } from "./vectors.js";

/** A level with at most this many rows is solved directly. */
const COARSEST = 150;
/** An entry couples strongly above this share of its two diagonal entries' geometric mean. */
const STRONG = 0.02;

/** One sweep of Gauss-Seidel, up or down the rows. */
function sweep(matrix: Sparse, diagonal: Float64Array, rightSide: Float64Array, x: Float64Array, step: 1 | -1): void {
  const { rows, starts, indices, values } = matrix;
  for (let row = step > 0 ? 0 : rows - 1; row >= 0 && row < rows; row += step) {
    let total = rightSide[row];
    for (let k = starts[row], last = starts[row + 1]; k < last; k++) total -= values[k] * x[indices[k]];
    x[row] += total / diagonal[row];
  }
}

/** Symmetric Gauss-Seidel, which is all that an overlap matrix needs. */
export function gaussSeidel(matrix: Sparse): LinearMap {
  const diagonal = diagonalOf(matrix);
  return (rightSide, x) => {
    sweep(matrix, diagonal, rightSide, x.fill(0), 1);
    sweep(matrix, diagonal, rightSide, x, -1);
  };
}

/** Leaves out the null space, which a problem with no fixed value has. */
function directSolver({ rows, starts, indices, values }: Sparse): LinearMap {
  const dense = zeros(rows, rows);
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) dense.data[row * rows + indices[k]] = values[k];
  }
  const { values: levels, vectors } = eigen(dense);
  const scaled = scaleColumns(clone(vectors), (j) => (levels[j] > 1e-11 * levels[rows - 1] ? 1 / levels[j] : 0));
  const inverse = multiply(scaled, vectors, "plain", "transpose");
  return (rightSide, x) => multiplyInto(view(x, rows, 1), inverse, "plain", view(rightSide, rows, 1), "plain");
}

/** Each row's aggregate; -1 for a row with no strong neighbour, which smoothing alone takes care of. */
function aggregate({ rows, starts, indices, values }: Sparse, diagonal: Float64Array): [Int32Array, number] {
  const neighbours = (row: number): number[] => {
    const strong = [];
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const other = indices[k];
      if (other !== row && values[k] ** 2 > STRONG ** 2 * diagonal[row] * diagonal[other]) strong.push(other);
    }
    return strong;
  };
  const seeds = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const near = seeds[row] < 0 ? neighbours(row) : [];
    if (near.length === 0 || near.some((other) => seeds[other] >= 0)) continue;
    for (const member of [row, ...near]) seeds[member] = count;
    count++;
  }
  const joined = (row: number): number => seeds[neighbours(row).find((other) => seeds[other] >= 0) ?? row];
  return [seeds.map((own, row) => (own >= 0 ? own : joined(row))), count];
}

function smoothedProlongation(matrix: Sparse, diagonal: Float64Array): Sparse {
  const { rows, starts, indices, values } = matrix;
  const [vector, image] = [addNoise(new Float64Array(rows), 1, 0), new Float64Array(rows)];
  let radius = 1;
  for (let step = 0; step < 10; step++) {
    multiplySparse(matrix, vector, image);
    const length = Math.sqrt(innerProduct(vector, vector));
    for (let i = 0; i < rows; i++) vector[i] = image[i] / diagonal[i] / length;
    radius = Math.sqrt(innerProduct(vector, vector));
  }
  const [groups, count] = aggregate(matrix, diagonal);
  return fromRows(rows, count, 5 * rows, (row, add) => {
    if (groups[row] >= 0) add(groups[row], 1);
    const damping = 4 / (3 * radius * diagonal[row]);
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (groups[indices[k]] >= 0) add(groups[indices[k]], -damping * values[k]);
    }
  });
}

/** `given` is the prolongation from the first coarse level, where the caller knows a better one than aggregation's. */
export function multigrid(matrix: Sparse, given?: Sparse): LinearMap {
  if (matrix.rows <= COARSEST) return directSolver(matrix);
  const diagonal = diagonalOf(matrix);
  const prolongation = given ?? smoothedProlongation(matrix, diagonal);
  if (prolongation.columns < 2) return gaussSeidel(matrix);
  const restriction = transposeSparse(prolongation);
  const coarse = sparseProduct(restriction, sparseProduct(matrix, prolongation));
  const solveCoarse = multigrid(coarse);
  // A second visit (a W-cycle) keeps the count of iterations from growing with the number of levels.
  const isVisitedTwice = coarse.rows > COARSEST && 4 * coarse.values.length < matrix.values.length;
  const work = new Float64Array(matrix.rows);
  const [load, change, remainder, second] = [0, 1, 2, 3].map(() => new Float64Array(coarse.rows));
  return (rightSide, x) => {
    sweep(matrix, diagonal, rightSide, x.fill(0), 1);
    multiplySparse(matrix, x, work);
    for (let i = 0; i < work.length; i++) work[i] = rightSide[i] - work[i];
    multiplySparse(restriction, work, load);
    solveCoarse(load, change);
    if (isVisitedTwice) {
      multiplySparse(coarse, change, remainder);
      addScaled(load, -1, remainder);
      solveCoarse(load, second);
      addScaled(change, 1, second);
    }
    multiplySparse(prolongation, change, work);
    addScaled(x, 1, work);
    sweep(matrix, diagonal, rightSide, x, -1);
  };
}
