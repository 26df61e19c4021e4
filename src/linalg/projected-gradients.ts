// The lowest eigenpairs of a very large block, with rare Rayleigh-Ritz steps. Between two of them each vector descends
// alone, by conjugate gradients in directions that are orthogonal to the whole block (Teter, Payne and Allan, Phys. Rev.
// B 40, 12255, 1989; Vecharynski, Yang and Pask, J. Comput. Phys. 290, 73, 2015). An iteration then takes two products
// with the block, where Davidson's takes fifteen, and a vector that has converged costs nothing.

import type { BlockProblem, EigenOptions, Eigenpairs } from "./eigenproblem.js";
import { column, columnRange, zeros, type Matrix } from "./matrix.js";
import { columnProducts } from "./ritz.js";
import { createScratch } from "./scratch.js";
import { combineSingles, singleGram, singlesIn } from "./single-block.js";
import { BATCH, batchStorage, TallBlock } from "./tall-block.js";
import { addScaled, innerProduct } from "./vectors.js";

/** How many vectors descend side by side, so that their products are efficient. */
const WIDTH = BATCH;
/** The most steps of one descent. */
const MOST_STEPS = 12;
/** A descent aims under the tolerance, since the Rayleigh-Ritz step mixes the residuals. */
const MARGIN = 0.9;
/** A vector whose squared length has grown to this has turned by 45 degrees, and the rest must catch up. */
const LONGEST = 2;
/** Between whole Rayleigh-Ritz steps, one takes in the active vectors, as many again below them, and so many more. */
const [ROUNDS_PER_WHOLE_TURN, NEIGHBOURS] = [6, 16];
/** Residuals that have fallen by this factor since the operator last gave them are partly round-off. */
const STALE = 1e-5;
/** Residuals down to this bear Rayleigh-Ritz steps in single precision. */
const LEAST_ROUGH_RESIDUAL = 1e-5;

/** How many vectors of working storage the descents need, the operator's own among them. */
export const DESCENT_VECTORS = 6 * WIDTH;

const [singleStorage, ...ownStorage] = Array.from({ length: 3 }, createScratch);
const storage = [...ownStorage, ...batchStorage];

/** One vector on its way down. */
interface Descent {
  readonly band: number;
  /** The residual at which to stop. */
  readonly goal: number;
  steps: number;
  /** Its squared length, and the curvature along its last direction. */
  square: number;
  curvature: number;
}

/** The step t along p that minimises the quotient of x + t p, and its change. Here slope = p r, and curvature = p (H - value) p. */
function lineMinimum(square: number, slope: number, curvature: number, overlap: number, length: number): number[] {
  const [a, b, c] = [curvature * overlap - slope * length, curvature * square, slope * square];
  const step = (-2 * c) / (b + Math.sqrt(Math.max(b * b - 4 * a * c, 0))) || 0;
  const bounded = Math.sign(step) * Math.min(Math.abs(step), Math.sqrt(square / length)) || 0;
  const grown = square + bounded * (2 * overlap + bounded * length);
  return [bounded, (bounded * (2 * slope + bounded * curvature)) / grown, grown];
}

class Descents {
  private readonly running: Descent[] = [];
  /** A column for each of them: the residual, the direction p, (H - value) p, and the next gradient. */
  private readonly columns: Matrix[];

  constructor(
    private readonly problem: BlockProblem,
    private readonly block: TallBlock,
    private readonly waiting: Descent[],
  ) {
    const { rows, complex } = block.vectors;
    this.columns = storage.map((own) => own(rows, Math.min(WIDTH, waiting.length), complex));
  }

  /** Returns how many vectors the operator was applied to. */
  run(): number {
    const { running, waiting, columns, block } = this;
    let applications = 0;
    while (running.length + waiting.length > 0) {
      for (const next of waiting.splice(0, WIDTH - running.length))
        column(columns[0], running.push(next) - 1).set(block.residual(next.band));
      const own = columns.map((all) => columnRange(all, 0, running.length));
      applications += running.length;
      this.aim(own);
      this.retire(this.step(own));
    }
    return applications;
  }

  /** Finds the next directions, conjugate to the last as by Hestenes and Stiefel. */
  private aim([residuals, directions, images, gradients]: Matrix[]): void {
    const { problem, block, running } = this;
    gradients.data.set(residuals.data);
    problem.precondition(
      gradients,
      running.map(({ band }) => column(block.vectors, band)),
    );
    const singles = singlesIn(singleStorage, gradients.rows, gradients.columns, gradients.complex);
    singles.data.set(gradients.data);
    combineSingles(singles, block.rounded, singleGram(block.rounded, singles, problem.sum), -1, 1);
    gradients.data.set(singles.data);
    columnProducts(problem, gradients, images).forEach((product, j) => {
      const { steps, curvature } = running[j];
      if (steps > 0 && curvature > 0) addScaled(column(gradients, j), -product / curvature, column(directions, j));
    });
    directions.data.set(gradients.data);
  }

  /** Moves each vector to the minimum along its direction, and returns the residuals' squared norms. */
  private step([residuals, directions, images]: Matrix[]): Float64Array {
    const { problem, block, running } = this;
    (problem.applyRoughly ?? problem.apply)(directions, images);
    const products = new Float64Array(4 * running.length);
    running.forEach(({ band }, j) => {
      const [direction, image] = [column(directions, j), column(images, j)];
      addScaled(image, -block.values[band], direction);
      const partners = [column(residuals, j), image, column(block.vectors, band), direction];
      partners.forEach((partner, i) => (products[4 * j + i] = innerProduct(direction, partner)));
    });
    problem.sum?.(products);
    running.forEach((descent, j) => {
      const [slope, curvature, overlap, length] = products.subarray(4 * j);
      const [step, change, square] = lineMinimum(descent.square, slope, curvature, overlap, length);
      const [vector, residual] = [column(block.vectors, descent.band), column(residuals, j)];
      addScaled(vector, step, column(directions, j));
      addScaled(residual, step, column(images, j));
      addScaled(residual, -change, vector);
      block.values[descent.band] += change;
      Object.assign(descent, { square, curvature, steps: descent.steps + 1 });
    });
    return columnProducts(problem, residuals, residuals);
  }

  /** Hands those that are done back to the block. The last that runs takes each one's place. */
  private retire(squares: Float64Array): void {
    const { running, columns, block } = this;
    for (let j = running.length - 1; j >= 0; j--) {
      const { band, goal, steps, square } = running[j];
      if (squares[j] > square * goal * goal && steps < MOST_STEPS && square < LONGEST) continue;
      block.residual(band).set(column(columns[0], j));
      const last = running.length - 1;
      for (const own of j < last ? columns.slice(0, 3) : []) column(own, j).set(column(own, last));
      running[j] = running[last];
      running.pop();
    }
  }
}

/** For an orthonormal basis. Undefined if the start does not span as many vectors as are wanted. */
export function projectedGradients(
  problem: BlockProblem,
  start: Matrix,
  { count, tolerance, maxIterations, resume, candidates }: EigenOptions,
): Eigenpairs | undefined {
  if (start.columns < count) return undefined;
  const block = new TallBlock(problem, start, count);
  const vectors = (resume || candidates) && start.columns === count ? start : zeros(start.rows, count, start.complex);
  block.refresh();
  const isRough = (values: Float64Array): boolean =>
    values.subarray(0, count).every((_, band) => tolerance(band, values) >= LEAST_ROUGH_RESIDUAL);
  // An earlier result may be orthonormal only as far as a rough turn leaves it.
  const startsRough = isRough(block.values);
  if (!block.turnInto(vectors, { isOrthonormal: resume && startsRough, isRough: startsRough })) return undefined;
  // Each residual's size when the operator last gave it. A start that is no earlier result may have had any.
  let fresh: Float64Array = block.norms.map((norm) => (resume ? norm : Math.max(norm, 1)));
  let applications = start.columns;
  for (let round = 0; ; round++) {
    const { values, norms: residuals } = block;
    const allowed = residuals.map((_, band) => tolerance(band, values));
    const isStale = residuals.some((residual, band) => Math.max(residual, allowed[band]) < STALE * fresh[band]);
    const active = [...residuals.keys()].filter((band) => residuals[band] > allowed[band]);
    if ((active.length === 0 && !isStale) || round >= maxIterations)
      return { values, vectors, residuals, converged: active.length === 0 && !isStale, applications };
    const descents = active.toReversed().map((band) => {
      const goal = MARGIN * Math.max(allowed[band], STALE * fresh[band]);
      return { band, goal, steps: 0, square: 1, curvature: 0 };
    });
    if (isStale) block.refresh();
    applications += isStale ? count : new Descents(problem, block, descents).run();
    // Stragglers are mostly at the top, and mix with few below them.
    const from =
      isStale || (round + 1) % ROUNDS_PER_WHOLE_TURN === 0 ? 0 : Math.max(2 * active[0] - count - NEIGHBOURS, 0);
    if (!block.turnInto(vectors, { from, isRough: isRough(values) }))
      throw new Error("The vectors have lost their independence.");
    if (isStale) fresh = block.norms;
  }
}
