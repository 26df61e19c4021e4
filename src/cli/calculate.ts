// From a deck to its outcome: the steps that the command and the library share.

import { InputError } from "../errors.js";
import type { Deck } from "../io/deck/schema.js";
import type { Job } from "../solvers/job.js";
import type { Team } from "../solvers/method.js";
import type { Outcome, Refinement, Reporter } from "../solvers/result.js";
import { methodFor } from "./methods.js";
import { startTeam } from "./team.js";
import type { RunOptions } from "./options.js";
import { VERSION } from "./version.js";

async function calculate<T extends { readonly outcome: Outcome }>(
  deck: string | Deck,
  { out, threads, accuracy, backend, onProgress }: RunOptions,
  work: (job: Job, team: Team, report: Reporter) => Promise<T>,
): Promise<T> {
  const start = performance.now();
  // The workers boot while this thread loads the rest and reads the deck.
  const team = startTeam(threads, backend);
  try {
    const [{ readDeck }, { prepareFolder }, { flagNonFinite }, { useBackend }] = await Promise.all([
      import("../io/deck/read.js"),
      import("../io/output-folder.js"),
      import("../io/result-json.js"),
      import("../linalg/dense.js"),
    ]);
    const asked = await readDeck(deck);
    const job = accuracy && "accuracy" in asked ? { ...asked, accuracy } : asked;
    if (out !== undefined) prepareFolder(out);
    const { name } = useBackend(backend ?? "auto");
    const done = await work(job, team, (progress) => onProgress?.(progress));
    const { result } = flagNonFinite(done.outcome);
    const run = { version: VERSION, backend: name, threads: team.size, seconds: (performance.now() - start) / 1000 };
    return { ...done, outcome: { ...done.outcome, result: { ...result, run } } };
  } finally {
    await team.close();
  }
}

export async function solveDeck(deck: string | Deck, options: RunOptions): Promise<Outcome> {
  const done = await calculate(deck, options, async (job, team, report) => ({
    outcome: await (await methodFor(job)).solve(job, team, report),
  }));
  return done.outcome;
}

/** Refines the mesh until the error per atom is under `target`. A study that falls short has not converged. */
export function convergeDeck(
  deck: string,
  target: number,
  options: RunOptions,
): Promise<{ rows: readonly Refinement[]; outcome: Outcome }> {
  return calculate(deck, options, async (job, team, report) => {
    if (job.method !== "kohn-sham") {
      throw new InputError(`${deck}: method = "${job.method}" has no mesh to refine. Use "femdft run".`);
    }
    if (job.task !== "energy") {
      report({ kind: "note", text: `The study keeps the deck's structure, and leaves out task = "${job.task}".` });
    }
    const { converge } = await import("../solvers/kohn-sham/converge.js");
    const { rows, met, outcome } = await converge({ ...job, task: "energy" }, target, team, report);
    if (met) return { rows, outcome };
    const warning = `The study ended short of its target, ${target.toExponential(1)} Ha per atom. Try a looser target.`;
    const result = { ...outcome.result, converged: false, warnings: [...outcome.result.warnings, warning] };
    return { rows, outcome: { ...outcome, result } };
  });
}
