// How many bands a run starts with, and whether it fits its mesh and the machine.

import { InputError } from "../../errors.js";
import { LOBPCG_VECTORS } from "../../linalg/lobpcg.js";
import { pointCount } from "../../mesh/tensor-mesh.js";
import { functionCount } from "../../physics/atom-centred.js";
import { DENSE_PROJECTOR_LIMIT, projectorShells } from "../../physics/terms/non-local.js";
import { isRealKpoint } from "../../space/tensor-space.js";
import { modeCount } from "../choose-mesh.js";
import { memoryLimit, requireMemory } from "../memory.js";
import { MIXING_HISTORY } from "../scf.js";
import type { Setup } from "./setup.js";

type Plan = Pick<Setup, "job" | "atoms" | "electrons" | "spins" | "discretisation" | "kpoints">;

/** The top bands of a block converge slowly. They are there to speed up the rest, and are never reported. */
export const GUARD_BANDS = 1;
/** A block with fewer coefficients than this is not worth sharing among ranks. */
const LEAST_SHARED_BLOCK = 50_000;
/** Fields held at once for each spin, beside the mixer's. */
const WORKING_FIELDS = 30;

/** How many bands the electrons of the fuller spin would fill. */
export function filledBands({ job, electrons }: Pick<Plan, "job" | "electrons">): number {
  return Math.ceil((electrons + Math.abs(job.model.spin?.magnetization ?? 0)) / 2 - 1e-8);
}

/** Fixed occupations need one empty band, for the gap. More are added whenever the top one is occupied. */
export function startingBands(plan: Pick<Plan, "job" | "electrons">, smeared: boolean): number {
  const filled = filledBands(plan);
  return filled + GUARD_BANDS + (smeared ? Math.max(3, Math.ceil(0.2 * filled)) : Math.ceil(0.03 * filled));
}

/** The bytes that each thread needs, and those that are shared out among the threads. */
function memoryNeeds(plan: Plan): { each: number; spread: number } {
  const { job, atoms, spins, discretisation, kpoints } = plan;
  const { symbols } = job.model.structure;
  const bands = Math.max(startingBands(plan, job.model.smearing !== "none"), job.bands?.count ?? 0);
  const isReal = !job.bands && kpoints.every(({ fractional }) => isRealKpoint(fractional));
  const vector = modeCount(discretisation.mesh) * (isReal ? 1 : 2);
  const projectors = functionCount(symbols.flatMap((symbol) => projectorShells(discretisation.ions[symbol])));
  const guesses = Math.max(functionCount(symbols.flatMap((symbol) => atoms[symbol].guesses)), 3 * bands);
  const fields = pointCount(discretisation.mesh) * spins * (WORKING_FIELDS + 2 * MIXING_HISTORY);
  const block = (bands + 3) * vector + Math.min(projectors * vector, DENSE_PROJECTOR_LIMIT);
  return { each: 8 * (fields + (LOBPCG_VECTORS * guesses * vector) / 3), spread: 8 * kpoints.length * spins * block };
}

/** How many threads to use, at most `threads`. Throws if the job does not fit with one. */
export function checkCost(plan: Plan, threads: number): { ranks: number; bytes: number } {
  const { job, discretisation, kpoints, spins } = plan;
  const { each, spread } = memoryNeeds(plan);
  const grid = discretisation.mesh.axes.map(({ points }) => points).join(" x ");
  requireMemory(
    each + spread,
    `A grid of ${grid} points with ${startingBands(plan, false)} bands at ${kpoints.length} k-point(s)`,
    "Use a coarser mesh or a lower accuracy, fewer k-points, or fewer atoms.",
  );
  const [modes, bands] = [
    Math.floor(modeCount(discretisation.mesh)),
    Math.max(startingBands(plan, true), job.bands?.count ?? 0),
  ];
  if (modes < bands + GUARD_BANDS + 2) {
    throw new InputError(
      `The mesh has about ${modes} functions, too few for ${bands} bands. Ask for a finer mesh or fewer bands.`,
    );
  }
  const bandPoints = !job.bands ? 0 : "kpoints" in job.bands ? job.bands.kpoints.length : Infinity;
  const sharers = modes * bands < LEAST_SHARED_BLOCK ? 1 : Math.ceil(filledBands(plan) / 2);
  const useful = Math.max(kpoints.length * sharers, bandPoints) * spins;
  const ranks = Math.min(threads, useful, Math.floor((memoryLimit() - spread) / each));
  return { ranks, bytes: ranks * each + spread };
}
