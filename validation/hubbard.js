// Hubbard U, tetrahedra, listed occupations and applied fields beside pw.x. Both programs read the same input.
//
//   node validation/hubbard.js [--only PATTERN] [--pseudo DIR] [--sssp DIR] [--keep DIR]
//
// The potentials are those of Debian's quantum-espresso-data and of SSSP efficiency. With --keep, pw.x's outputs stay
// in that folder and are used again. It fails if a difference is over the standard accuracy's promise.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ACCURACY } from "../dist/discretisation/accuracy.js";
import { run } from "../dist/index.js";

const { values: options } = parseArgs({
  options: {
    only: { type: "string", default: "" },
    pseudo: { type: "string", default: "/usr/share/espresso/pseudo" },
    sssp: { type: "string" },
    keep: { type: "string" },
  },
});

const smeared = (width = 0.04) => `occupations = 'smearing', degauss = ${width}`;
const [SILICON, ALUMINIUM] = [{ Si: "Si.pz-vbc.UPF" }, { Al: "Al.pz-vbc.UPF" }];
const rattled = (first, second) => `crystal\n${first} 0 0 0\n${second} 0.51 0.51 0.51`;
const DIAMOND = {
  lattice: "ibrav = 2, celldm(1) = 10.26",
  atoms: "crystal\nSi 0 0 0\nSi 0.26 0.25 0.235",
  files: SILICON,
};
const TRIMER = {
  lattice: "ibrav = 1, celldm(1) = 27, assume_isolated = 'mt'",
  atoms: "bohr\nSi 13 13 15\nSi 15.7 13 11.9\nSi 10.3 13 11.9",
  files: SILICON,
  grid: undefined,
  cutoffs: [45],
};
const SLAB = {
  lattice: "ibrav = 6, celldm(1) = 5.3, celldm(3) = 6",
  atoms: "bohr\nAl 0 0 12\nAl 2.5 2.65 15.9",
  files: ALUMINIUM,
  grid: "3 3 1 0 0 0",
  cutoffs: [36],
};
const sawtooth = (strength) => `edir = 3, eamp = ${strength}, emaxpos = 0.9, eopreg = 0.08`;
const METAL = { lattice: "ibrav = 2, celldm(1) = 7.6", atoms: "alat\nAl 0 0 0", files: ALUMINIUM, cutoffs: [40] };
const PAIR = {
  ...METAL,
  lattice: "ibrav = 4, celldm(1) = 5.4, celldm(3) = 1.6",
  atoms: "crystal\nAl 0 0 0\nAl 0.35 0.64 0.47",
};

// prettier-ignore
const CASES = {
  "U: Si, atomic": { ...DIAMOND, cutoffs: [60], card: "HUBBARD atomic\nU Si-3p 3" },
  "U: Si, two species": {
    ...DIAMOND, atoms: "crystal\nSi1 0 0 0\nSi2 0.25 0.25 0.25", files: { Si1: SILICON.Si, Si2: SILICON.Si }, cutoffs: [60],
    card: "HUBBARD ortho-atomic\nU Si1-3p 4\nU Si2-3s 2",
  },
  "U: NiO, ultrasoft, ferromagnetic": {
    lattice: "ibrav = 2, celldm(1) = 7.88", atoms: rattled("Ni", "O"), files: { Ni: "Ni.pbe-nd-rrkjus.UPF", O: "O.pbe-rrkjus.UPF" },
    system: `${smeared()}, nspin = 2, starting_magnetization(1) = 0.2`, cutoffs: [75, 1500], card: "HUBBARD ortho-atomic\nU Ni-3d 6",
  },
  "U: MgO, PAW, atomic": {
    lattice: "ibrav = 2, celldm(1) = 8", atoms: rattled("Mg", "O"), isSssp: true, cutoffs: [120, 960],
    files: { Mg: "Mg.pbe-n-kjpaw_psl.0.3.0.UPF", O: "O.pbe-n-kjpaw_psl.0.1.UPF" }, card: "HUBBARD atomic\nU O-2p 5",
  },
  "U: TiO, ultrasoft in UPF 1 and PAW": {
    lattice: "ibrav = 2, celldm(1) = 8", atoms: rattled("Ti", "O"), isSssp: true, cutoffs: [150, 600], system: `${smeared(0.08)}, nbnd = 18`,
    files: { Ti: "ti_pbe_v1.4.uspp.F.UPF", O: "O.pbe-n-kjpaw_psl.0.1.UPF" }, card: "HUBBARD ortho-atomic\nU Ti-3d 2\nU O-2p 4",
  },
  "U: Si3 molecule": { ...TRIMER, grid: "1 1 1 0 0 0", card: "HUBBARD ortho-atomic\nU Si-3p 3" },
  "U: Si slab in a field": { ...SLAB, atoms: SLAB.atoms.replaceAll("Al", "Si"), files: SILICON, cutoffs: [45], control: "tefield = T, dipfield = T", system: `${smeared()}, ${sawtooth(0.005)}`, card: "HUBBARD ortho-atomic\nU Si-3p 2" },
  "tetrahedra: Al, shifted grid": { ...METAL, grid: "6 6 6 1 1 1", system: "occupations = 'tetrahedra'" },
  "tetrahedra: Al2": { ...PAIR, grid: "4 4 3 0 0 0", system: "occupations = 'tetrahedra'" },
  "tetrahedra: Al2, linear": { ...PAIR, grid: "4 4 3 0 0 0", system: "occupations = 'tetrahedra_lin'" },
  "tetrahedra: Al2, optimized": { ...PAIR, grid: "4 4 3 0 0 0", system: "occupations = 'tetrahedra_opt'" },
  "tetrahedra: Ni, optimized": {
    lattice: "ibrav = 2, celldm(1) = 6.5", atoms: "alat\nNi 0 0 0", files: { Ni: "Ni.pz-nd-rrkjus.UPF" }, grid: "6 6 6 0 0 0",
    system: "occupations = 'tetrahedra_opt', nspin = 2, starting_magnetization(1) = 0.2", cutoffs: [75, 1200],
  },
  "listed: Al atom": {
    ...TRIMER, atoms: "bohr\nAl 13 13 13", files: ALUMINIUM, cutoffs: [36], system: "occupations = 'from_input', nbnd = 4, nspin = 2",
    card: "OCCUPATIONS\n1 1/3 1/3 1/3\n1 0 0 0",
  },
  "listed: excited Si": { ...DIAMOND, cutoffs: [60], system: "occupations = 'from_input', nbnd = 5", card: "OCCUPATIONS\n1.5 2 2 2 0.5" },
  "field: Si3 molecule": { ...TRIMER, control: "tefield = T", system: "edir = 3, eamp = 0.005, emaxpos = 0.95, eopreg = 0.05" },
  "field: Al slab, periodic sawtooth": { ...SLAB, control: "tefield = T", system: `${smeared()}, ${sawtooth(0.005)}` },
};

function inputOf({ lattice, atoms, files, cutoffs, isSssp, control = "", system = "", card = "", ...rest }, outdir) {
  const { grid } = { grid: "2 2 2 0 0 0", ...rest };
  const hasStress = !/assume_isolated/.test(lattice) && !control;
  return `&control
  pseudo_dir = '${resolve(isSssp ? options.sssp : options.pseudo)}', outdir = '${outdir}', disk_io = 'none'
  tprnfor = T, tstress = ${hasStress ? "T" : "F"}, ${control}
/
&system
  ${lattice}, nat = ${atoms.split("\n").length - 1}, ntyp = ${Object.keys(files).length}
  ecutwfc = ${cutoffs[0]}, ecutrho = ${cutoffs[1] ?? 4 * cutoffs[0]}, ${system}
/
&electrons
  conv_thr = 1e-10
/
ATOMIC_SPECIES
${Object.entries(files)
  .map(([label, file]) => `${label} 1 ${file}`)
  .join("\n")}
ATOMIC_POSITIONS ${atoms}
K_POINTS ${grid ? `automatic\n${grid}` : "gamma"}
${card}
`;
}

/** In hartree units, with the stress positive in tension. */
function answersIn(output) {
  const numbers = (text) => text.trim().split(/\s+/).map(Number);
  const last = output.slice(output.lastIndexOf("End of self-consistent"));
  const stress = /total\s+stress.*\n(.*)\n(.*)\n(.*)/.exec(last)?.slice(1);
  return {
    energy: Number(/^!.*=\s*(\S+)/m.exec(last)?.[1]) / 2,
    forces: [...last.matchAll(/type\s+\d+\s+force =(.*)/g)].flatMap(([, row]) => numbers(row).map((own) => own / 2)),
    stress: stress?.flatMap((row) =>
      numbers(row)
        .slice(0, 3)
        .map((own) => -own / 2),
    ),
    electrons: [...last.matchAll(/Tr\[ns\(.*?(\S+)\s*$/gm)].map(([, total]) => Number(total)),
  };
}

const largestGap = (ours, theirs) => ours && theirs && Math.max(...ours.map((value, i) => Math.abs(value - theirs[i])));

const folder = options.keep ?? mkdtempSync(join(tmpdir(), "femdft-hubbard-"));
mkdirSync(folder, { recursive: true });
const promise = ACCURACY.standard;
console.log("case".padEnd(38) + ["Ha/atom", "force", "stress", "electrons"].map((name) => name.padStart(10)).join(""));
for (const [name, parts] of Object.entries(CASES)) {
  if (!new RegExp(options.only).test(name) || (parts.isSssp && !options.sssp)) continue;
  const [input, output] = ["in", "out"].map((ending) => join(folder, `${name.replace(/\W+/g, "-")}.${ending}`));
  const text = inputOf(parts, resolve(folder));
  if (!existsSync(output) || readFileSync(input, "utf8") !== text) {
    writeFileSync(input, text);
    const { stdout, error } = spawnSync(process.env.PW_X ?? "pw.x", ["-in", resolve(input)], {
      cwd: folder,
      encoding: "utf8",
    });
    if (error) throw new Error("pw.x could not be started. Put it on the PATH, or name it in PW_X.");
    writeFileSync(output, stdout);
  }
  const theirs = answersIn(readFileSync(output, "utf8"));
  const { energy, forces, stress, hubbard, converged } = await run(input, { threads: 1 });
  const gaps = [
    [(energy.total - theirs.energy) / forces.length, promise.energy],
    [largestGap(forces.flat(), theirs.forces), promise.force],
    [largestGap(stress?.flat(), theirs.stress), promise.stress],
    [
      largestGap(
        hubbard?.sites.map(({ electrons }) => electrons),
        theirs.electrons,
      ),
      2e-3,
    ],
  ];
  const holds = converged && gaps.every(([gap, limit]) => gap === undefined || Math.abs(gap) <= limit);
  if (!holds) process.exitCode = 1;
  console.log(
    name.padEnd(38) +
      gaps.map(([gap]) => (gap?.toExponential(1) ?? "").padStart(10)).join("") +
      (holds ? "" : "  FAILS"),
  );
}
if (!options.keep) rmSync(folder, { recursive: true });
