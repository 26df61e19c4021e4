// The threads of one process. The calling thread is the first and works too, so that one thread needs no worker at all.

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { isBundled, packageFile } from "../files.js";
import type { BackendChoice } from "../linalg/dense.js";
import type { Cluster, Failure } from "../parallel/cluster.js";
import type { Communicator } from "../parallel/communicator.js";
import { abort, Aborted, sharedState, throwIfAborted } from "../parallel/threads.js";
import { connect, type Assignment, type Work } from "./assignment.js";
import { tuneEngine } from "./engine.js";
import { onPulse, pulse } from "./pulse.js";

const WORKER_ENTRY = packageFile(isBundled ? "bin/femdft.js" : "dist/cli/worker.js");

/** So many boot while the input is still being read; the rest wait until the job is known to need them. */
const EARLY_WORKERS = 3;

interface Member {
  readonly worker: Worker;
  /** Settles once it has booted, and again after each assignment. */
  answer: Promise<Failure | undefined>;
}

function nextAnswer(worker: Worker): Member["answer"] {
  const answer = once(worker, "message").then(([failure]) => failure);
  answer.catch(() => undefined); // It matters only to a job that needs this worker.
  return answer;
}

export class Crew {
  private readonly members: Member[] = [];

  constructor(
    threads: number,
    private readonly backend: BackendChoice,
    private readonly cluster?: Cluster,
  ) {
    // As it loads, OpenBLAS would start a spinning thread on each core, which our own threads need.
    process.env.OPENBLAS_NUM_THREADS ??= "1";
    this.hire(Math.min(threads - 1, EARLY_WORKERS));
  }

  private hire(count: number): Member[] {
    while (this.members.length < count) {
      const worker = new Worker(WORKER_ENTRY, { workerData: this.backend, execArgv: [] });
      this.members.push({ worker, answer: nextAnswer(worker) });
    }
    return this.members.slice(0, count);
  }

  private async assign(work: Work): Promise<Assignment> {
    if (!this.cluster) return { ...work, thread: 0, shared: sharedState(work.ranks) };
    const { process, processes, mpi } = this.cluster;
    const { placeRanks } = await import("../parallel/processes.js");
    const threads = placeRanks(work.ranks, processes).filter((place) => place.process === process).length;
    const { file, family } = mpi.library;
    return { ...work, thread: 0, shared: sharedState(threads), cluster: { file, family, process, processes } };
  }

  /** Does this process's share of the work, with `own` as the calling thread's. Gives nothing if it has no share. */
  async perform<Output>(work: Work, own: (communicator: Communicator) => Output): Promise<Output | undefined> {
    const assignment = await this.assign(work);
    const { shared } = assignment;
    if (shared.size === 0) return undefined;
    const communicator = await connect(assignment, this.cluster?.mpi, pulse);
    const members = this.hire(shared.size - 1);
    // Once at work this thread sees no events, so a worker that cannot boot must fail before then.
    await Promise.all(members.map(({ answer }) => answer));
    if (isBundled) tuneEngine(work.program);
    const ended = Promise.all(
      members.map(async (member, i) => {
        member.worker.postMessage({ ...assignment, thread: i + 1 } satisfies Assignment);
        const failure = await (member.answer = nextAnswer(member.worker));
        if (failure) throw Object.assign(new Error(), failure);
      }),
    );
    ended.catch(() => undefined); // This thread's own error comes first.

    let output: Output | undefined;
    const stopListening = onPulse(() => {
      throwIfAborted(shared);
      this.cluster?.checkForFailure();
    });
    try {
      output = own(communicator);
    } catch (error) {
      abort(shared);
      if (!(error instanceof Aborted)) throw error;
    } finally {
      stopListening();
    }
    await ended;
    return output;
  }

  /**
   * The workers wind down while this thread goes on. They are asked to, since terminating a thread in the middle of a
   * call through koffi aborts the whole process.
   */
  close(): void {
    for (const { worker } of this.members.splice(0)) worker.postMessage(undefined);
  }
}
