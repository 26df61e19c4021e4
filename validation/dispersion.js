// The dispersion corrections alone, beside pw.x's and beside their own converged sums.
//
//   node validation/dispersion.js [--write] [--only PATTERN] [--pseudo DIR]
//
// --write runs pw.x, which must be on the PATH or named in PW_X, and keeps its values for the tests. They depend on the
// atoms alone, so its electrons are given next to no basis. Without --write the kept values are used.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { readDispersion } from "../dist/deck/dispersion.js";
import { ACCURACY } from "../dist/discretisation/accuracy.js";
import { determinant } from "../dist/linalg/vector3.js";
import { reachFor } from "../dist/physics/dispersion/reach.js";
import { dispersionEnergy } from "../dist/physics/terms/dispersion.js";
import { DISPERSION_CASES, structureWith } from "../test/support/dispersion-cases.js";
import { inScratchFolder, largestGap, ONE_THREAD, printHeadings, printRow } from "./runs.js";

const { values: options } = parseArgs({
  options: {
    write: { type: "boolean" },
    only: { type: "string", default: "" },
    pseudo: { type: "string", default: "/usr/share/espresso/pseudo" },
  },
});
const KEPT = new URL("../test/physics/dispersion-values.json", import.meta.url);
const FILES = { Si: "Si.pz-vbc.UPF", C: "C.UPF", H: "H.pz-vbc.UPF" };

function inputOf({ axes, xc, variables }) {
  const { cell, symbols, positions } = structureWith(axes);
  return [
    `&control\n pseudo_dir = '${options.pseudo}', verbosity = 'high', disk_io = 'none'`,
    ` tprnfor = .true., tstress = ${axes === 3 ? ".true." : ".false."}\n/`,
    `&system\n ibrav = 0, nat = ${symbols.length}, ntyp = 3, input_dft = '${xc}', ${variables}`,
    ` nosym = .true., ecutwfc = ${axes < 2 ? 1.01 : 4}, ecutrho = ${axes < 2 ? 8 : 16}\n/`,
    "&electrons\n conv_thr = 1e3, electron_maxstep = 1, scf_must_converge = .false., startingwfc = 'random'\n/",
    "ATOMIC_SPECIES",
    ...Object.entries(FILES).map(([symbol, file]) => `${symbol} 1 ${file}`),
    "CELL_PARAMETERS bohr",
    ...cell.map((row) => row.join(" ")),
    "ATOMIC_POSITIONS bohr",
    ...positions.map((position, atom) => `${symbols[atom]} ${position.join(" ")}`),
    "K_POINTS gamma\n",
  ].join("\n");
}

function espressoOutput(own) {
  const { stdout } = inScratchFolder((cwd) =>
    spawnSync(process.env.PW_X ?? "pw.x", { cwd, input: inputOf(own), env: ONE_THREAD, encoding: "utf8" }),
  );
  if (!stdout?.includes("JOB DONE")) throw new Error(`pw.x failed on ${own.name}:\n${stdout?.slice(-1500)}`);
  return stdout;
}

const inHartrees = (rows) => rows.flatMap((row) => row.match(/-?\d+\.\d+/g).slice(0, 3)).map((value) => value / 2);
const pressureIn = (output) => inHartrees(/total +stress.*\n(.*)\n(.*)\n(.*)/.exec(output).slice(1));

/** pw.x does not print D3's stress by itself, so that is the difference from a run without it. */
function espressoValues(own) {
  const output = espressoOutput(own);
  const forces = output.slice(output.search(/dispersion contribution to forces/i)).match(/force =.*/g);
  const energy = /(?:Dispersion Correction|DFT-D3 Dispersion) +=\s*(\S+)/.exec(output)[1] / 2;
  const values = { energy, forces: inHartrees(forces.slice(0, 4)) };
  if (own.axes < 3) return values;
  const [corrected, plain] = [output, espressoOutput({ ...own, variables: "" })].map(pressureIn);
  return { ...values, stress: plain.map((value, i) => Number((value - corrected[i]).toFixed(9))) };
}

const kept = JSON.parse(readFileSync(KEPT, "utf8"));
printHeadings("case", "pw.x (Ha)", "energy per atom", "force", "stress", "energy from the converged sum");
for (const own of DISPERSION_CASES.filter(({ name }) => new RegExp(options.only).test(name))) {
  if (options.write) {
    kept[own.name] = espressoValues(own);
    const style = { ...(await resolveConfig(KEPT)), parser: "json" };
    writeFileSync(KEPT, await format(JSON.stringify(kept), style));
  }
  const [structure, theirs] = [structureWith(own.axes), kept[own.name]];
  const model = readDispersion(own.settings, own.xc, structure.symbols);
  const reach = reachFor(structure, model, ACCURACY.standard.energy / 4);
  const { energy, derivatives } = dispersionEnergy(structure, model, reach);
  const far = dispersionEnergy(structure, model, { pairs: 3 * reach.pairs, triangles: 1.6 * reach.triangles });
  const stress = derivatives.virial.flat().map((value) => value / determinant(structure.cell));
  const gaps = [
    (energy - theirs.energy) / structure.symbols.length,
    largestGap(derivatives.forces, theirs.forces),
    theirs.stress && largestGap(stress, theirs.stress),
    (energy - far.energy) / structure.symbols.length,
  ];
  printRow(own.name, theirs.energy, ...gaps.map((gap) => gap?.toExponential(1) ?? ""));
}
