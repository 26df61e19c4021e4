// How many bands a run starts with, and whether it fits its mesh and the machine.

import { InputError } from "../../errors.js";
import { LOBPCG_VECTORS } from "../../linalg/lobpcg.js";
import { functionCount } from "../../physics/atom-centred.js";
import { DENSE_PROJECTOR_LIMIT } from "../../physics/terms/non-local.js";
import { isRealKpoint } from "../../space/tensor-space.js";
import { requireMemory } from "../memory.js";
import { MIXING_HISTORY } from "../scf.js";
import type { Setup } from "./setup.js";

type Plan = Pick<Setup, "job" | "atoms" | "electrons" | "spins" | "discretisation" | "kpoints" | "room">;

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

/** The bytes that one of `ranks` ranks needs. */
function bytesPerRank(plan: Plan, ranks: number): number {
  const { job, atoms, spins, discretisation, kpoints } = plan;
  const { symbols } = job.model.structure;
  const bands = Math.max(startingBands(plan, job.model.smearing !== "none"), job.bands?.count ?? 0);
  const isReal = !job.bands && kpoints.every(({ fractional }) => isRealKpoint(fractional));
  const vector = discretisation.size.unknowns * (isReal ? 1 : 2);
  const projectors = functionCount(symbols.flatMap((symbol) => discretisation.ions[symbol].projectors));
  const guesses = functionCount(symbols.flatMap((symbol) => atoms[symbol].guesses));
  const fields = discretisation.size.points.reduce((a, b) => a * b) * spins * (WORKING_FIELDS + 2 * MIXING_HISTORY);
  const block = (Math.max(bands, guesses) + 3) * vector + Math.min(projectors * vector, DENSE_PROJECTOR_LIMIT);
  const blocks = kpoints.length * spins;
  const eigensolver =
    (LOBPCG_VECTORS * Math.max(bands, guesses / 3) * vector) / Math.max(Math.floor(ranks / blocks), 1);
  return discretisation.size.bytes + 8 * (fields + eigensolver + Math.ceil(blocks / ranks) * block);
}

/** How many ranks to use, and their memory together. Throws if the job does not fit. */
export function checkCost(plan: Plan): { ranks: number; bytes: number } {
  const { job, discretisation, kpoints, spins, room } = plan;
  const modes = Math.floor(discretisation.size.unknowns);
  const bands = Math.max(startingBands(plan, true), job.bands?.count ?? 0);
  const bandPoints = !job.bands ? 0 : "kpoints" in job.bands ? job.bands.kpoints.length : Infinity;
  const sharers = modes * bands < LEAST_SHARED_BLOCK ? 1 : Math.ceil(filledBands(plan) / 2);
  const perProcess = (ranks: number): number => Math.ceil(ranks / room.processes) * bytesPerRank(plan, ranks);
  let ranks = Math.min(room.ranks, Math.max(kpoints.length * sharers, bandPoints) * spins);
  while (ranks > room.processes && perProcess(ranks) > room.memory)
    ranks = Math.max(ranks - room.processes, room.processes);

  const grid = discretisation.size.points.join(" x ");
  const size = `A grid of ${grid} points with ${startingBands(plan, false)} bands at ${kpoints.length} k-point(s)`;
  requireMemory(
    perProcess(ranks),
    size,
    "Use a coarser mesh or a lower accuracy, fewer k-points, or fewer atoms.",
    room.memory,
  );
  if (modes < bands + GUARD_BANDS + 2) {
    throw new InputError(
      `The mesh has about ${modes} functions, too few for ${bands} bands. Ask for a finer mesh or fewer bands.`,
    );
  }
  return { ranks, bytes: ranks * bytesPerRank(plan, ranks) };
}
