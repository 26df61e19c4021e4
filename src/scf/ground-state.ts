// A ground state as a plain, immutable value: it can be posted to a worker, saved, and used to start another solve.
// Properties are computed from a `Solution`, which is the same with its operators built and its orbitals dealt out.

import type { Meshing } from "../discretisation/meshing.js";
import { clone, type Matrix } from "../linalg/matrix.js";
import type { Communicator } from "../parallel/communicator.js";
import type { Structure } from "../structure/structure.js";
import { Electrons } from "./electrons.js";
import type { Filling, LevelTable } from "./filling.js";
import { visitOrbitals } from "./gather.js";
import { joinGroup } from "./groups.js";
import type { Solution } from "./measure.js";
import type { Setup } from "./setup.js";
import { buildSystem } from "./system.js";

export interface GroundState extends Omit<Solution, "electrons"> {
  /** The model and its discretisation. */
  readonly setup: Setup;
  /** After a task, the last one. */
  readonly structure: Structure;
  /** [spin][k-point]: the coefficients, a column for each band. */
  readonly orbitals: readonly (readonly Matrix[])[];
  readonly levels: LevelTable;
  readonly filling: Filling;
}

function withOrbitals({ electrons, ...measured }: Solution, orbitals: GroundState["orbitals"]): GroundState {
  const { system, levels, filling } = electrons;
  return { ...measured, setup: system.setup, structure: system.sites.structure, orbitals, levels, filling };
}

/** Every rank calls it, and rank 0's is whole. It takes over the solution's storage. */
export function hold(solution: Solution): GroundState {
  const orbitals = solution.electrons.levels.map((): Matrix[] => []);
  visitOrbitals(solution.electrons, (spin, k, vectors) => (orbitals[spin][k] = vectors));
  return withOrbitals(solution, orbitals);
}

/** The same with this rank's own orbitals alone: enough to start the same ranks on another mesh. */
export function holdOwn(solution: Solution): GroundState {
  const { electrons } = solution;
  const { levels, blocks } = electrons;
  const orbitals = levels.map((): Matrix[] => []);
  for (const block of blocks) orbitals[block.spin][block.k] = electrons.wholeVectors(block);
  return withOrbitals(solution, orbitals);
}

/** The orbitals are copied, so that sharpening them for a property leaves the state as it is. */
export function revive(state: GroundState, meshing: Meshing, communicator: Communicator): Solution {
  const { setup, structure, orbitals, levels, filling, ...measured } = state;
  const system = buildSystem(setup, meshing, structure, communicator);
  const electrons = new Electrons(system, joinGroup(setup, communicator), (spin, k) => clone(orbitals[spin][k]));
  Object.assign(electrons, { levels, filling, smearing: filling.smearing, count: levels[0][0].length });
  return { ...measured, electrons };
}
