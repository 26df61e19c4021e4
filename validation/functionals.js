// The gradient functionals and r2SCAN in whole runs, beside pw.x on the same input and beside a finer run of their own.
//
//   node validation/functionals.js [--only PATTERN] [--pseudo DIR]
//
// The potentials are those of Debian's quantum-espresso-data. pw.x must be on the PATH or named in PW_X. It needs Libxc
// for r2SCAN, so there the reference is the accuracy level "high". It fails if a difference is over the standard promise.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ACCURACY } from "../dist/discretisation/accuracy.js";
import { run } from "../dist/index.js";
import { fcc, largestGap, ONE_THREAD, printHeadings, printRow } from "./runs.js";

const { values: options } = parseArgs({
  options: {
    only: { type: "string", default: "" },
    pseudo: { type: "string", default: "/usr/share/espresso/pseudo" },
  },
});

const pair = (first, second, a) => ({ a, atoms: [`${first} 0 0 0`, `${second} 0.26 0.25 0.235`] });
const SILICON = { ...pair("Si", "Si", 10.26), files: { Si: "Si.pbe-rrkj.UPF" }, cutoffs: [50, 200] };
const MAGNETIC = "nspin = 2, tot_magnetization = 2, occupations = 'smearing', degauss = 0.04";

const BESIDE_ESPRESSO = {
  "revPBE, Si": { ...SILICON, system: "input_dft = 'revpbe'" },
  "RPBE, Si": { ...SILICON, system: "input_dft = 'rpbe'" },
  "PW91, Si with spin": { ...SILICON, system: `input_dft = 'pw91', ${MAGNETIC}` },
  "BLYP, Si with spin": { ...SILICON, system: `input_dft = 'blyp', ${MAGNETIC}` },
  "PBEsol and D3, ultrasoft Si": {
    ...SILICON,
    files: { Si: "Si.pbe-nl-rrkjus_psl.1.0.0.UPF" },
    cutoffs: [50, 400],
    system: "input_dft = 'pbesol', vdw_corr = 'dft-d3'",
  },
  "PW91, PAW Ge": {
    ...pair("Ge", "Ge", 10.4),
    files: { Ge: "Ge.pbe-kjpaw.UPF" },
    cutoffs: [50, 400],
    system: "input_dft = 'pw91'",
  },
  "BLYP, PAW Ge": {
    ...pair("Ge", "Ge", 10.4),
    files: { Ge: "Ge.pbe-kjpaw.UPF" },
    cutoffs: [50, 400],
    system: "input_dft = 'blyp'",
  },
};

const crystal = (a, ...fractional) => ({ units: "bohr", cell: fcc(a), fractional });
const molecule = (...cartesian) => ({ units: "bohr", cartesian });
const soft = (more) => ({ xc: "r2scan", pseudopotentials: "soft", ...more });

// prettier-ignore
const BESIDE_FINER = {
  "r2SCAN, Si": [crystal(10.26, ["Si", 0, 0, 0], ["Si", 0.26, 0.25, 0.25]), soft({ kpoints: [2, 2, 2], smearing: "none" })],
  "r2SCAN, GTH SiC": [crystal(8.24, ["Si", 0, 0, 0], ["C", 0.26, 0.25, 0.25]), { xc: "r2scan", kpoints: [2, 2, 2], smearing: "none" }],
  "r2SCAN, water": [molecule(["O", 0, 0, 0], ["H", 0, 1.43, 1.11], ["H", 0, -1.43, 1.11]), soft()],
};

const inputOf = ({ a, atoms, files, cutoffs, system }, folder) => `&control
  pseudo_dir = '${options.pseudo}', outdir = '${folder}', disk_io = 'none', tprnfor = .true., tstress = .true.
/
&system
  ibrav = 2, celldm(1) = ${a}, nat = 2, ntyp = 1, ecutwfc = ${cutoffs[0]}, ecutrho = ${cutoffs[1]}, ${system}
/
&electrons
  conv_thr = 1e-10
/
ATOMIC_SPECIES
${Object.entries(files).map(([symbol, file]) => `${symbol} 1 ${file}`)}
ATOMIC_POSITIONS crystal
${atoms.join("\n")}
K_POINTS automatic
2 2 2 0 0 0
`;

function espressoAnswers(input, cwd) {
  const { stdout } = spawnSync(process.env.PW_X ?? "pw.x", ["-in", input], { cwd, env: ONE_THREAD, encoding: "utf8" });
  if (!stdout?.includes("JOB DONE")) throw new Error(`pw.x failed:\n${stdout?.slice(-1500)}`);
  const scaled = (rows, factor) => rows.flatMap((row) => row.match(/-?\d+\.\d+/g).slice(0, 3)).map((x) => factor * x);
  return {
    energy: { total: /^!.*=\s*(\S+)/m.exec(stdout)[1] / 2 },
    forces: scaled(stdout.match(/force =.*/g), 1 / 2),
    stress: scaled(/total +stress.*\n(.*)\n(.*)\n(.*)/.exec(stdout).slice(1), -1 / 2),
  };
}

function compare(name, ours, theirs) {
  const { energy, force, stress } = ACCURACY.standard;
  const gaps = [
    [(ours.energy.total - theirs.energy.total) / ours.forces.length, energy],
    [largestGap(ours.forces, theirs.forces), force],
    [ours.stress && largestGap(ours.stress, theirs.stress), stress],
  ];
  const holds = ours.converged && gaps.every(([gap = 0, limit]) => Math.abs(gap) <= limit);
  if (!holds) process.exitCode = 1;
  printRow(holds ? name : `${name} FAILS`, ...gaps.map(([gap]) => gap?.toExponential(1) ?? ""));
}

const chosen = (cases) => Object.entries(cases).filter(([name]) => new RegExp(options.only).test(name));

printHeadings("case", "Ha per atom", "force", "stress");
for (const [name, parts] of chosen(BESIDE_ESPRESSO)) {
  const folder = mkdtempSync(join(tmpdir(), "femdft-"));
  const input = join(folder, "pw.in");
  writeFileSync(input, inputOf(parts, folder));
  compare(name, await run(input, { threads: 1 }), espressoAnswers(input, folder));
  rmSync(folder, { recursive: true });
}
for (const [name, [structure, electrons]] of chosen(BESIDE_FINER)) {
  const at = (accuracy) => run({ accuracy, structure, electrons }, { threads: 1 });
  compare(name, await at("standard"), await at("high"));
}
