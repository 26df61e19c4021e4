// Spinors beside pw.x, and the fully relativistic soft table beside Dirac's atom:
//   node validation/spinors.js [CASE ... | soft]
// Both programs read the same input. The files are those of Debian's quantum-espresso-data, or in $ESPRESSO_PSEUDO.
// It fails if energies, forces or stress differ by more than the standard accuracy allows.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate, referenceAtom } from "../dist/atom/generator/generate.js";
import { poleFinder } from "../dist/atom/generator/scattering.js";
import { interpolate } from "../dist/atom/shooting/log-grid.js";
import { inScratchFolder, largestGap, ONE_THREAD, printHeadings, printRow, runCommand } from "./runs.js";

const PSEUDO = process.env.ESPRESSO_PSEUDO ?? "/usr/share/espresso/pseudo";
const SMEARED = "occupations='smearing' smearing='mv' degauss=0.03";
const SPIN_ORBIT = "noncolin=.true. lspinorb=.true.";

/** Each has its &system, its species, its atoms in units of the lattice constant, its k-grid, and any further card. */
const CASES = {
  silicon: [
    `ibrav=2 celldm(1)=10.26 ecutwfc=60 ${SPIN_ORBIT}`,
    { Si: "Si_r.upf" },
    ["Si 0 0 0", "Si 0.26 0.25 0.24"],
    3,
  ],
  // Ions with a half-filled p shell, so far apart that they are magnetic.
  "silicon-magnet-u": [
    `ibrav=2 celldm(1)=14 tot_charge=-1 ecutwfc=36 occupations='smearing' degauss=0.02 ${SPIN_ORBIT} starting_magnetization(1)=0.5 angle1(1)=90`,
    { Si: "Si_r.upf" },
    ["Si 0 0 0"],
    1,
    "HUBBARD atomic\nU Si-3p 3",
  ],
  platinum: [
    `ibrav=2 celldm(1)=7.42 ecutwfc=55 ecutrho=550 ${SMEARED} ${SPIN_ORBIT}`,
    { Pt: "Pt.rel-pz-n-rrkjus.UPF" },
    ["Pt 0 0 0"],
    2,
  ],
  "platinum-u": [
    `ibrav=2 celldm(1)=7.42 ecutwfc=55 ecutrho=550 ${SMEARED} ${SPIN_ORBIT}`,
    { Pt: "Pt.rel-pz-n-rrkjus.UPF" },
    ["Pt 0 0 0"],
    2,
    "HUBBARD ortho-atomic\nU Pt-5d 2",
  ],
  nickel: [
    `ibrav=2 celldm(1)=6.48 ecutwfc=75 ecutrho=900 ${SMEARED} ${SPIN_ORBIT} starting_magnetization(1)=0.3 angle1(1)=90`,
    { Ni: "Ni.rel-pbe-nd-rrkjus.UPF" },
    ["Ni 0 0 0"],
    2,
  ],
  iron: [
    `ibrav=3 celldm(1)=5.22 ecutwfc=55 ecutrho=550 ${SMEARED} noncolin=.true. starting_magnetization(1)=0.5 angle1(1)=50 angle2(1)=20`,
    { Fe: "Fe.pz-nd-rrkjus.UPF" },
    ["Fe 0 0 0"],
    2,
  ],
  // A layer of triangles with moments at 120 degrees, one atom out of its place.
  "iron-triangle": [
    `ibrav=4 celldm(1)=8.6 celldm(3)=0.62 ecutwfc=45 ecutrho=450 ${SMEARED} noncolin=.true. ` +
      [1, 2, 3].map((i) => `starting_magnetization(${i})=0.4 angle1(${i})=90 angle2(${i})=${120 * (i - 1)}`).join(" "),
    { Fe1: "Fe.pz-nd-rrkjus.UPF", Fe2: "Fe.pz-nd-rrkjus.UPF", Fe3: "Fe.pz-nd-rrkjus.UPF" },
    ["Fe1 0 0.01 0", "Fe2 0.5 0.2886751346 0", "Fe3 0 0.5773502692 0"],
    1,
  ],
};

const inputOf = ([system, species, atoms, grid, card = ""]) =>
  [
    `&control\n pseudo_dir='${PSEUDO}' outdir='.' tprnfor=.true. tstress=.true.\n/`,
    `&system\n nat=${atoms.length} ntyp=${Object.keys(species).length}\n ${system.replaceAll(" ", "\n ")}\n/`,
    "&electrons\n conv_thr=1e-8 mixing_beta=0.5\n/",
    "ATOMIC_SPECIES",
    ...Object.entries(species).map(([label, file]) => `${label} 1 ${file}`),
    "ATOMIC_POSITIONS alat",
    ...atoms,
    `K_POINTS automatic\n${grid} ${grid} ${grid} 0 0 0\n${card}\n`,
  ].join("\n");

function espressoResult(input, cwd) {
  const output = spawnSync("pw.x", { cwd, input, env: ONE_THREAD, encoding: "utf8" }).stdout ?? "";
  const total = /^!.*?(-\d+\.\d+) Ry/m.exec(output);
  if (!total) throw new Error(`pw.x failed:\n${output.slice(-1500)}`);
  const halved = (text) =>
    text
      .trim()
      .split(/\s+/, 3)
      .map((word) => word / 2);
  const stress = /total {3}stress.*\n(.*)\n(.*)\n(.*)/.exec(output)?.slice(1).map(halved);
  return {
    energy: total[1] / 2,
    forces: [...output.matchAll(/type +\d+ +force =(.*)/g)].map(([, row]) => halved(row)),
    stress: stress?.map((row) => row.map((entry) => -entry)),
    absolute: [...output.matchAll(/absolute magnetization += +(\S+)/g)].at(-1)?.[1],
  };
}

function compare(name, folder) {
  const input = inputOf(CASES[name]);
  writeFileSync(join(folder, "pw.in"), input);
  const words = ["run", join(folder, "pw.in"), "--out", join(folder, "out"), "--json", "--threads", "1"];
  const [ours, theirs] = [JSON.parse(runCommand(words).stdout), espressoResult(input, folder)];
  const gaps = [
    (ours.energy.total - theirs.energy) / ours.forces.length,
    largestGap(ours.forces, theirs.forces),
    theirs.stress && largestGap(ours.stress, theirs.stress),
  ];
  const moments = ours.absoluteMagnetization ? `${ours.absoluteMagnetization.toFixed(2)}, ${theirs.absolute}` : "";
  printRow(name, theirs.energy.toFixed(6), ...gaps.map((gap) => gap?.toExponential(1) ?? ""), moments);
  if ([1e-4, 2e-4, 3e-6].some((limit, i) => Math.abs(gaps[i]) > limit)) process.exitCode = 1;
}

/** In a sphere of 4 bohr, each j must have its levels near those of the scalar channel, which has no ghost. */
function checkSoftTable() {
  const table = JSON.parse(readFileSync(new URL("../data/soft-1.json", import.meta.url), "utf8"));
  const [finders, wide] = [4, 12].map((radius) => [0, 1, 2, 3].map((l) => poleFinder(l, radius)));
  printHeadings("functional", "elements", "with a ghost", "largest error of an outer splitting");
  for (const functional of ["lda", "pbe"]) {
    const [ghosts, errors] = [new Set(), []];
    for (const [symbol, parameters] of Object.entries(table)) {
      const [scalar, full] = [false, true].map((own) => generate(referenceAtom(symbol, functional, own), parameters));
      const levelsOf = ({ atom, screened }, { l, projectors }, by = finders) =>
        by[l]((r) => interpolate(atom.grid, screened, r), projectors).map(({ energy }) => energy);
      for (const channel of full.channels) {
        const [own, mean] = [levelsOf(full, channel), levelsOf(scalar, scalar.channels[channel.l])];
        if (own.some((level, n) => level < 1.5 && level < mean[n] - 0.3 - 0.1 * Math.abs(mean[n]))) ghosts.add(symbol);
        const lower = full.channels.find(({ l, totalMomentum: j }) => l === channel.l && j < channel.totalMomentum);
        const shells = full.shells.filter(({ l }) => l === channel.l);
        if (!lower || shells.length === 0) continue;
        const index = shells.length / 2 - 1;
        const found = levelsOf(full, channel, wide)[index] - levelsOf(full, lower, wide)[index];
        errors.push([Math.abs(found / (shells.at(-1).energy - shells[index].energy) - 1), symbol]);
      }
    }
    const [worst, symbol] = errors.reduce((a, b) => (b[0] > a[0] ? b : a));
    printRow(
      functional,
      Object.keys(table).length,
      [...ghosts].join(" ") || "none",
      `${(100 * worst).toFixed(1)}% (${symbol})`,
    );
    if (ghosts.size > 0) process.exitCode = 1;
  }
}

const asked = process.argv.length > 2 ? process.argv.slice(2) : [...Object.keys(CASES), "soft"];
const cases = asked.filter((name) => name !== "soft");
if (cases.length > 0) printHeadings("case", "pw.x (Ha)", "energy per atom", "forces", "stress", "absolute moments");
for (const name of cases) inScratchFolder((folder) => compare(name, folder));
if (asked.includes("soft")) checkSoftTable();
