// From a deck to its outcome: the steps that the command and the library share.

import { InputError } from "../errors.js";
import type { Deck } from "../io/deck/schema.js";
import type { Cluster } from "../parallel/cluster.js";
import type { Study } from "../report/curves.js";
import type { Job } from "../solvers/job.js";
import type { Team } from "../solvers/method.js";
import type { Outcome, Refinement, Reporter } from "../solvers/result.js";
import { methodFor } from "./methods.js";
import type { RunOptions } from "./options.js";
import { pulse, pulseOnProducts } from "./pulse.js";
import type { RunFolder } from "./run-folder.js";
import { startTeam } from "./team.js";
import { VERSION } from "./version.js";

/** What the caller, the command or the library, adds to a run. */
export interface Host {
  readonly cluster?: Cluster;
  /** Called when the input has been read, before any computing. */
  begin?(job: Job, folder?: RunFolder): void;
  /** Called with the answer, while the output folder is still locked. */
  deliver?(outcome: Outcome, study?: Study): Promise<void>;
}

function describeCluster({ mpi, processes }: Cluster): Pick<NonNullable<Outcome["result"]["run"]>, "mpi"> {
  return { mpi: { library: mpi.library.family, processes, ...mpi.traffic } };
}

async function calculate(
  deck: string | Deck,
  { out, threads, accuracy, backend, restart = false, onProgress }: RunOptions,
  { cluster, begin, deliver }: Host,
  work: (job: Job, team: Team, report: Reporter) => Promise<{ outcome: Outcome; study?: Study }>,
): Promise<Outcome> {
  const start = performance.now();
  // The workers boot while this thread loads the rest and reads the deck.
  const team = startTeam(threads, backend, cluster);
  const report: Reporter = (progress) => {
    onProgress?.(progress);
    pulse();
  };
  let folder: RunFolder | undefined;
  try {
    const [{ readDeck }, { openRunFolder }, { flagNonFinite }, { useBackend }] = await Promise.all([
      import("../io/deck/read.js"),
      import("./run-folder.js"),
      import("../io/result-json.js"),
      import("../linalg/dense.js"),
    ]);
    const asked = await readDeck(deck);
    const job = accuracy && "accuracy" in asked ? { ...asked, accuracy } : asked;
    if (out !== undefined) folder = await openRunFolder(out, job, restart, report);
    const kernels = useBackend(backend ?? "auto");
    pulseOnProducts(kernels);
    begin?.(job, folder);

    let ranksUsed = 1;
    const runProgram: Team["run"] = (ranks, program, input, report) => {
      ranksUsed = Math.max(ranksUsed, Math.min(ranks, team.size));
      return team.run(ranks, program, input, report, folder?.checkpoints());
    };
    const done = await work(job, { ...team, run: runProgram }, report);
    await team.close();

    const seconds = (performance.now() - start) / 1000;
    const run = {
      version: VERSION,
      backend: kernels.name,
      threads: ranksUsed,
      seconds,
      ...(cluster && describeCluster(cluster)),
    };
    const { result, fields } = flagNonFinite(done.outcome);
    const outcome = { ...done.outcome, fields, result: { ...result, run } };
    folder?.requireLock();
    await deliver?.(outcome, done.study);
    return outcome;
  } finally {
    await team.close();
    folder?.close(false);
  }
}

export const solveDeck = (deck: string | Deck, options: RunOptions, host: Host = {}): Promise<Outcome> =>
  calculate(deck, options, host, async (job, team, report) => ({
    outcome: await (await methodFor(job)).solve(job, team, report),
  }));

async function refine(
  deck: string,
  job: Job,
  target: number,
  team: Team,
  report: Reporter,
): Promise<{ rows: Refinement[]; met: boolean; outcome: Outcome }> {
  if (job.method === "schrodinger" || job.method === "poisson") {
    return (await import("../solvers/model-problem/method.js")).converge(job, target, team, report);
  }
  if (job.method !== "kohn-sham" && job.method !== "orbital-free") {
    throw new InputError(`${deck}: method = "${job.method}" has no mesh to refine. Use "femdft run".`);
  }
  if (job.task !== "energy") {
    report({ kind: "note", text: `The study keeps the deck's structure, and leaves out task = "${job.task}".` });
  }
  return (await import("../solvers/converge.js")).converge({ ...job, task: "energy" }, target, team, report);
}

/** Refines the mesh until the error per atom is under `target`. A study that falls short has not converged. */
export function convergeDeck(deck: string, target: number, options: RunOptions, host: Host = {}): Promise<Outcome> {
  return calculate(deck, options, host, async (job, team, report) => {
    const { rows, met, outcome } = await refine(deck, job, target, team, report);
    const study = { rows, target };
    if (met) return { study, outcome };
    const warning = `The study ended short of its target, ${target.toExponential(1)} Ha per atom. Try a looser target.`;
    const result = { ...outcome.result, converged: false, warnings: [...outcome.result.warnings, warning] };
    return { study, outcome: { ...outcome, result } };
  });
}
