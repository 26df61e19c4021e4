// Reads every pseudopotential file in some folders, and compares the tables with sums over the file's own grid.
//
//     npx tsc && node validation/pseudopotential-files.js [FOLDER ...]
//
// The default folders are those of Debian's quantum-espresso-data and abinit-data. Exits 1 if a file that should be
// read is refused, or if a table is off.

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../dist/errors.js";
import { abinitFormat } from "../dist/formats/pseudopotential/abinit.js";
import { isGthFile, readGth } from "../dist/formats/pseudopotential/gth.js";
import { parsePseudopotential } from "../dist/formats/pseudopotential/parse.js";
import { readPsp8 } from "../dist/formats/pseudopotential/psp8.js";
import { isUpf, readUpf } from "../dist/formats/pseudopotential/upf.js";
import { tableRadius } from "../dist/physics/radial-table.js";

const DEBIAN_FOLDERS = ["/usr/share/espresso/pseudo", "/usr/share/abinit/psp"];
const EXPECTED_REFUSAL = /fully relativistic|PAW data set in|bare Coulomb|unknown format|ABINIT's format|PSML/;

/** In Ha bohr³: times a valence density of 0.1, this is 1e-5 Ha per atom. */
const LOCAL_TOLERANCE = 1e-4;
/** Relative. */
const MOMENT_TOLERANCE = 1e-5;

/** The trapezoid rule over the index of a linear or exponential grid, with Gregory's correction at the nucleus. */
function integrate(radii, values, integrand) {
  const slope = (i) => {
    const first = Math.max(0, Math.min(i - 1, radii.length - 3));
    const step = radii[first + 1] - radii[first];
    const rate = Math.log((radii[first + 2] - radii[first + 1]) / step);
    return Math.abs(rate) < 1e-6 ? step : (step * rate * Math.exp(rate * (i - first))) / Math.expm1(rate);
  };
  const term = (i) => integrand(values[i], radii[i]) * slope(i);
  const inside = ((4 * integrand(values[0], radii[0] / 2) + integrand(values[0], radii[0])) * radii[0]) / 6;
  const ends = (term(0) + term(values.length - 1)) / 2 + (3 * term(0) - 4 * term(1) + term(2)) / 24;
  return values.reduce((total, _, i) => total + term(i), inside - ends);
}

const integrateTable = ({ step, values }, integrand) =>
  values.reduce((total, value, i) => total + step * integrand(value, i * step), 0);

/** The error of ∫(V + Z/r) d³r, and the largest relative error of the core charge and of the projectors' moments. */
function tableErrors({ radii, local, projectors, coreDensity }, tables) {
  const excess = (value, r) => 4 * Math.PI * r * (r * value + tables.valence);
  // The trapezoid rule misses h²/12 times the slope of 4π Z r at the nucleus.
  const cusp = (Math.PI * tables.valence * tables.local.step ** 2) / 3;
  const localError = Math.abs(integrateTable(tables.local, excess) + cusp - integrate(radii, local, excess));

  const moment = (values, table, power, weight) => {
    const fromFile = (value, r) => value * weight(r);
    const difference =
      integrateTable(table, (value, r) => value * r ** power * weight(r)) - integrate(radii, values, fromFile);
    return Math.abs(difference) / integrate(radii, values.map(Math.abs), fromFile);
  };
  const errors = tables.channels.flatMap(({ angularMomentum: l, projectors: members }) => {
    const originals = projectors.filter(({ angularMomentum }) => angularMomentum === l);
    return members.map((table, i) => moment(originals[i].values, table, l + 1, (r) => r ** (l + 1) * Math.exp(-r * r)));
  });
  if (tables.coreDensity) errors.push(moment(coreDensity, tables.coreDensity, 0, (r) => r * r));
  return { localError, momentError: Math.max(0, ...errors) };
}

/** The file's own functions, or undefined if it is refused; parsePseudopotential will then say why. */
function readRaw(text) {
  try {
    if (isUpf(text)) return readUpf(text);
    return abinitFormat(text) === 8 ? readPsp8(text) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function check(path) {
  const text = readFileSync(path, "utf8");
  const raw = readRaw(text);
  try {
    if (isGthFile(text)) return { outcome: "read", detail: `Gaussians for ${readGth(text).symbol}, with no grid` };
    const tables = parsePseudopotential(text, basename(path), raw?.symbol ?? "");
    const { localError, momentError } = tableErrors(raw, tables);
    const reach = Math.max(0, ...tables.channels.flatMap(({ projectors }) => projectors.map(tableRadius)));
    const facts = [
      (tables.functional.name ?? tables.functional.label).padEnd(7),
      `electrons ${(tables.occupations?.join(" ") ?? String(tables.valence)).padEnd(10)}`,
      `local to ${tableRadius(tables.local).toFixed(1)}, off by ${localError.toExponential(0)};`,
      `projectors to ${reach.toFixed(1)}, off by ${momentError.toExponential(0)}`,
    ];
    const isClose = localError < LOCAL_TOLERANCE && momentError < MOMENT_TOLERANCE;
    return { outcome: isClose ? "read" : "FAILED", detail: facts.join(" ") };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const cause = error.message.slice(error.message.indexOf(" is ") + 1).split(". ")[0];
    return { outcome: EXPECTED_REFUSAL.test(cause) ? "refused" : "FAILED", detail: cause };
  }
}

const folders = process.argv.length > 2 ? process.argv.slice(2) : DEBIAN_FOLDERS.filter(existsSync);
const counts = { read: 0, refused: 0, FAILED: 0 };
for (const folder of folders) {
  for (const name of readdirSync(folder, { recursive: true }).sort()) {
    const path = join(folder, name);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) continue;
    const { outcome, detail } = check(path);
    counts[outcome]++;
    console.log(`${outcome.padEnd(8)}${basename(name).padEnd(36)} ${detail}`);
  }
}
console.log(`${counts.read} read, ${counts.refused} refused for their kind or format, ${counts.FAILED} failed`);
process.exitCode = counts.FAILED > 0 || counts.read === 0 ? 1 : 0;
