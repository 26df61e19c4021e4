// The entry of a worker thread: it runs the same program as rank 0, in silence.

import { parentPort, workerData } from "node:worker_threads";
import { useBackend } from "../linalg/dense.js";
import { abort, Aborted, threadCommunicator } from "../parallel/threads.js";
import { NO_CHECKPOINTS } from "../solvers/method.js";
import { PROGRAMS } from "./methods.js";
import type { Assignment } from "./team.js";

useBackend(workerData);
parentPort?.on("message", async ({ program, input, shared, rank }: Assignment) => {
  try {
    const communicator = threadCommunicator(shared, rank);
    (await PROGRAMS[program]()).run(input as never, {
      communicator,
      report: () => undefined,
      checkpoints: NO_CHECKPOINTS,
    });
    parentPort?.postMessage(undefined);
  } catch (error) {
    abort(shared);
    const { name, message, stack } = error as Error;
    parentPort?.postMessage(error instanceof Aborted ? undefined : { name, message, stack });
  }
});
parentPort?.postMessage("ready");
