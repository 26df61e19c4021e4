// method = "kohn-sham"

import { checkCost } from "../../scf/cost.js";
import type { KohnShamJob } from "../../scf/job.js";
import type { Setup } from "../../scf/setup.js";
import { meshedMethod, type MeshedMethod } from "../meshed-method.js";
import { prepareWithDefaults, withOwnCheckpoints } from "./default-potentials.js";
import { levelsProgram } from "./levels.js";
import { runKohnSham } from "./run.js";
import type { kohnShamSchema } from "./tables.js";
import { SPLINES } from "../../discretisation/tensor/meshing.js";
import { loweredSetup, repeatedSetup } from "../../scf/variants.js";
import { describeStudy, largestCell, studyCost, type Cost } from "../../tasks/study-cost.js";

function describe({ job, kgrid, kpoints, operations, discretisation }: Setup): string[] {
  const grid = job.model.klist ? "listed" : `${kgrid.join(" x ")}${job.model.kgrid ? "" : " (chosen)"}`;
  const sampling = job.model.convergesKpoints
    ? `refined until the energy stays; the memory is for ${kgrid.join(" x ")}`
    : `${grid}, ${kpoints.length} irreducible under ${operations.length} symmetry operation(s)`;
  return [
    discretisation.description,
    ...(job.model.structure.periodic.includes(true) ? [`k-points: ${sampling}.`] : []),
    ...(job.study ? describeStudy(job.study, job.model.structure) : []),
  ];
}

/** A study is taken to lose all the symmetry. */
function costOf(setup: Setup): Cost {
  const [{ study, model }, first] = [setup.job, checkCost(setup)];
  if (!study) return first;
  const supercell = largestCell(study, model.structure);
  const largest = supercell ? repeatedSetup(setup, SPLINES, model.structure, supercell) : setup;
  const heaviest = loweredSetup(largest, (operation) => operation === largest.operations[0]);
  const unlimited = { ...setup.resources, memory: Infinity };
  return studyCost(study, model.structure, first, checkCost({ ...heaviest, resources: unlimited }), setup.resources);
}

const run: typeof runKohnSham = (setup, rank, ...rest) =>
  runKohnSham(setup, withOwnCheckpoints(rank, setup.job), ...rest);

export const kohnSham: MeshedMethod<KohnShamJob, typeof kohnShamSchema> = meshedMethod({
  name: "kohn-sham",
  deck: async () => (await import("./deck.js")).kohnShamDeck,
  prepare: prepareWithDefaults,
  checkCost: costOf,
  describe,
  run,
  programs: [levelsProgram],
  states: async () => (await import("./states.js")).kohnShamStates,
});
