// The work of a relaxation beside pw.x's BFGS, from one start to one largest force: node validation/relaxation.js [NAME...]
// With --alone, pw.x is left out. It fails if we need more force calls, or end in a higher minimum.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { runKohnSham } from "../dist/methods/kohn-sham/run.js";
import { readDeck } from "../dist/methods/read-deck.js";
import { ALONE } from "../dist/parallel/communicator.js";
import { NO_CHECKPOINTS } from "../dist/parallel/rank.js";
import { kinetic } from "../dist/physics/terms/kinetic.js";
import { prepare } from "../dist/scf/prepare.js";
import { espressoInput, fcc, inScratchFolder, printHeadings, printRow, runCommand, runEspresso } from "./runs.js";

/** In Ha/bohr. */
const FORCE_TOLERANCE = 2e-4;
const SMEARING = { kind: "fermi-dirac", width: "0.01 Ha" };
const ESPRESSO_SMEARING = "occupations='smearing' smearing='fd' degauss=0.02";

// prettier-ignore
const box = (a, b = a, c = a) => [[a, 0, 0], [0, b, 0], [0, 0, c]];

/** Moves each atom by up to 0.1 bohr along each axis, so that no symmetry shortens the way. */
const shaken = (atoms) =>
  atoms.map(([symbol, ...place], atom) => [
    symbol,
    ...place.map((x, axis) => x + 0.1 * Math.sin((3 * atom + axis + 1) ** 2)),
  ]);

const diamond = [[0, 0, 0], ...fcc(10.2)].flatMap((site) =>
  [0, 2.55].map((shift) => ["Si", ...site.map((x) => x + shift)]),
);

// prettier-ignore
const SYSTEMS = {
  molecule: {
    title: "SiH₃SH",
    structure: {
      cartesian: shaken([
        ["Si", 0, 0, 0], ["S", 0, 0, 4.1], ["H", 2.5, 0, 4.5],
        ["H", -2.65, 0, -0.9], ["H", 1.3, 2.3, -0.9], ["H", 1.3, -2.3, -0.9],
      ]),
    },
    espresso: { system: "ecutwfc=40", kpoints: "gamma", cell: box(18) },
  },
  slab: {
    title: "Si on four layers of Al(110)",
    structure: {
      cell: box(7.5, 5.3, 26),
      periodic: [true, true, false],
      cartesian: shaken([
        ["Al", 0, 0, 0], ["Al", 3.75, 2.65, 2.65], ["Al", 0, 0, 5.3], ["Al", 3.75, 2.65, 7.95], ["Si", 0, 0, 10],
      ]),
    },
    electrons: { kpoints: [2, 2, 1], smearing: SMEARING },
    espresso: { system: `ecutwfc=30 ${ESPRESSO_SMEARING}`, kpoints: "automatic\n2 2 1 0 0 0" },
  },
  defect: {
    title: "an Al-P pair in Si₈",
    structure: { cell: box(10.2), cartesian: shaken(diamond.with(0, ["Al", 0, 0, 0]).with(1, ["P", 2.55, 2.55, 2.55])) },
    electrons: { kpoints: [2, 1, 1], kshift: [0, 1, 1], "complete-kpoints": false },
    espresso: { system: "ecutwfc=30 nosym=.true.", kpoints: "automatic\n2 1 1 0 1 1" },
  },
};

/** The Hamiltonian applies the kinetic term once to each vector. */
let applications = 0;
const { operator } = kinetic;
kinetic.operator = (...parts) => {
  const apply = operator(...parts);
  return (input, output) => {
    applications += input.columns;
    apply(input, output);
  };
};

async function ours(job) {
  let [calls, steps] = [0, 0];
  const report = (progress) => {
    if (progress.kind !== "scf") return;
    steps++;
    if (progress.step === 1) calls++;
  };
  applications = 0;
  const { result } = runKohnSham(await prepare(job), { communicator: ALONE, report, checkpoints: NO_CHECKPOINTS });
  if (!result.converged) throw new Error(result.warnings.join(" "));
  return { calls, steps, applications, fall: result.relaxation[0].energy - result.energy.total };
}

const softFile = ({ symbol }) =>
  inScratchFolder((folder) => {
    runCommand(["pseudo", symbol, "--out", folder]);
    return readFileSync(join(folder, `${symbol}.upf`));
  });

function theirs({ model }, parts) {
  // The forces alone decide, as ours do. pw.x tightens conv_thr by up to 100 times as they fall.
  const control = `calculation='relax' nstep=200 etot_conv_thr=1 forc_conv_thr=${2 * FORCE_TOLERANCE}`;
  const input = espressoInput(model, { ...parts, control, electrons: "conv_thr=1e-7" });
  const { output } = runEspresso(model, [input], softFile);
  if (!output.includes("bfgs converged")) throw new Error("pw.x did not converge.");
  const energies = [...output.matchAll(/^!.*?(-\d+\.\d+) Ry/gm)].map(([, energy]) => energy / 2);
  return { calls: energies.length, steps: output.match(/iteration #/g).length, fall: energies[0] - energies.at(-1) };
}

const { values, positionals } = parseArgs({ options: { alone: { type: "boolean" } }, allowPositionals: true });
printHeadings("system", "code", "force calls", "SCF steps", "H applied, per call", "energy gained (Ha)");
for (const name of positionals.length > 0 ? positionals : Object.keys(SYSTEMS)) {
  const { title, structure, electrons = {}, espresso } = SYSTEMS[name];
  const job = await readDeck({
    task: "relax",
    structure: { units: "bohr", ...structure },
    electrons: { pseudopotentials: "soft", ...electrons },
    relax: { "force-tolerance": `${FORCE_TOLERANCE} Ha/bohr` },
    properties: { "band-edges": false },
  });
  const own = await ours(job);
  printRow(title, "femdft", own.calls, own.steps, Math.round(own.applications / own.calls), own.fall.toFixed(5));
  if (values.alone) continue;
  const peer = theirs(job, espresso);
  printRow(title, "pw.x", peer.calls, peer.steps, "", peer.fall.toFixed(5));
  if (own.calls > peer.calls || own.fall < peer.fall - 1e-3) process.exitCode = 1;
}
