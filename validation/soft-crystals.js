// The soft table against all-electron PBE: node validation/soft-crystals.js REFERENCE.csv [ELEMENT ...]
// REFERENCE.csv, which femdft does not ship, has the columns element, structure ("fcc", or else the rock-salt monoxide),
// volume_angstrom3_per_atom and bulk_modulus_gpa, from Bosoni et al., Nat. Rev. Phys. 6, 45 (2024).
// It fails unless the median error in the volume is under 0.2%, nine in ten are under 0.5%, and all are under 1.5%.

import { readFileSync } from "node:fs";
import { run } from "../dist/index.js";
import { GPA_PER_ATOMIC_PRESSURE } from "../dist/units.js";
import { fcc, printHeadings, printRow } from "./runs.js";

/** Between k-points, per angstrom. */
const SPACING = 0.15;

/** In percent, to first order: the pressure at the all-electron volume, over the all-electron bulk modulus. */
async function volumeError({ element, structure, volume_angstrom3_per_atom: volume, bulk_modulus_gpa: modulus }) {
  const fractional = [[element, 0, 0, 0], ...(structure === "fcc" ? [] : [["O", 0.5, 0.5, 0.5]])];
  const constant = Math.cbrt(4 * volume * fractional.length);
  const points = Math.ceil((2 * Math.PI * Math.sqrt(3)) / constant / SPACING);
  const electrons = {
    xc: "pbe",
    pseudopotentials: "soft",
    kpoints: [points, points, points],
    smearing: { kind: "fermi-dirac", width: "0.00225 Ha" },
  };
  const { converged, stress } = await run({ structure: { cell: fcc(constant), fractional }, electrons });
  return converged ? (-100 * stress[0][0] * GPA_PER_ATOMIC_PRESSURE) / modulus : Infinity;
}

const [path, ...symbols] = process.argv.slice(2);
if (!path) throw new Error("Name the CSV file of the all-electron volumes.");
const [headings, ...lines] = readFileSync(path, "utf8")
  .trim()
  .split(/\r?\n/)
  .map((line) => line.split(","));
const rows = lines.map((cells) => Object.fromEntries(headings.map((heading, i) => [heading, cells[i]])));

const errors = [];
printHeadings("element", "structure", "error in the volume (%)");
for (const row of rows.filter(({ element }) => symbols.length === 0 || symbols.includes(element))) {
  const error = await volumeError(row);
  printRow(row.element, row.structure, error.toFixed(2));
  errors.push(Math.abs(error));
}
errors.sort((a, b) => a - b);
const median = (errors[Math.floor((errors.length - 1) / 2)] + errors[Math.floor(errors.length / 2)]) / 2;
const [close, largest] = [errors.filter((error) => error < 0.5).length, errors.at(-1)];
console.log(`\nMedian ${median.toFixed(2)}%, ${close} of ${errors.length} under 0.5%, largest ${largest.toFixed(2)}%.`);
if (!(median < 0.2 && close >= 0.9 * errors.length && largest < 1.5)) process.exitCode = 1;
