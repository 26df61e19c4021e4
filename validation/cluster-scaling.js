// What an SCF step hands to MPI, counted under mpirun, and the scaling that this predicts for docs/cluster.md.
// Run `node validation/cluster-scaling.js` after building, on a quiet machine.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../dist/index.js";
import { BIN, launch, LIBRARIES, mpirun, silicon } from "../test/support/launch.js";
import { printHeadings, printRow } from "./runs.js";

/** The assumed network, in seconds and in bytes per second. */
const [LATENCY, BANDWIDTH] = [2e-6, 1e10];
const PREDICTED_KPOINTS = 1000;
const [FEW_STEPS, MORE_STEPS] = [3, 7];

const folder = mkdtempSync(join(tmpdir(), "femdft-"));

/** With a tolerance that it cannot meet, it takes exactly this many steps. */
function deckOf(kpoints, steps) {
  const more = `[solver]\nsymmetry = false\ntolerance = 1e-11\nmax-steps = ${steps}`;
  writeFileSync(join(folder, "deck.toml"), silicon({ kpoints, accuracy: "standard", more }));
  return join(folder, "deck.toml");
}

async function underMpi(deck) {
  const args = [process.execPath, BIN, "run", deck, "--out", join(folder, "out"), "--threads", "1", "--json"];
  const { out, err } = await launch([...mpirun(LIBRARIES[0], 2), ...args]);
  if (!out) throw new Error(err);
  return JSON.parse(out);
}

/** Differences between a shorter and a longer run leave out what is done only once. */
async function measure(kpoints) {
  const [few, more] = [await underMpi(deckOf(kpoints, FEW_STEPS)), await underMpi(deckOf(kpoints, MORE_STEPS))];
  const perStep = (key) => (more.run.mpi[key] - few.run.mpi[key]) / (MORE_STEPS - FEW_STEPS);
  let seconds = Infinity;
  for (let repeat = 0; repeat < 3; repeat++) {
    const clocks = [];
    const onProgress = ({ kind }) => kind === "scf" && clocks.push(process.cpuUsage().user / 1e6);
    await run(deckOf(kpoints, MORE_STEPS), { threads: 1, onProgress });
    seconds = Math.min(seconds, (clocks.at(-1) - clocks[0]) / (clocks.length - 1));
  }
  const { irreducibleKpoints, mesh } = more.settings;
  const grid = mesh.quadraturePoints.join(" × ");
  return { kpoints: irreducibleKpoints, grid, messages: perStep("messages"), bytes: perStep("bytes"), seconds };
}

const [small, large] = [await measure([3, 1, 1]), await measure([3, 3, 3])];
rmSync(folder, { recursive: true });

const slope = (key) => (large[key] - small[key]) / (large.kpoints - small.kpoints);
const at = (key, kpoints) => small[key] + slope(key) * (kpoints - small.kpoints);

/** A sum over P ranks takes 2 log2(P) latencies and moves its bytes twice (Rabenseifner, 2004). */
function predict(ranks) {
  const messages = at("messages", PREDICTED_KPOINTS) * 2 * Math.log2(ranks) * LATENCY;
  const network = messages + (2 * (1 - 1 / ranks) * at("bytes", PREDICTED_KPOINTS)) / BANDWIDTH;
  const own = Math.ceil(PREDICTED_KPOINTS / ranks);
  return { network, total: network + Math.max(at("seconds", own), own * slope("seconds")) };
}

const whole = (value) => Math.round(value).toLocaleString("en");
const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;
function printTable(headings, rows) {
  printHeadings(...headings);
  for (const row of rows) printRow(...row);
  console.log();
}

printTable(
  ["k-points", "grid", "messages per step", "bytes per step"],
  [small, large].map(({ kpoints, grid, messages, bytes }) => [kpoints, grid, messages, whole(bytes)]),
);
printTable(
  ["ranks", "predicted speed-up", "predicted efficiency", "predicted share in the network"],
  [10, 100, 1000].map((ranks) => {
    const { network, total } = predict(ranks);
    const speedUp = predict(1).total / total;
    return [whole(ranks), whole(speedUp), percent(speedUp / ranks), percent(network / total, 2)];
  }),
);
