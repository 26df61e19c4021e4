// The memory that exact exchange adds to a rank, in numbers of eight bytes.

import { MOST_KEPT } from "../../physics/exchange/sampling.js";
import { MOST_KEPT_BYTES } from "../../physics/terms/exact-exchange.js";
import { periodicCount } from "../../structure/structure.js";
import type { Setup } from "../setup.js";

/** How many of the operator's values are mixed. */
export const EXCHANGE_HISTORY = 4;
/** Orbitals at the points, for each one that the operator is applied to: alone, and under a little group. */
const [WORKING_COPIES, TURNED_COPIES] = [4, 14];
/** Levels are solved for with a few more above them. */
const SPARE_BANDS = 2;
/** Fields for the transforms, and for each k-point of the grid when the kernel is interpolated. */
const [TRANSFORM_FIELDS, INTERPOLATION_FIELDS] = [12, 9];

/** An orbital has `vector` numbers, and the rank has so many `blocks`. `counts` are the SCF's bands, and any later solve's. */
export function exchangeNumbers(
  { job, spins, kpoints: reduced, discretisation }: Pick<Setup, "job" | "spins" | "kpoints" | "discretisation">,
  vector: number,
  counts: readonly number[],
  blocks: number,
): number {
  const { structure, spinors, kgrid = [1] } = job.model;
  const product = (all: readonly number[]): number => all.reduce((a, b) => a * b);
  const values = (spinors ? 4 : periodicCount(structure) > 0 ? 2 : 1) * (discretisation.size.pairPoints ?? 0);
  const [bands, laterBands, irreducible] = [counts[0], Math.max(...counts) + SPARE_BANDS, reduced.length];
  const kpoints = reduced.reduce((most, { weight }) => Math.max(most, 1 / weight), product(kgrid));
  const interpolates = periodicCount(structure) > 0 && (job.bands !== undefined || job.properties.bandEdges);
  const vectors = vector * bands * (spins * irreducible + blocks * (3 * EXCHANGE_HISTORY + 2));
  const kept = Math.min(kpoints * bands * values, MOST_KEPT_BYTES / 8 + bands * values);
  const waves = Math.min(irreducible * bands * values, MOST_KEPT_BYTES / 32 + bands * values);
  const copies = kpoints > irreducible ? TURNED_COPIES : WORKING_COPIES;
  const fields = TRANSFORM_FIELDS + (interpolates ? INTERPOLATION_FIELDS * kpoints : 0);
  // Each difference of two k-points has its kernel, and each point its turn.
  const tables = 2 * Math.min(kpoints * irreducible * values, MOST_KEPT);
  return vectors + tables + spins * (kept + waves) + values * (copies * laterBands + fields);
}
