// What the bundle offers to bin/femdft.js: the command, and a worker thread's service.

import { workerData } from "node:worker_threads";
import type * as Main from "./main.js";

export const main: typeof Main.main = async (...args) => (await import("./main.js")).main(...args);

/** A rank's thread is given the name of its back end. */
export const serve = (): Promise<unknown> =>
  typeof workerData === "string" ? import("../runtime/worker.js") : import("../runtime/sentry-worker.js");
