// The communicator on real threads, from the built project.

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { expect, it } from "vitest";
import { ALONE } from "../../src/parallel/communicator.js";
import { sharedState } from "../../src/parallel/threads.js";
import { exercise } from "./exercise.js";

/** Runs the code on each thread, and gives what each one threw. */
function onThreads(size, code) {
  const source = `
    import { parentPort, workerData } from "node:worker_threads";
    import { abort, threadCommunicator } from "${new URL("../../dist/parallel/threads.js", import.meta.url)}";
    import { exercise } from "${new URL("exercise.js", import.meta.url)}";
    const communicator = threadCommunicator(workerData.shared, workerData.rank);
    try {
      ${code};
      parentPort.postMessage("done");
    } catch (error) {
      abort(workerData.shared);
      parentPort.postMessage(error.message || error.constructor.name);
    }`;
  const [shared, url] = [sharedState(size), new URL(`data:text/javascript,${encodeURIComponent(source)}`)];
  const start = async (rank) => (await once(new Worker(url, { workerData: { shared, rank } }), "message"))[0];
  return Promise.all([...Array(size).keys()].map(start));
}

it("sums, exchanges and splits alone", () => {
  exercise(ALONE);
  expect(ALONE.split(7)).toMatchObject({ rank: 0, size: 1 });
});

it.each([2, 5])("sums, exchanges and splits on %i threads", async (size) => {
  expect(await onThreads(size, "exercise(communicator)")).toEqual(Array(size).fill("done"));
});

it("releases the threads that wait, in any group, for one that failed", async () => {
  const code = `
    const part = communicator.split(communicator.rank % 2);
    if (communicator.rank === 2) throw new Error("Broken.");
    part.sum(new Float64Array(1));
    communicator.sum(new Float64Array(1))`;
  expect(await onThreads(3, code)).toEqual(["Aborted", "Aborted", "Broken."]);
});

it("names an exchange whose two ends differ in length", async () => {
  const code = "communicator.exchange(...[2, 3].map((n) => [new Float64Array(n), new Float64Array(n)]))";
  expect((await onThreads(2, code)).join()).toContain("sent 2 numbers to a place for 3");
});
