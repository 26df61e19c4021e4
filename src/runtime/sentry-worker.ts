// The entry of the thread that answers the roll call. It says when it has booted, and is then sent the call, if any.

import { writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { openMpiLibrary } from "../parallel/mpi-library.js";
import { Mpi } from "../parallel/mpi.js";
import { answerRollCall, type RollCall } from "../parallel/roll-call.js";
import type { SentryData } from "./sentry.js";

const { file, family }: SentryData = workerData;
const mpi = new Mpi(openMpiLibrary(file, family));

function giveUp(message?: string): void {
  // A worker's own stream would wait for the first thread.
  if (message) writeSync(2, `femdft: ${message}\n`);
  mpi.abort(1, true);
}

parentPort?.once("message", (call?: RollCall) => call && answerRollCall(mpi, call, giveUp));
parentPort?.postMessage(undefined);
