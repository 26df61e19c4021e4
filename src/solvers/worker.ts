// The entry of a worker thread: it runs the same program as rank 0, in silence.

import { parentPort, workerData } from "node:worker_threads";
import { useBackend } from "../linalg/dense.js";
import { abort, Aborted, threadCommunicator } from "../parallel/threads.js";
import { runKohnSham } from "./kohn-sham/run.js";
import type { Setup } from "./kohn-sham/setup.js";
import type { Assignment } from "./team.js";

useBackend(workerData);
parentPort?.on("message", ({ input, shared, rank }: Assignment<Setup>) => {
  try {
    runKohnSham(input, threadCommunicator(shared, rank), () => undefined);
    parentPort?.postMessage(undefined);
  } catch (error) {
    abort(shared);
    const { name, message, stack } = error as Error;
    parentPort?.postMessage(error instanceof Aborted ? undefined : { name, message, stack });
  }
});
parentPort?.postMessage("ready");
