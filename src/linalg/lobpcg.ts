// The lowest eigenpairs of a Hermitian operator by block LOBPCG (Knyazev, SIAM J. Sci. Comput. 23, 517, 2001). The
// search space [X P W] is kept orthonormal, which makes it robust (Duersch et al., ibid. 40, C655, 2018), and converged
// vectors are locked: they stay in X but cost no more applications of the operator.

import { eigen, gram, inverseSquareRoot, multiply, multiplyInto, restrict } from "./dense.js";
import { blockwise, type BlockProblem, type EigenOptions, type Eigenpairs, type EigenProblem } from "./eigenproblem.js";
import { LowRankPencil } from "./low-rank-pencil.js";
import { column, columnRange, extendHermitian, joinColumns, selectColumns, zeros, type Matrix } from "./matrix.js";
import { orthonormalise } from "./orthonormalise.js";
import { addNoise } from "./random.js";
import { createScratch, type Scratch } from "./scratch.js";
import { addScaled, innerProduct, tabulate } from "./vectors.js";

/** Vectors, the operator times them, and the overlap times them. */
interface Subspace {
  readonly vectors: Matrix;
  readonly images: Matrix;
  readonly weighted: Matrix;
}

const [searchStorage, ritzStorage] = [0, 1].map(() => [createScratch(), createScratch(), createScratch()]);
const moveStorage = createScratch();

/** How many vectors of working storage are needed for each one wanted. */
export const LOBPCG_VECTORS = 10;

function subspaceIn(storage: readonly Scratch[], problem: BlockProblem, like: Matrix, columns: number): Subspace {
  const block = (index: number): Matrix => storage[index](like.rows, columns, like.complex);
  const vectors = block(0);
  return { vectors, images: block(1), weighted: problem.applyOverlap ? block(2) : vectors };
}

const blocksOf = ({ vectors, images, weighted }: Subspace): Matrix[] =>
  weighted === vectors ? [vectors, images] : [vectors, images, weighted];

/** out = combinations of the block's leading columns */
function combineInto(out: Matrix, block: Matrix, coefficients: Matrix): void {
  multiplyInto(out, columnRange(block, 0, coefficients.rows), "plain", coefficients, "plain");
}

/** Makes the search space [X P], given X and the coefficients of P. `turn` makes X orthonormal, if it is not. */
function restart(search: Subspace, ritz: Subspace, momentum: Matrix, turn?: Matrix): void {
  const moves = moveStorage(search.vectors.rows, momentum.columns, momentum.complex);
  blocksOf(search).forEach((block, i) => {
    const { data } = blocksOf(ritz)[i];
    combineInto(moves, block, momentum);
    if (turn) combineInto(columnRange(block, 0, turn.columns), blocksOf(ritz)[i], turn);
    else block.data.set(data);
    block.data.set(moves.data, data.length);
  });
}

/** Takes the raw columns `start` to `end` into the subspace, and returns its new size. */
function admit(problem: BlockProblem, { vectors, images, weighted }: Subspace, start: number, end: number): number {
  problem.applyOverlap?.(columnRange(vectors, start, end), columnRange(weighted, start, end));
  const size = orthonormalise(vectors, weighted, start, end, problem.sum);
  if (size > start) problem.apply(columnRange(vectors, start, size), columnRange(images, start, size));
  return size;
}

/** Fills the subspace from the start vectors, making up for missing or dependent ones with smoothed noise. */
function begin(problem: BlockProblem, subspace: Subspace, start: Matrix, count: number, resume = false): number {
  subspace.vectors.data.set(start.data);
  if (resume) problem.apply(start, columnRange(subspace.images, 0, start.columns));
  let size = resume ? start.columns : admit(problem, subspace, 0, start.columns);
  for (let attempt = 0; size < count; attempt++) {
    if (attempt > 10) throw new Error(`No ${count} independent vectors were found in a space of ${start.rows}.`);
    const noise = columnRange(subspace.vectors, size, count);
    for (let j = size; j < count; j++) addNoise(column(subspace.vectors, j).fill(0), 1, attempt * count + j);
    const models = Array.from({ length: noise.columns }, () => column(subspace.vectors, 0));
    if (attempt === 0 && size > 0) for (let pass = 0; pass < 3; pass++) problem.precondition(noise, models);
    size = admit(problem, subspace, size, count);
  }
  return size;
}

const squaredNorm = (vector: Float64Array): number => innerProduct(vector, vector);

function residualInto(out: Float64Array, { images, weighted }: Subspace, index: number, value: number): Float64Array {
  out.set(column(images, index));
  addScaled(out, -value, column(weighted, index));
  return out;
}

/** The coefficients of [X P]: a frame of the Ritz vectors, then the last move of the active ones, orthonormal to it. */
function withMomentum(frame: Matrix, ritz: Matrix, active: readonly number[], hasMoved: boolean): Matrix {
  if (!hasMoved) return frame;
  const moves = selectColumns(ritz, active);
  for (let j = 0; j < moves.columns; j++) column(moves, j).fill(0, 0, ritz.columns * (ritz.complex ? 2 : 1));
  const both = joinColumns(frame, moves);
  return columnRange(both, 0, orthonormalise(both, both, ritz.columns, both.columns));
}

/** The operator in the subspace, given its leading part and the columns that follow. */
function extendProjection(problem: BlockProblem, leading: Matrix, subspace: Subspace, size: number): Matrix {
  const known = leading.rows;
  const fresh = gram(columnRange(subspace.vectors, 0, size), columnRange(subspace.images, known, size));
  problem.sum?.(fresh.data);
  return extendHermitian(leading, fresh);
}

export const lobpcg = (problem: EigenProblem, start: Matrix, options: EigenOptions): Eigenpairs =>
  lobpcgOnBlocks(blockwise(problem), start, options);

export function lobpcgOnBlocks(
  given: BlockProblem,
  start: Matrix,
  { count, tolerance, maxIterations, resume }: EigenOptions,
): Eigenpairs {
  const pencil = given.lowRank && new LowRankPencil(given.lowRank);
  const problem: BlockProblem = !pencil
    ? given
    : {
        ...given,
        applyOverlap: undefined,
        apply(input, output) {
          given.lowRank?.applyRest(input, output);
          pencil.admit(input);
        },
      };
  const search = subspaceIn(searchStorage, problem, start, Math.max(3 * count, start.columns));
  const ritz = subspaceIn(ritzStorage, problem, start, count);
  let applications = begin(problem, search, start, count, resume);
  let projection = extendProjection(problem, zeros(0, 0, start.complex), search, applications);

  for (let iteration = 0, stuck = false; ; iteration++) {
    const { values, vectors: rotation } = pencil?.solve(projection, count) ?? eigen(projection);
    const lowest = columnRange(rotation, 0, count);
    blocksOf(search).forEach((block, i) => combineInto(blocksOf(ritz)[i], block, lowest));

    const spare = moveStorage(start.rows, 1, start.complex).data;
    const held = pencil && ritzStorage[2](start.rows, count, start.complex);
    for (let j = 0; held && j < count; j++) residualInto(column(held, j), ritz, j, values[j]);
    if (held) pencil.addResiduals(lowest, values, held);
    const residualOf = (j: number): Float64Array => (held ? column(held, j) : residualInto(spare, ritz, j, values[j]));
    const squares = tabulate(count, (j) => squaredNorm(residualOf(j)));
    problem.sum?.(squares);
    const residuals = squares.map(Math.sqrt);
    const active = [...residuals.keys()].filter((j) => residuals[j] > tolerance(j, values));
    if (active.length === 0 || iteration === maxIterations || stuck) {
      const vectors = resume && start.columns === count ? start : zeros(start.rows, count, start.complex);
      vectors.data.set(ritz.vectors.data);
      return { values: values.slice(0, count), vectors, residuals, converged: active.length === 0, applications };
    }

    const turn = pencil && inverseSquareRoot(gram(lowest, lowest));
    const kept = withMomentum(turn ? multiply(lowest, turn) : lowest, lowest, active, iteration > 0);
    restart(search, ritz, columnRange(kept, count, kept.columns), turn);
    pencil?.restart(kept);
    const directions = columnRange(search.vectors, kept.columns, kept.columns + active.length);
    active.forEach((j, slot) => {
      if (held) column(directions, slot).set(column(held, j));
      else residualInto(column(directions, slot), ritz, j, values[j]);
    });
    problem.precondition(
      directions,
      active.map((j) => column(ritz.vectors, j)),
    );
    const size = admit(problem, search, kept.columns, kept.columns + active.length);
    projection = extendProjection(problem, restrict(projection, kept), search, size);
    applications += size - kept.columns;
    stuck = size === count;
  }
}
