// A hybrid, a Hubbard U and spin-orbit coupling, beside pw.x on the same two cores.
//
//     npm run bench -- physics        or        node validation/physics-speed.js [PATTERN]
//
// The potentials are those of Debian's quantum-espresso-data, and pw.x must be of version 7.1 or later. Its cut-offs are
// those at which its energy only just meets standard accuracy.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { fcc, inScratchFolder, median, MPIRUN, ONE_THREAD, printHeadings, printRow, runCommand } from "./runs.js";

const FOLDER = "/usr/share/espresso/pseudo";
const rows = (table) => table.map((row) => row.join(" ")).join("\n");

// prettier-ignore
const SYSTEMS = {
  "Si, HSE06": {
    cell: fcc(10.26), atoms: [["Si", 0, 0, 0], ["Si", 0.25, 0.25, 0.25]], files: { Si: "Si.pbe-rrkj.UPF" },
    electrons: { xc: "hse06", kpoints: [4, 4, 4], smearing: "none" },
    system: `ecutwfc=25 ecutfock=25 nbnd=5 input_dft='hse' nqx1=4 nqx2=4 nqx3=4 screening_parameter=0.11
      x_gamma_extrapolation=F exxdiv_treatment='none'`,
    threshold: 1e-5,
  },
  "NiO, U": {
    cell: [[3.94, 3.94, 7.88], [3.94, 7.88, 3.94], [7.88, 3.94, 3.94]],
    atoms: [["Ni1", 0, 0, 0], ["Ni2", 0.5, 0.5, 0.5], ["O", 0.25, 0.25, 0.25], ["O", 0.75, 0.75, 0.75]],
    files: { Ni1: "Ni.pbe-nd-rrkjus.UPF", Ni2: "Ni.pbe-nd-rrkjus.UPF", O: "O.pbe-rrkjus.UPF" },
    electrons: {
      xc: "pbe", hubbard: { Ni: { shell: "3d", u: "6 eV" } }, moments: [2, -2, 0, 0], kpoints: [2, 2, 2],
      smearing: { kind: "fermi-dirac", width: "0.01 Ha" },
    },
    system: `ecutwfc=50 ecutrho=400 nspin=2 starting_magnetization(1)=0.2 starting_magnetization(2)=-0.2
      occupations='smearing' smearing='fd' degauss=0.02`,
    card: "HUBBARD ortho-atomic\nU Ni1-3d 6\nU Ni2-3d 6",
  },
  "Si, spin-orbit, bands": {
    cell: fcc(10.26), atoms: [["Si", 0, 0, 0], ["Si", 0.26, 0.25, 0.245]], files: { Si: "Si_r.upf" },
    electrons: { xc: "pbe", "spin-orbit": true, kpoints: [3, 3, 3], smearing: "none" },
    bands: { kpoints: [[0, 0, 0], [0.5, 0, 0.5]], count: 12 },
    system: "ecutwfc=30 noncolin=T lspinorb=T",
  },
};

/** Neither program looks for the band edges beyond the points that it is given. */
function deckOf({ cell, atoms, files, electrons, bands }) {
  const symbolOf = (label) => label.replace(/\d/, "");
  const paths = Object.entries(files).map(([label, file]) => [symbolOf(label), join(FOLDER, file)]);
  return {
    structure: { units: "bohr", cell, fractional: atoms.map(([label, ...place]) => [symbolOf(label), ...place]) },
    electrons: { ...electrons, pseudopotentials: Object.fromEntries(paths) },
    properties: { "band-edges": false },
    ...(bands && { bands }),
  };
}

function inputsOf({ cell, atoms, files, electrons, bands, system, card = "", threshold = 1e-6 }) {
  const input = (control, more, kpoints) =>
    [
      `&control\n pseudo_dir='${FOLDER}' outdir='.' ${control}\n/`,
      `&system\n ibrav=0 nat=${atoms.length} ntyp=${Object.keys(files).length} ${system} ${more}\n/`,
      `&electrons\n conv_thr=${threshold}\n/`,
      `ATOMIC_SPECIES\n${rows(Object.entries(files).map(([label, file]) => [label, 1, file]))}`,
      `CELL_PARAMETERS bohr\n${rows(cell)}\nATOMIC_POSITIONS crystal\n${rows(atoms)}`,
      `K_POINTS ${kpoints}\n${card}\n`,
    ].join("\n");
  // With pools, pw.x has no stress for a hybrid.
  const control = `disk_io='low' tprnfor=T tstress=${electrons.xc === "hse06" ? "F" : "T"}`;
  const scf = input(control, "", `automatic\n${electrons.kpoints.join(" ")} 0 0 0`);
  if (!bands) return [scf];
  const points = `crystal\n${bands.kpoints.length}\n${rows(bands.kpoints.map((point) => [...point, 1]))}`;
  return [scf, input("calculation='bands'", `nbnd=${bands.count}`, points)];
}

function timePeer(system, cwd) {
  const start = performance.now();
  for (const input of inputsOf(system)) {
    writeFileSync(join(cwd, "pw.in"), input);
    const command = [...MPIRUN, "pw.x", "-nk", "2", "-in", "pw.in"];
    const { status, stdout } = spawnSync("mpirun", command, { cwd, env: ONE_THREAD, encoding: "utf8" });
    if (status !== 0) throw new Error(`pw.x failed:\n${stdout?.slice(-1500)}`);
  }
  return { seconds: (performance.now() - start) / 1000 };
}

function timeOwn(system, folder) {
  writeFileSync(join(folder, "deck.toml"), stringify(deckOf(system)));
  return runCommand(["run", join(folder, "deck.toml"), "--out", folder]);
}

printHeadings("system", "femdft (s)", "memory (MB)", "pw.x (s)", "femdft / pw.x");
for (const [name, system] of Object.entries(SYSTEMS)) {
  if (!new RegExp(process.argv[2] ?? "").test(name)) continue;
  const [own, peer] = [timeOwn, timePeer].map((time) => median(() => inScratchFolder((cwd) => time(system, cwd))));
  printRow(
    name,
    own.seconds.toFixed(1),
    own.megabytes,
    peer.seconds.toFixed(1),
    (own.seconds / peer.seconds).toFixed(2),
  );
}
