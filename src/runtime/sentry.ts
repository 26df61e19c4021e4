// Starts the thread that answers the roll call (parallel/roll-call.ts), in a job on several machines.

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { InputError } from "../errors.js";
import { isBundled, packageFile } from "../files.js";
import type { Cluster } from "../parallel/cluster.js";
import type { MpiFamily } from "../parallel/launcher.js";
import { newRollCall, type RollCall } from "../parallel/roll-call.js";
import { allowedWorkers } from "./process-limits.js";

const ENTRY = packageFile(isBundled ? "bin/femdft.js" : "dist/runtime/sentry-worker.js");
const DEFAULT_SECONDS = 60;

export interface SentryData {
  readonly file: string;
  readonly family: MpiFamily;
}

/** How many seconds a machine may be silent for. */
export function hostTimeout(given = process.env.FEMDFT_HOST_TIMEOUT): number {
  if (given?.toLowerCase() === "none") return Infinity;
  const seconds = given ? Number(given) : DEFAULT_SECONDS;
  if (seconds >= 1) return seconds;
  throw new InputError(`FEMDFT_HOST_TIMEOUT is "${given}". Give a number of seconds, at least 1, or "none".`);
}

/** Undefined if the system's limits leave no room for it. */
async function boot(workerData: SentryData): Promise<Worker | undefined> {
  try {
    const worker = allowedWorkers() > 0 ? new Worker(ENTRY, { workerData, execArgv: [] }) : undefined;
    if (worker) await once(worker, "message");
    return worker;
  } catch {
    return undefined;
  }
}

/** Every process calls it, and the leader's `timeout` counts. Returns false if it is wanted and cannot be had. */
export async function postSentry(cluster: Cluster, timeout: number): Promise<boolean> {
  if (cluster.machines === 1) return true;
  const [seconds] = cluster.gather(timeout);
  if (seconds === Infinity) return true;
  const { file, family } = cluster.mpi.library;
  const worker = cluster.isThreadSafe ? await boot({ file, family }) : undefined;
  // A process without one would be taken for lost.
  const isEverywhere = !cluster.gather(worker ? 1 : 0).includes(0);
  if (isEverywhere) cluster.rollCall = newRollCall(cluster.process, cluster.hosts, seconds);
  worker?.postMessage(cluster.rollCall satisfies RollCall | undefined);
  worker?.unref();
  return isEverywhere;
}
