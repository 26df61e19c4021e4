// method = "orbital-free"

import type { Accuracy } from "../accuracy.js";
import { describeMesh } from "../choose-mesh.js";
import { roomOf } from "../memory.js";
import type { Method, Program, Team } from "../method.js";
import type { Outcome, Reporter } from "../result.js";
import type { OrbitalFreeJob } from "./job.js";
import { runOrbitalFree } from "./run.js";
import { checkCost, prepare, type Setup } from "./setup.js";

export const orbitalFreeProgram: Program<Setup, Outcome> = { name: "orbital-free", run: runOrbitalFree };

/** `accuracy` overrides the job's level. */
export async function solveOrbitalFree(
  job: OrbitalFreeJob,
  team: Team,
  report: Reporter,
  accuracy?: Accuracy,
): Promise<Outcome> {
  const setup = prepare(job, accuracy, roomOf(team));
  const { ranks } = checkCost(setup);
  report({ kind: "note", text: describeMesh(setup.discretisation) });
  return team.run(ranks, orbitalFreeProgram, setup, report);
}

export const orbitalFree: Method<OrbitalFreeJob> = {
  async plan(job, ranks) {
    const setup = prepare(job, undefined, roomOf({ size: ranks }));
    return { notes: [describeMesh(setup.discretisation)], warnings: setup.warnings, ...checkCost(setup) };
  },
  solve: solveOrbitalFree,
};
