// Energy, forces and virial for one structure after another, as an outside driver asks for them. Each step is one run
// of the team, and each rank keeps its calculator from run to run.

import { InputError } from "../errors.js";
import { IDENTITY, matrix3, norm, product, subtract, type Matrix3 } from "../linalg/vector3.js";
import { sum } from "../linalg/vectors.js";
import type { Communicator } from "../parallel/communicator.js";
import { workingCell } from "../structure/cell.js";
import { periodicCount, type Structure } from "../structure/structure.js";
import type { Job, KohnShamJob } from "./job.js";
import { KohnShamCalculator } from "./kohn-sham/calculator.js";
import { checkCost } from "./kohn-sham/cost.js";
import { prepare, type Setup } from "./kohn-sham/setup.js";
import type { Program, Rank, Team } from "./method.js";
import type { Reporter } from "./result.js";
import type { Calculator, Evaluation } from "./tasks/calculator.js";

// A method joins with a member of each of these two types, and a case in each of the next three functions.
export type StepwiseJob = KohnShamJob;
type Start = { readonly method: "kohn-sham"; readonly setup: Setup };

export function requireStepwise(job: Job): asserts job is StepwiseJob {
  if (job.method === "kohn-sham") return;
  throw new InputError(`method = "${job.method}" cannot give forces to a driver. Use "kohn-sham".`);
}

/** With no symmetry, since the driver may move the atoms anywhere. */
async function startFor(job: StepwiseJob, structure: Structure, threads: number): Promise<[Start, ranks: number]> {
  const settings = { ...job.settings, symmetry: false };
  const setup = await prepare({ ...job, model: { ...job.model, structure }, settings, bands: undefined });
  return [{ method: job.method, setup }, checkCost(setup, threads).ranks];
}

function calculatorFor({ setup }: Start, { communicator, report }: Rank): Calculator {
  return new KohnShamCalculator(setup, communicator, report);
}

interface Step {
  /** Given when the calculator is to be made anew. */
  readonly start?: Start;
  readonly structure: Structure;
}

let kept: Calculator | undefined;
let current: Rank;

/** Each run has a communicator and a reporter of its own, and the calculator outlives them. */
function followingRank(): Rank {
  const communicator: Communicator = {
    rank: current.communicator.rank,
    size: current.communicator.size,
    sum: (values) => current.communicator.sum(values),
    exchange: (outgoing, incoming) => current.communicator.exchange(outgoing, incoming),
  };
  return { ...current, communicator, report: (progress) => current.report(progress) };
}

export const stepwiseProgram: Program<Step, Evaluation> = {
  name: "stepwise",
  run({ start, structure }, rank) {
    current = rank;
    if (start) kept = calculatorFor(start, followingRank());
    if (!kept) throw new Error("The first step came with no setup.");
    if (kept.adapt(structure)) rank.report({ kind: "note", text: "The structure has changed enough for a new mesh." });
    const { energy, forces, virial, converged } = kept.evaluate(structure);
    return { energy, forces, virial, converged };
  },
};

/** Projects on the span of the periodic vectors, which is all that a strain can act on. */
function periodicProjector(structure: Structure): Matrix3 {
  const open = workingCell(structure).slice(periodicCount(structure));
  return matrix3((i, j) => IDENTITY[i][j] - sum(open.map((normal) => normal[i] * normal[j])));
}

/** A mesh can follow a strain, but not a slab or a wire that turns. */
function hasTurned(from: Structure, to: Structure): boolean {
  const [before, after] = [from, to].map(periodicProjector);
  return before.some((row, i) => norm(subtract(row, after[i])) > 1e-9);
}

/** A thread has one calculator, so only one stepper can be in use at a time. */
export function stepper(job: StepwiseJob, team: Team, report: Reporter): (structure: Structure) => Promise<Evaluation> {
  let begun: { readonly structure: Structure; readonly ranks: number } | undefined;

  async function solve(structure: Structure): Promise<Evaluation> {
    if (begun && !hasTurned(begun.structure, structure)) {
      const warm = await team.run(begun.ranks, stepwiseProgram, { structure }, report);
      if (warm.converged) return warm;
      report({ kind: "note", text: "The step did not converge from the last solution, so it starts afresh." });
    }
    const [start, ranks] = await startFor(job, structure, team.size);
    if (!begun) for (const text of start.setup.warnings) report({ kind: "warning", text });
    begun = { structure, ranks };
    return team.run(ranks, stepwiseProgram, { start, structure }, report);
  }

  return async (structure) => {
    const { energy, forces, virial, converged } = await solve(structure);
    const projector = periodicProjector(structure);
    const isFinite = [energy, ...forces.flat(), ...virial.flat()].every(Number.isFinite);
    return { energy, forces, virial: product(projector, product(virial, projector)), converged: converged && isFinite };
  };
}
