// The figures of docs/meshes.md: Kohn-Sham and orbital-free runs on NURBS and Lagrange elements.
// Usage: node validation/real-meshes.js [crystal] [molecules] [nuclei] [nodes]

import { run } from "../dist/index.js";
import { fcc, largestGap, printHeadings, printRow } from "./runs.js";

async function solve(deck) {
  const result = await run(deck, { threads: 1 });
  if (!result.converged) throw new Error(result.warnings.join(" "));
  return result;
}

const short = (value) => value.toExponential(1);
const molecule = (...cartesian) => ({ units: "bohr", cartesian });
const DIMER = { method: "orbital-free", structure: molecule(["Al", 0, 0, 0], ["Al", 0, 0, 4.8]) };

/** Each mesh against B-splines at high accuracy. */
async function compare(name, deck, meshes) {
  const reference = await solve({ ...deck, accuracy: "high" });
  printHeadings(name, "unknowns", "energy per atom", "force", "seconds");
  for (const mesh of meshes) {
    const { energy, forces, settings, run } = await solve({ ...deck, mesh });
    const error = (energy.total - reference.energy.total) / forces.length;
    const errors = [error, largestGap(forces, reference.forces)].map(short);
    printRow(JSON.stringify(mesh), settings.mesh.unknowns, ...errors, run.seconds.toFixed(0));
  }
}

function crystal() {
  // prettier-ignore
  const structure = { units: "bohr", cell: fcc(10.26), fractional: [["Si", 0, 0, 0], ["Si", 0.26, 0.25, 0.25]] };
  return compare("Silicon", { structure, electrons: { kpoints: [2, 2, 2] } }, [
    ...[2, 3, 4, 5].map((count) => ({ basis: "lagrange", elements: [count, count, count] })),
    { basis: "nurbs" },
  ]);
}

async function molecules() {
  const meshes = [{ basis: "lagrange" }, { basis: "nurbs" }];
  await compare("Al2", DIMER, meshes);
  await compare("Al2+", { ...DIMER, electrons: { charge: 1 } }, meshes);
}

async function nuclei() {
  const bare = (structure) => {
    const pseudopotentials = Object.fromEntries(structure.cartesian.map(([symbol]) => [symbol, "all-electron"]));
    return solve({ structure, electrons: { pseudopotentials } });
  };
  printHeadings("Atom", "unknowns", "energy", "less the radial solver's", "seconds");
  for (const element of ["He", "Be"]) {
    const radial = await solve({ method: "radial-atom", structure: { element } });
    const { energy, settings, run } = await bare(molecule([element, 0, 0, 0]));
    const error = short(energy.total - radial.energy.total);
    printRow(element, settings.mesh.unknowns, energy.total.toFixed(6), error, run.seconds.toFixed(0));
  }
  const bonds = [];
  for (const length of [1.38, 1.4, 1.42]) bonds.push(await bare(molecule(["H", 0, 0, 0], ["H", 0, 0, length])));
  const slope = (bonds[0].energy.total - bonds[2].energy.total) / 0.04;
  console.log(`H2 at 1.4 bohr: ${bonds[1].energy.total} Ha; force ${bonds[1].forces[1][2]}, by differences ${slope}`);
}

async function nodes() {
  const mesh = { basis: "lagrange", degree: 3, elements: [6, 6, 8] };
  printHeadings("Al2", "energy", "bond", "steps");
  for (const [name, more] of [
    ["B-splines", { accuracy: "high" }],
    ["fixed nodes", { mesh }],
    ["moving nodes", { mesh: { ...mesh, "relax-nodes": true } }],
  ]) {
    const { energy, structure, relaxation } = await solve({ ...DIMER, task: "relax", ...more });
    const [first, second] = structure.positions;
    printRow(name, energy.total.toFixed(6), (second[2] - first[2]).toFixed(3), relaxation.length);
  }
}

const asked = process.argv.slice(2);
for (const study of [crystal, molecules, nuclei, nodes])
  if (asked.length === 0 || asked.includes(study.name)) await study();
