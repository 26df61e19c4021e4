// method = "kohn-sham"

import { checkCost } from "../../scf/cost.js";
import type { KohnShamJob } from "../../scf/job.js";
import type { Setup } from "../../scf/setup.js";
import { meshedMethod, type MeshedMethod } from "../meshed-method.js";
import { prepareWithDefaults, withOwnCheckpoints } from "./default-potentials.js";
import { levelsProgram } from "./levels.js";
import { runKohnSham } from "./run.js";
import type { kohnShamSchema } from "./tables.js";

function describe({ job, kgrid, kpoints, operations, discretisation }: Setup): string[] {
  const grid = job.model.klist ? "listed" : `${kgrid.join(" x ")}${job.model.kgrid ? "" : " (chosen)"}`;
  const sampling = `${grid}, ${kpoints.length} irreducible under ${operations.length} symmetry operation(s)`;
  return [
    discretisation.description,
    ...(job.model.structure.periodic.includes(true) ? [`k-points: ${sampling}.`] : []),
  ];
}

const run: typeof runKohnSham = (setup, rank, ...rest) =>
  runKohnSham(setup, withOwnCheckpoints(rank, setup.job), ...rest);

export const kohnSham: MeshedMethod<KohnShamJob, typeof kohnShamSchema> = meshedMethod({
  name: "kohn-sham",
  deck: async () => (await import("./deck.js")).kohnShamDeck,
  prepare: prepareWithDefaults,
  checkCost,
  describe,
  run,
  programs: [levelsProgram],
  states: async () => (await import("./states.js")).kohnShamStates,
});
