// What Kohn-Sham and orbital-free DFT share: a job on atoms is set up on a mesh, costed, and run on the pool.

import type { z } from "zod/v3";
import type { Accuracy } from "../discretisation/accuracy.js";
import { resourcesOf, type Resources } from "../discretisation/memory.js";
import { isGeneral } from "../discretisation/mesh-request.js";
import type { Meshing } from "../discretisation/meshing.js";
import type { Reuse } from "../discretisation/reuse.js";
import type { Program, Rank, RankPool } from "../parallel/rank.js";
import type { Reporter } from "../progress.js";
import type { Outcome } from "../report/result.js";
import type { MeshedJob, Method, Plan } from "./method.js";
import type { RelaxSettings } from "../scf/job.js";

type Run<Setup, State> = (setup: Setup, rank: Rank, meshing?: Meshing, reuse?: Reuse<State>) => Outcome;

/** What every rank is given. */
interface Input<Setup, State> {
  readonly setup: Setup;
  readonly reuse?: Reuse<State>;
}

interface Parts<Job extends MeshedJob, Setup, State, Schema extends z.ZodTypeAny> extends Pick<
  Method<Job, Schema>,
  "deck" | "presentation" | "states"
> {
  readonly name: Job["method"];
  /** All that is decided before the ranks start, as a plain value. */
  prepare(
    job: Job,
    accuracy: Accuracy | undefined,
    resources: Resources,
    meshing?: Meshing,
    reuse?: Reuse<State>,
  ): Setup | Promise<Setup>;
  /** Throws if the job does not fit. */
  checkCost(setup: Setup): Pick<Plan, "ranks" | "bytes">;
  describe(setup: Setup): string[];
  readonly run: Run<Setup, State>;
  /** Any others that its ranks run. */
  readonly programs?: readonly Program<never, unknown>[];
  /** Takes the place of `run` on NURBS and Lagrange elements. */
  runOnElements?(): Promise<Run<Setup, State>>;
}

export interface MeshedMethod<Job, Schema extends z.ZodTypeAny> extends Method<Job, Schema> {
  /** `accuracy` overrides the job's level. */
  solveTo(accuracy: Accuracy | undefined, job: Job, pool: RankPool, report: Reporter, reuse?: Reuse): Promise<Outcome>;
}

/** Nothing of NURBS and Lagrange elements is loaded for B-splines. */
const elementMeshing = async (): Promise<Meshing> => (await import("../discretisation/elements/meshing.js")).GENERAL;

export function meshedMethod<
  Job extends MeshedJob & { readonly relax: RelaxSettings },
  Setup extends Pick<Plan, "warnings"> & { readonly job: Job },
  State extends { readonly setup: Setup },
  Schema extends z.ZodTypeAny,
>(parts: Parts<Job, Setup, State, Schema>): MeshedMethod<Job, Schema> {
  async function program(name: string): Promise<Program<Input<Setup, State>, Outcome>> {
    if (name === parts.name) return { name, run: ({ setup, reuse }, rank) => parts.run(setup, rank, undefined, reuse) };
    const [meshing, run = parts.run] = await Promise.all([elementMeshing(), parts.runOnElements?.()]);
    return { name, run: ({ setup }, rank) => run(setup, rank, meshing) };
  }

  async function prepare(
    job: Job,
    resources: Resources,
    accuracy?: Accuracy,
    reuse?: Reuse<State>,
  ): Promise<{ setup: Setup; plan: Plan }> {
    const meshing = isGeneral(job.mesh) ? await elementMeshing() : undefined;
    const setup = await parts.prepare(job, accuracy, resources, meshing, reuse);
    return { setup, plan: { ...parts.checkCost(setup), notes: parts.describe(setup), warnings: setup.warnings } };
  }

  const solveTo: MeshedMethod<Job, Schema>["solveTo"] = async (accuracy, job, pool, report, asked) => {
    const start = asked?.start as State | undefined;
    const reuse =
      asked && !isGeneral(job.mesh)
        ? { ...asked, start: start?.setup.job.method === job.method ? start : undefined }
        : undefined;
    const { setup, plan } = await prepare(job, resourcesOf(pool), accuracy, reuse);
    pool.reserve?.(plan.bytes);
    for (const text of plan.notes) report({ kind: "note", text });
    for (const text of plan.warnings) report({ kind: "warning", text });
    const name = isGeneral(job.mesh) ? `${parts.name}/elements` : parts.name;
    return {
      ...(await pool.run(plan.ranks, await program(name), { setup, reuse }, report)),
      start: job.model.structure,
    };
  };

  return {
    deck: parts.deck,
    presentation: parts.presentation,
    states: parts.states,
    program: async (name) => parts.programs?.find((other) => other.name === name) ?? program(name),
    plan: async (job, ranks) => (await prepare(job, resourcesOf({ size: ranks }))).plan,
    solve: (...given) => solveTo(undefined, ...given),
    solveTo,
    async converge(job, target, pool, report) {
      if (job.task !== "energy") {
        report({ kind: "note", text: `The study keeps the deck's structure, and leaves out task = "${job.task}".` });
      }
      const { converge } = await import("./converge.js");
      return converge(job, target, report, (mesh, accuracy, once) =>
        solveTo(
          accuracy,
          { ...job, task: "energy", study: undefined, relax: { ...job.relax, first: undefined }, mesh },
          pool,
          once,
        ),
      );
    },
  };
}
