// Rattled crystals of elements across SSSP efficiency, and what pw.x makes of them.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratchFolder } from "./runs.js";

/** Each element's volume per atom in bohr³, and pw.x's cut-offs in Ry for a converged answer, with bands if it needs more. */
export const ELEMENTS = {
  H: [25, 200, 1600],
  C: [50, 160, 1280],
  N: [60, 200, 1600],
  O: [55, 200, 1600],
  Al: [112, 80, 640],
  Si: [100, 80, 640],
  P: [110, 80, 640],
  Mg: [155, 80, 640],
  Fe: [77, 200, 2000],
  Ga: [128, 160, 1280],
  As: [130, 100, 800],
  Nb: [122, 140, 1120],
  Cd: [150, 140, 1120],
  I: [220, 80, 640],
  Pb: [215, 110, 880],
  Ce: [175, 90, 450, 36],
  Li: [136, 250, 1500],
  F: [70, 450, 1800],
  S: [110, 200, 1200],
  Ti: [117, 250, 1500],
  Cu: [80, 650, 2600],
  Sn: [190, 160, 1000],
  W: [109, 220, 1320],
  Pt: [105, 450, 1800],
};

export const KPOINTS = [
  [0.25, 0.25, 0.25],
  [0.25, -0.25, 0.25],
];
export const SMEARING_WIDTH = 0.01;

/** Two atoms of a body-centred cubic crystal, sheared and moved so that inversion is its only symmetry. */
export function rattled(symbol) {
  const shape = [
    [1.02, 0.01, 0.03],
    [0, 0.98, 0.02],
    [0, 0, 1],
  ];
  const side = Math.cbrt(2 * ELEMENTS[symbol][0]);
  const fractional = [
    [symbol, 0.013, 0.021, 0.007],
    [symbol, 0.54, 0.5, 0.52],
  ];
  return { units: "bohr", cell: shape.map((row) => row.map((x) => side * x)), fractional };
}

export const fileOf = (folder, symbol) =>
  readdirSync(folder).find((name) => new RegExp(`^${symbol}[._-].*upf$`, "i").test(name));

const numbersIn = (xml, tag) =>
  Array.from(xml.matchAll(new RegExp(`<${tag}[^>]*>([^<]*)</${tag}>`, "g")), ([, text]) =>
    text.trim().split(/\s+/).map(Number),
  );

/** In hartree and bohr, with femdft's sign of the stress. The levels are relative to the Fermi level. */
export function espressoAnswer(folder, symbol) {
  const [, orbitals, density, bands] = ELEMENTS[symbol];
  const { cell, fractional } = rattled(symbol);
  const input = [
    `&control\n pseudo_dir='${folder}' outdir='.' tprnfor=.true. tstress=.true.\n/`,
    `&system\n ibrav=0 nat=2 ntyp=1 ecutwfc=${orbitals} ecutrho=${density} ${bands ? `nbnd=${bands}` : ""}`,
    ` occupations='smearing' smearing='fd' degauss=${2 * SMEARING_WIDTH}\n/`,
    "&electrons\n conv_thr=1e-11 diago_full_acc=.true.\n/",
    `ATOMIC_SPECIES\n${symbol} 1 ${fileOf(folder, symbol)}`,
    `CELL_PARAMETERS bohr\n${cell.map((row) => row.join(" ")).join("\n")}`,
    `ATOMIC_POSITIONS crystal\n${fractional.map((row) => row.join(" ")).join("\n")}`,
    `K_POINTS crystal\n${KPOINTS.length}\n${KPOINTS.map((point) => `${point.join(" ")} 1`).join("\n")}\n`,
  ];
  return inScratchFolder((cwd) => {
    writeFileSync(join(cwd, "pw.in"), input.join("\n"));
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    const { status, stdout } = spawnSync("pw.x", ["-in", "pw.in"], { cwd, env, encoding: "utf8" });
    if (status !== 0) throw new Error(`pw.x failed:\n${stdout?.slice(-1500)}`);
    const xml = readFileSync(join(cwd, "pwscf.save/data-file-schema.xml"), "utf8").split("<output>")[1];
    const [[fermi]] = numbersIn(xml, "fermi_energy");
    const rounded = (values) => values.map((value) => Number(value.toFixed(9)));
    return {
      source: `pw.x ${/PWSCF v\.(\S+)/.exec(stdout)[1]}, ${fileOf(folder, symbol)}, ${orbitals}/${density} Ry`,
      energy: rounded(numbersIn(xml, "etot")[0])[0],
      forces: rounded(numbersIn(xml, "forces")[0]),
      stress: rounded(numbersIn(xml, "stress")[0].map((value) => -value)),
      levels: numbersIn(xml, "eigenvalues").map((row) => rounded(row.map((level) => level - fermi))),
    };
  });
}
