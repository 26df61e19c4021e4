// Each accuracy level against a converged run of the same model: node validation/accuracy.js [NAME...]
// Errors are printed as shares of the level's promise, so all must be under 1.

import { startTeam } from "../dist/cli/team.js";
import { readDeck } from "../dist/io/deck/read.js";
import { ACCURACY, tighten } from "../dist/solvers/accuracy.js";
import { solveKohnSham } from "../dist/solvers/kohn-sham/method.js";
import { solveOrbitalFree } from "../dist/solvers/orbital-free/method.js";
import { fcc, hexagonal, largestGap, printHeadings, printRow } from "./runs.js";

const smearing = { kind: "fermi-dirac", width: "0.01 Ha" };
const bcc = (a) => [
  [-a / 2, a / 2, a / 2],
  [a / 2, -a / 2, a / 2],
  [a / 2, a / 2, -a / 2],
];
const crystal = (cell, fractional, electrons = {}, periodic = [true, true, true]) => ({
  structure: { units: "bohr", cell, fractional, periodic },
  electrons: { kpoints: periodic.map((repeats) => (repeats ? 2 : 1)), ...electrons },
  bands: { kpoints: [[0, 0, 0], periodic.map((repeats, axis) => (repeats ? 0.4 - 0.15 * axis : 0))] },
});
// The second atom is off its site, so that there are forces.
const pair = (a, first, second, place, electrons) =>
  crystal(
    fcc(a),
    [
      [first, 0, 0, 0],
      [second, ...Array(3).fill(place + 0.004)],
    ],
    electrons,
  );
const molecule = (cartesian, electrons = {}) => ({ structure: { units: "bohr", cartesian }, electrons });
const orbitalFree = ({ structure }, kinetic) => ({ method: "orbital-free", structure, kinetic });

const SYSTEMS = {
  Si: pair(10.26, "Si", "Si", 0.25, { smearing: "none" }),
  "C, PBE": pair(6.74, "C", "C", 0.25, { xc: "pbe" }),
  GaAs: pair(10.6, "Ga", "As", 0.25, { pseudopotentials: { Ga: "gth-lda-q3" }, smearing: "none" }),
  ZnS: pair(10.2, "Zn", "S", 0.25),
  NaCl: pair(10.5, "Na", "Cl", 0.5, { pseudopotentials: { Na: "gth-lda-q1" } }),
  "LiH, PBE": pair(7.7, "Li", "H", 0.5, { xc: "pbe" }),
  Al: crystal(fcc(7.6), [["Al", 0, 0, 0]], { smearing }),
  "Al, PBE": crystal(fcc(7.6), [["Al", 0, 0, 0]], { smearing, xc: "pbe" }),
  Mg: crystal(
    hexagonal(6, 9.7),
    [
      ["Mg", 1 / 3, 2 / 3, 0.25],
      ["Mg", 2 / 3, 1 / 3, 0.74],
    ],
    { smearing, pseudopotentials: { Mg: "gth-lda-q2" } },
  ),
  K: crystal(bcc(9.6), [["K", 0, 0, 0]], { smearing, pseudopotentials: { K: "gth-lda-q1" } }),
  Cu: crystal(fcc(6.75), [["Cu", 0, 0, 0]], { smearing }),
  "Au, PBE": crystal(fcc(7.8), [["Au", 0, 0, 0]], { smearing, xc: "pbe" }),
  "Mo, PBE": crystal(bcc(5.95), [["Mo", 0, 0, 0]], { smearing, xc: "pbe" }),
  "BN sheet": crystal(
    hexagonal(4.73, 1),
    [
      ["B", 0, 0, 0],
      ["N", 1 / 3, 2 / 3, 0.2],
    ],
    {},
    [true, true, false],
  ),
  "S wire": crystal(
    [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 6.4],
    ],
    [
      ["S", 0, 0, 0],
      ["S", 2.2, 0.3, 0.5],
    ],
    { smearing },
    [false, false, true],
  ),
  H2O: molecule([
    ["O", 0, 0, 0],
    ["H", 1.45, 1.11, 0],
    ["H", -1.45, 1.11, 0],
  ]),
  "N2, PBE": molecule(
    [
      ["N", 0, 0, 0],
      ["N", 0.6, 1, 1.8],
    ],
    { xc: "pbe" },
  ),
  "PH2, spin": molecule(
    [
      ["P", 0, 0, 0],
      ["H", 1.9, 1.9, 0],
      ["H", -1.9, 1.9, 0],
    ],
    { magnetization: 1 },
  ),
  AgCl: molecule(
    [
      ["Ag", 0, 0, 0],
      ["Cl", 0, 0, 4.2],
    ],
    { pseudopotentials: { Ag: "gth-lda-q11" } },
  ),
  Na2: molecule(
    [
      ["Na", 0, 0, 0],
      ["Na", 0, 0, 5.6],
    ],
    { pseudopotentials: { Na: "gth-lda-q1" } },
  ),
  "Al2, TFW": orbitalFree(
    molecule([
      ["Al", 0, 0, 0],
      ["Al", 1, 2, 4.4],
    ]),
    { lambda: 1 / 6 },
  ),
  "Al35, TFW": orbitalFree(
    { structure: { cluster: { lattice: "bcc", element: "Al", a: "6.2 bohr", cells: [2, 2, 2] } } },
    { lambda: 1 / 9 },
  ),
  "Al, Wang-Teter": orbitalFree(pair(9.6, "Al", "Al", 0.45), { functional: "wang-teter" }),
};

/** The bands that have a converged value: in an open system, levels near the vacuum's belong to the box. */
function boundLevels({ bands, structure }, reference) {
  const isBound = (k, band) =>
    !structure.periodic.includes(false) || reference.energies[k][band] + reference.reference < -0.1;
  return bands.energies.map((row, k) => row.filter((_, band) => isBound(k, band)));
}

const team = startTeam();
const solve = async (job, accuracy) =>
  (await (job.method === "kohn-sham" ? solveKohnSham : solveOrbitalFree)(job, team, () => undefined, accuracy)).result;

const wanted = process.argv.slice(2);
const levels = Object.keys(ACCURACY);
let failures = 0;
printHeadings("system", ...levels.map((level) => `${level}: energy, bands, forces, stress`), "estimate / error");
for (const [name, deck] of Object.entries(SYSTEMS)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const job = await readDeck(deck);
  const converged = await solve(job, tighten(ACCURACY.high, 8));
  const [cells, ratios] = [[], []];
  for (const level of levels) {
    const result = await solve({ ...job, accuracy: level });
    const promise = ACCURACY[level];
    const error = Math.abs(result.energy.total - converged.energy.total) / result.forces.length;
    const shares = [
      error / promise.energy,
      result.bands &&
        largestGap(boundLevels(result, converged.bands), boundLevels(converged, converged.bands)) / promise.level,
      largestGap(result.forces, converged.forces) / promise.force,
      result.stress && largestGap(result.stress, converged.stress) / promise.stress,
    ];
    const ratio = result.energy.errorPerAtom / error;
    const isMisjudged = job.method === "kohn-sham" && (ratio > 3 || ratio < 1 / 3);
    if (!result.converged || shares.some((share) => share > 1) || isMisjudged) failures++;
    cells.push(shares.map((share) => (Number.isFinite(share) ? share.toFixed(2) : "-")).join(", "));
    ratios.push(ratio.toFixed(1));
  }
  printRow(name, ...cells, ratios.join(", "));
}
await team.close();
console.log(`\n${failures} run(s) missed a promise, or had a Kohn-Sham estimate off by more than a factor of 3.`);
process.exitCode = failures > 0 ? 1 : 0;
