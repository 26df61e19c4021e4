// method = "kohn-sham"

import type { Accuracy } from "../accuracy.js";
import { describeMesh } from "../choose-mesh.js";
import type { KohnShamJob } from "../job.js";
import { roomOf } from "../memory.js";
import type { Method, Program, Team } from "../method.js";
import type { Outcome, Reporter } from "../result.js";
import { checkCost } from "./cost.js";
import { runKohnSham } from "./run.js";
import { prepare, type Setup } from "./setup.js";

export const kohnShamProgram: Program<Setup, Outcome> = { name: "kohn-sham", run: runKohnSham };

function describe({ job, kgrid, kpoints, operations, discretisation }: Setup): string[] {
  const grid = job.model.klist ? "listed" : `${kgrid.join(" x ")}${job.model.kgrid ? "" : " (chosen)"}`;
  const sampling = `${grid}, ${kpoints.length} irreducible under ${operations.length} symmetry operation(s)`;
  return [
    describeMesh(discretisation),
    ...(job.model.structure.periodic.includes(true) ? [`k-points: ${sampling}.`] : []),
  ];
}

/** `accuracy` overrides the job's level. */
export async function solveKohnSham(
  job: KohnShamJob,
  team: Team,
  report: Reporter,
  accuracy?: Accuracy,
): Promise<Outcome> {
  const setup = await prepare(job, accuracy, roomOf(team));
  const { ranks } = checkCost(setup);
  for (const text of describe(setup)) report({ kind: "note", text });
  return team.run(ranks, kohnShamProgram, setup, report);
}

export const kohnSham: Method<KohnShamJob> = {
  async plan(job, ranks) {
    const setup = await prepare(job, undefined, roomOf({ size: ranks }));
    return { notes: describe(setup), warnings: setup.warnings, ...checkCost(setup) };
  },
  solve: solveKohnSham,
};
