// Started by mpirun: it exercises the communicator, or is `femdft run` with a solver that fails on chosen ranks.

import { ok } from "node:assert";
import { once } from "node:events";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { InputError } from "../../dist/errors.js";
import { eigen, gram, multiply, scaleColumns } from "../../dist/linalg/dense.js";
import { clone, zeros } from "../../dist/linalg/matrix.js";
import { addNoise } from "../../dist/linalg/random.js";
import { Cluster } from "../../dist/parallel/cluster.js";
import { findLaunch } from "../../dist/parallel/launcher.js";
import { openMpiLibrary } from "../../dist/parallel/mpi-library.js";
import { Mpi } from "../../dist/parallel/mpi.js";
import { placeRanks, processCommunicator } from "../../dist/parallel/processes.js";
import { sharedDense } from "../../dist/parallel/shared-dense.js";
import { sharedState, Thread } from "../../dist/parallel/threads.js";
import { exercise } from "./exercise.js";

/** Five ranks on two processes, so that the processes differ. */
const PLACES = placeRanks(5, 2);

/** Real and complex matrices whose orders are no whole number of blocks, with ScaLAPACK and on a part that may not use it. */
function exerciseDense(communicator) {
  const [whole, part] = [communicator, communicator.split(communicator.rank % 2)].map(sharedDense);
  for (const complex of [false, true]) {
    const noise = zeros(205, 205, complex);
    addNoise(noise.data, 1, 3);
    const matrix = whole.multiply(noise, noise, "adjoint");
    const close = (a, b) => ok(a.every((value, i) => Math.abs(value - b[i]) < 1e-10));
    close(matrix.data, gram(noise, noise).data);
    for (const { values, vectors } of [communicator.eigen(matrix), part.eigen(matrix)]) {
      close(values, eigen(matrix).values);
      close(
        multiply(
          scaleColumns(clone(vectors), (j) => values[j]),
          vectors,
          "plain",
          "adjoint",
        ).data,
        matrix.data,
      );
    }
  }
}

function exerciseAt({ place, shared, file, family }) {
  const [mpi, thread] = [new Mpi(openMpiLibrary(file, family)), new Thread(shared, place.thread)];
  const communicator = processCommunicator({ place, mpi, thread, attend: () => undefined }, PLACES);
  exercise(communicator);
  exerciseDense(communicator);
}

async function exerciseAll() {
  const cluster = new Cluster(findLaunch(), 3, 1);
  const places = PLACES.filter(({ process }) => process === cluster.process);
  const { file, family } = cluster.mpi.library;
  const common = { file, family, shared: sharedState(places.length) };
  const start = (place) => once(new Worker(new URL(import.meta.url), { workerData: { ...common, place } }), "exit");
  await Promise.all(places.map(start));
  cluster.leave();
  console.log(`${family} passed`);
}

/** The given ranks fail while the others wait for them. Workers do not know this program, so they fail too. */
async function failOn(ranks, args) {
  const { radialAtom } = await import("../../dist/methods/radial-atom/method.js");
  const program = {
    name: "radial-atom",
    run(_, { communicator }) {
      if (ranks.includes(communicator.rank)) throw new InputError("It does not fit.");
      communicator.sum(new Float64Array(1));
    },
  };
  radialAtom.program = async () => program;
  radialAtom.solve = (_, pool, report) => pool.run(pool.size, program, undefined, report);
  process.exitCode = await (await import("../../dist/cli/main.js")).main(args);
}

const [mode, ...args] = process.argv.slice(2);
if (!isMainThread) exerciseAt(workerData);
else if (mode === "exercise") await exerciseAll();
else await failOn(JSON.parse(mode), args);
