// Long-lived worker threads. The calling thread is rank 0 and works too, so that one thread needs no worker at all.

import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { BackendChoice } from "../linalg/dense.js";
import { abort, Aborted, sharedState, threadCommunicator, type SharedState } from "../parallel/threads.js";
import { NO_CHECKPOINTS, type Team } from "../solvers/method.js";

/** What a worker is sent. It answers with the error that stopped it, or with nothing. */
export interface Assignment {
  readonly program: string;
  readonly input: unknown;
  readonly shared: SharedState;
  readonly rank: number;
}

/** So many boot while the input is still being read; the rest wait until the job is known to need them. */
const EARLY_WORKERS = 3;

export function startTeam(threads = availableParallelism(), backend: BackendChoice = "auto"): Team {
  const members: { worker: Worker; ready: Promise<unknown> }[] = [];
  const hire = (count: number): void => {
    while (members.length < count) {
      const worker = new Worker(new URL("../../dist/cli/worker.js", import.meta.url), {
        workerData: backend,
        execArgv: [],
      });
      const ready = once(worker, "message");
      ready.catch(() => undefined); // It matters only to a job that needs this worker.
      members.push({ worker, ready });
    }
  };
  hire(Math.min(threads - 1, EARLY_WORKERS));

  return {
    size: threads,
    async run(size, program, input, report) {
      hire(size - 1);
      const crew = members.slice(0, size - 1);
      // Once at work this thread sees no events, so a worker that cannot boot must fail before then.
      await Promise.all(crew.map(({ ready }) => ready));
      const shared = sharedState(size);
      const answers = crew.map(({ worker }, i) => {
        worker.postMessage({ program: program.name, input, shared, rank: i + 1 } satisfies Assignment);
        return once(worker, "message");
      });
      try {
        const output = program.run(input, {
          communicator: threadCommunicator(shared, 0),
          report,
          checkpoints: NO_CHECKPOINTS,
        });
        await Promise.all(answers);
        return output;
      } catch (error) {
        abort(shared);
        if (!(error instanceof Aborted)) throw error;
        const [failure] = (await Promise.all(answers)).flat().filter(Boolean);
        throw Object.assign(new Error(), failure);
      }
    },
    close: async () => void (await Promise.all(members.splice(0).map(({ worker }) => worker.terminate()))),
  };
}
