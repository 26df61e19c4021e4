// The peak memory of one rank of a Kohn-Sham run. The counts follow the code's arrays; validation/memory.js tests them.

import { solverFor, workingVectors } from "../linalg/lowest-pairs.js";
import { sum } from "../linalg/vectors.js";
import { functionCount } from "../physics/atom-centred.js";
import { DENSE_PROJECTOR_LIMIT, KEPT_WAVE_LIMIT, WAVE_LIMIT } from "../physics/separable.js";
import { usesGradient } from "../physics/xc/functional.js";
import { isRealKpoint } from "../space/tensor/space.js";
import { periodicCount } from "../structure/structure.js";
import { DESCENT_HISTORY, MIXING_HISTORY } from "../linalg/mixing-strategy.js";
import { startingSmearing } from "./filling.js";
import { findInversion } from "./inversion.js";
import type { Setup } from "./setup.js";

export type Plan = Pick<Setup, "job" | "atoms" | "electrons" | "spins" | "discretisation" | "kpoints" | "resources"> &
  Partial<Pick<Setup, "operations">>;

/** Levels that are solved for after the SCF. */
export interface Demand {
  /** The deck's key that asks for them, and how to ask for less. */
  readonly key: string;
  readonly fix: string;
  readonly bands: number;
  readonly complex: boolean;
  /** Whether the ranks of a group share the work, or each does it whole. */
  readonly isShared?: boolean;
  /** How many numbers it leaves in the result. */
  readonly kept?: number;
}

/** Fields held at once beside the mixer's: by the run, for each spin, and for each spin's gradient. */
const FIELDS = { run: 22, spin: 18, gradient: 10 };
/** The same at the finer points that augmentation charges need, which the ranks share out. */
const FINE_FIELDS = { run: 20, spin: 12, gradient: 12 };
/** For each mode of a basis: its eigenvalue, place and wave vector. */
const NUMBERS_PER_MODE = 8;
/** How many copies there are of the eigensolver's dense matrices, and of each k-point's complex axes. */
const [DENSE_COPIES, AXIS_COPIES] = [6, 4];

/** Whole vectors on their way between ranks that share rows. */
const PASSING_VECTORS = 50;

/** A checkpoint holds the orbitals up to so many blocks and real numbers (64 MB). Beyond, it holds the density alone. */
const [MOST_SAVED_BLOCKS, MOST_SAVED_NUMBERS] = [2000, 2 ** 24];

export function savesOrbitals(plan: Plan, bands: number): boolean {
  const blocks = plan.kpoints.length * plan.spins;
  const numbers = (isComplex(plan) ? 2 : 1) * blocks * bands * plan.discretisation.size.unknowns;
  return blocks <= MOST_SAVED_BLOCKS && numbers <= MOST_SAVED_NUMBERS;
}

export const isComplex = ({ kpoints }: Plan): boolean => !kpoints.every(({ fractional }) => isRealKpoint(fractional));

/** Before the symmetry is known, it may have one. */
const hasInversion = ({ operations }: Plan): boolean => !operations || findInversion(operations) !== undefined;

/** `bands` is how many the SCF holds. */
export function bytesPerRank(plan: Plan, bands: number, demands: readonly Demand[], ranks: number): number {
  const { job, atoms, spins, discretisation, kpoints } = plan;
  const { points, finePoints = 0, unknowns, bytes } = discretisation.size;
  const { symbols } = job.model.structure;
  const projectors = functionCount(symbols.flatMap((symbol) => discretisation.ions[symbol].projectors));
  const guesses = functionCount(symbols.flatMap((symbol) => atoms[symbol].guesses));
  const blocks = kpoints.length * spins;
  const ranksPerBlock = Math.max(Math.floor(ranks / blocks), 1);
  const axes = AXIS_COPIES * sum(points.slice(0, periodicCount(job.model.structure)).map((count) => count ** 2));

  const hasWaves = periodicCount(job.model.structure) === 3 && discretisation.forecast?.cutoff !== undefined;
  const isAugmented = finePoints > 0;
  const partsOf = (complex: boolean): number => (complex && !(hasWaves && hasInversion(plan)) ? 2 : 1);
  /** Ranks that share a block share the rows of its projectors, if those come from waves. */
  const waveNumbers = (parts: number, among: number): number =>
    hasWaves && (parts * projectors * unknowns) / among <= WAVE_LIMIT ? (parts * projectors * unknowns) / among : 0;
  /** The projectors are in single precision, and for on-site matrices in double as well. */
  const basis = (parts: number, among: number): number => {
    const numbers = waveNumbers(parts, among) || parts * projectors * unknowns;
    const isKept = numbers <= KEPT_WAVE_LIMIT || waveNumbers(parts, among) === 0;
    const kept = isKept ? Math.min(numbers, DENSE_PROJECTOR_LIMIT) * (isAugmented ? 1.5 : 0.5) : 0;
    return NUMBERS_PER_MODE * unknowns + (isComplex(plan) ? axes : 0) + kept;
  };
  /** The storage that those too large to keep take turns with. */
  const turns = (parts: number, among: number): number =>
    waveNumbers(parts, among) > KEPT_WAVE_LIMIT ? waveNumbers(parts, among) / 2 : 0;
  const eigensolver = (count: number, parts: number, among: number): number => {
    const [vectors, order] = workingVectors(isAugmented ? "lobpcg" : solverFor(unknowns, count), count);
    return parts * ((vectors / among + (among > 1 ? PASSING_VECTORS : 0)) * unknowns + DENSE_COPIES * order ** 2);
  };

  const parts = partsOf(isComplex(plan));
  const mayDescend = spins > 1 || startingSmearing(plan) !== "none";
  const [perStep, steps] = mayDescend ? [5, DESCENT_HISTORY] : [2, MIXING_HISTORY];
  const history = perStep * Math.min(steps, job.settings.maxSteps);
  const perSpin = FIELDS.spin + history + (usesGradient(job.model.functional) ? FIELDS.gradient : 0);
  const finePerSpin = FINE_FIELDS.spin + (usesGradient(job.model.functional) ? FINE_FIELDS.gradient : 0);
  const fields =
    points[0] * points[1] * points[2] * (FIELDS.run + spins * perSpin) +
    (finePoints * (FINE_FIELDS.run + spins * finePerSpin)) / ranks;
  const perRank = Math.ceil(blocks / ranks);
  // One start outlives its block's first solve.
  const vectors = perRank * Math.max(bands + 3, guesses) + bands;
  const orbitals = (parts * vectors * unknowns) / ranksPerBlock + perRank * basis(parts, ranksPerBlock);
  const scf = eigensolver(Math.max(bands, guesses / 3), parts, ranksPerBlock);

  const later = demands.map(({ bands: wanted, complex, isShared }) => {
    const [count, own, among] = [1.1 * wanted + 3, partsOf(complex), isShared ? ranksPerBlock : 1];
    const solver = eigensolver(count, own, among);
    // The start is joined from two parts. Storage that has to grow by much leaves the old behind.
    return (
      own * (2 * guesses + 3 * count) * unknowns +
      basis(own, among) +
      (turns(own, among) > turns(parts, ranksPerBlock) ? turns(own, among) : 0) +
      (solver > 1.3 * scf ? solver : Math.max(solver - scf, 0))
    );
  });
  const kept = sum(demands.map((demand) => demand.kept ?? 0));
  // Rank 0 alone holds them, in single precision.
  const saved = savesOrbitals(plan, bands) ? ((isComplex(plan) ? 2 : 1) * blocks * bands * unknowns) / (2 * ranks) : 0;
  return (
    bytes + 8 * (turns(parts, ranksPerBlock) + fields + axes + orbitals + saved + scf + Math.max(0, ...later) + kept)
  );
}
