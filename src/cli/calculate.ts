// From a deck to its outcome: the steps that the command and the library share.

import { InputError } from "../errors.js";
import type { Deck } from "../io/deck/schema.js";
import type { Job } from "../solvers/job.js";
import type { Outcome, Refinement } from "../solvers/result.js";
import type * as Solver from "../solvers/solve.js";
import { startTeam } from "../solvers/team.js";
import type { RunOptions } from "./options.js";
import { VERSION } from "./version.js";

type SolveOptions = Parameters<typeof Solver.solve>[1];

async function calculate<T extends { readonly outcome: Outcome }>(
  deck: string | Deck,
  { out, threads, accuracy, backend, onProgress }: RunOptions,
  work: (solver: typeof Solver, job: Job, options: SolveOptions) => Promise<T>,
): Promise<T> {
  const start = performance.now();
  // The workers boot while this thread loads the rest and reads the deck.
  const team = startTeam(threads, backend);
  try {
    const [{ readDeck }, { prepareFolder }, { flagNonFinite }, solver] = await Promise.all([
      import("../io/deck/read.js"),
      import("../io/output-folder.js"),
      import("../io/result-json.js"),
      import("../solvers/solve.js"),
    ]);
    const asked = await readDeck(deck);
    const job = accuracy && "accuracy" in asked ? { ...asked, accuracy } : asked;
    if (out !== undefined) prepareFolder(out);
    const done = await work(solver, job, { team, backend, report: (progress) => onProgress?.(progress) });
    const { result, fields } = flagNonFinite(done.outcome);
    const run = result.run && { ...result.run, version: VERSION, seconds: (performance.now() - start) / 1000 };
    return { ...done, outcome: { result: { ...result, run }, fields } };
  } finally {
    await team.close();
  }
}

export async function solveDeck(deck: string | Deck, options: RunOptions): Promise<Outcome> {
  const done = await calculate(deck, options, async ({ solve }, job, how) => ({ outcome: await solve(job, how) }));
  return done.outcome;
}

/** Refines the mesh until the error per atom is under `target`. A study that falls short has not converged. */
export function convergeDeck(
  deck: string,
  target: number,
  options: RunOptions,
): Promise<{ rows: readonly Refinement[]; outcome: Outcome }> {
  return calculate(deck, options, async ({ converge }, job, how) => {
    if (job.method !== "kohn-sham") {
      throw new InputError(`${deck}: method = "${job.method}" has no mesh to refine. Use "femdft run".`);
    }
    if (job.task !== "energy") {
      how.report({ kind: "note", text: `The study keeps the deck's structure, and leaves out task = "${job.task}".` });
    }
    const { rows, met, outcome } = await converge({ ...job, task: "energy" }, target, how);
    if (met) return { rows, outcome };
    const warning = `The study ended short of its target, ${target.toExponential(1)} Ha per atom. Try a looser target.`;
    const result = { ...outcome.result, converged: false, warnings: [...outcome.result.warnings, warning] };
    return { rows, outcome: { ...outcome, result } };
  });
}
