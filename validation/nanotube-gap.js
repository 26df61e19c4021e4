// The band gap of zigzag tubes against strain: its sign against tight binding, and its value against pw.x.
//
//     npx tsc && node validation/nanotube-gap.js [N ...]
//
// Under tension the gap of (n,0) opens if n mod 3 is 1, and closes if it is 2 (Yang and Han, Phys. Rev. Lett. 85, 154,
// 2000). The default tubes are (8,0) and (7,0); pw.x runs on the first, at the larger strain, with the same atoms,
// k-points and pseudopotential (Debian's quantum-espresso-data). Exits 1 on a wrong sign or a gap off by over 0.055 eV,
// which is what draft accuracy allows a level.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../dist/index.js";

const [PSEUDO_FOLDER, PSEUDO] = ["/usr/share/espresso/pseudo", "C.UPF"];
const [STRAINS, KPOINTS, CUTOFF_RY, VACUUM_ANGSTROM, TOLERANCE_EV] = [[0, 0.03], 2, 50, 7, 0.055];

/** The gap of the trajectory's last frame. */
function planeWaveGap(folder, { atoms, radiusAngstrom }) {
  const lines = readFileSync(join(folder, "trajectory.xyz"), "utf8").trim().split("\n");
  const period = /Lattice="[^"]* (\S+)"/.exec(lines.at(-atoms - 1))[1];
  const side = 2 * radiusAngstrom + VACUUM_ANGSTROM;
  const input = `&control pseudo_dir='${PSEUDO_FOLDER}', outdir='${folder}', disk_io='none' /
&system ibrav=0, nat=${atoms}, ntyp=1, ecutwfc=${CUTOFF_RY}, nbnd=${2 * atoms + 4}, input_dft='pz' /
&electrons conv_thr=1e-6, diago_full_acc=.true. /
ATOMIC_SPECIES
C 12.011 ${PSEUDO}
CELL_PARAMETERS angstrom
${side} 0 0
${-side / 2} ${(side * Math.sqrt(3)) / 2} 0
0 0 ${period}
ATOMIC_POSITIONS angstrom
${lines
  .slice(-atoms)
  .map((line) => line.split(" ").slice(0, 4).join(" "))
  .join("\n")}
K_POINTS automatic
1 1 ${KPOINTS} 0 0 0
`;
  writeFileSync(join(folder, "pw.in"), input);
  const output = execFileSync("pw.x", ["-in", "pw.in"], {
    cwd: folder,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [, highest, lowest] = /lowest unoccupied level \(ev\):\s+(\S+)\s+(\S+)/.exec(output);
  return lowest - highest;
}

function judge(holds, text) {
  console.log(`${holds ? "ok  " : "FAIL"} ${text}`);
  if (!holds) process.exitCode = 1;
}

const tubes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [8, 7];
for (const n of tubes) {
  const out = mkdtempSync(join(tmpdir(), "nanotube-gap-"));
  const deck = {
    method: "nanotube",
    accuracy: "draft",
    nanotube: { chirality: [n, 0], strains: STRAINS, "band-gap": true },
    electrons: { kpoints: [1, 1, KPOINTS], smearing: "none", pseudopotentials: { C: join(PSEUDO_FOLDER, PSEUDO) } },
  };
  const { nanotube, converged } = await run(deck, { out });
  const [before, after] = nanotube.bandGapsEV;
  const change = `${before.toFixed(3)} eV at rest, ${after.toFixed(3)} eV at a strain of ${STRAINS[1]}`;
  judge(converged && after > before === (n % 3 !== 2), `(${n},0), n mod 3 = ${n % 3}: ${change}`);
  if (n === tubes[0]) {
    const reference = planeWaveGap(out, nanotube);
    judge(Math.abs(after - reference) < TOLERANCE_EV, `pw.x at ${CUTOFF_RY} Ry: ${reference.toFixed(3)} eV`);
  }
  rmSync(out, { recursive: true });
}
