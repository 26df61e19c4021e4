// femdft with the files of SSSP efficiency (conda-forge's sssp has them).
//
//     npm run build && node validation/sssp.js FOLDER [atoms | crystals | ELEMENT ...] [--pw.x] [--draft | --high]
//
// atoms: every file loads, and its pseudo-atom has the levels that the file lists.
// crystals: rattled crystals against pw.x, whose answers are in sssp-answers.json. --pw.x computes those again.
// Exits 1 if anything is off.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { solveAtom } from "../dist/atom/atom.js";
import { radialSpace } from "../dist/atom/radial-space.js";
import { ACCURACY } from "../dist/discretisation/accuracy.js";
import { parsePseudopotential } from "../dist/formats/pseudopotential/parse.js";
import { inScratchFolder, largestGap, printHeadings, printRow, runCommand } from "./runs.js";
import { ELEMENTS, espressoAnswer, fileOf, KPOINTS, rattled, SMEARING_WIDTH } from "./sssp-crystals.js";

/** In hartree. Generators solve a scalar-relativistic atom, and print few digits. */
const LEVEL_TOLERANCE = 2e-4;
const ANSWERS = new URL("sssp-answers.json", import.meta.url);

const [folder, ...words] = process.argv.slice(2);
const accuracy = Object.keys(ACCURACY).find((level) => words.includes(`--${level}`)) ?? "standard";
/** For two atoms. Bands count up to `height` above the Fermi level. */
const PROMISE = { ...ACCURACY[accuracy], energy: 2 * ACCURACY[accuracy].energy, height: 0.1 };
const chosen = words.filter((word) => word in ELEMENTS);
const wants = (part) => words.includes(part) || words.every((word) => word.startsWith("--"));
const figure = (value) => value.toExponential(1);

/** The shells that a file was made from, each with its level in hartree, or with none. */
function listedShells(text) {
  const attribute = (tag, name) => Number(new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1]);
  const tagged = Array.from(text.matchAll(/<PP_CHI[^>]*>/g), ([tag]) => ({
    l: attribute(tag, "l"),
    electrons: attribute(tag, "occupation"),
    level: attribute(tag, "pseudo_energy") / 2,
  }));
  if (tagged.length > 0) return tagged;
  const rows = text.split("</PP_INFO>")[0].matchAll(/^\d[SPDF] +\d +(\d) +(\S+) +\S+ +\S+ +(\S+) *$/gm);
  return Array.from(rows, ([, l, electrons, level]) => ({
    l: Number(l),
    electrons: Number(electrons),
    level: level / 2,
  }));
}

function checkAtom(name) {
  const text = readFileSync(join(folder, name), "utf8");
  const symbol = /^[a-z]+/i.exec(name)[0].replace(/^./, (letter) => letter.toUpperCase());
  const centre = parsePseudopotential(text, name, symbol);
  const kind = !centre.augmentation ? "norm-conserving" : centre.augmentation.oneCentre ? "PAW" : "ultrasoft";
  const shells = listedShells(text).filter(({ electrons }) => electrons > 0);
  if (shells.length === 0 || !shells.every(({ level }) => level < 0))
    return (printRow(name, kind, "none listed"), true);
  const byMomentum = [0, 1, 2, 3].map((l) => shells.filter((own) => own.l === l).sort((a, b) => a.level - b.level));
  const occupations = byMomentum.map((own) => own.map(({ electrons }) => electrons));
  const atom = solveAtom(radialSpace(0.04, 0.06, 40), { occupations, functional: "pbe", centre }, 1e-6, () => {});
  const error = largestGap(
    byMomentum.map((own) => own.map(({ level }) => level)),
    atom.levels.map(({ energies }) => [...energies]),
  );
  const isRight = atom.converged && error < LEVEL_TOLERANCE;
  printRow(name, kind, `${figure(error)}${isRight ? "" : " FAILED"}`);
  return isRight;
}

function femdftAnswer(symbol, bands) {
  const deck = {
    accuracy,
    structure: rattled(symbol),
    electrons: {
      xc: "pbe",
      pseudopotentials: { [symbol]: join(folder, fileOf(folder, symbol)) },
      "kpoint-list": KPOINTS.map((point) => [...point, 1]),
      smearing: { kind: "fermi-dirac", width: `${SMEARING_WIDTH} Ha` },
    },
    bands: { kpoints: KPOINTS, count: bands },
    properties: { "band-edges": false },
  };
  return inScratchFolder((scratch) => {
    writeFileSync(join(scratch, "deck.toml"), stringify(deck));
    const { stdout, seconds } = runCommand(["run", join(scratch, "deck.toml"), "--out", scratch, "--json"]);
    return { ...JSON.parse(stdout), seconds };
  });
}

function checkCrystal(symbol, answers) {
  if (words.includes("--pw.x")) {
    answers[symbol] = espressoAnswer(folder, symbol);
    writeFileSync(ANSWERS, JSON.stringify(answers));
  }
  const peer = answers[symbol];
  const count = Math.max(...peer.levels.map((row) => row.filter((level) => level < PROMISE.height).length));
  const own = femdftAnswer(symbol, count);
  // In a gap the Fermi level is anywhere, so levels count from the highest filled one of the first k-point.
  const top = peer.levels[0].findLastIndex((level) => level < 0);
  const fromTop = (table) => table.flat(2).map((level, _, all) => level - all[top]);
  const errors = {
    energy: Math.abs(own.energy.total - peer.energy),
    force: largestGap(own.forces, peer.forces),
    stress: largestGap(own.stress, peer.stress),
    level: largestGap(...[own.bands.energies, peer.levels.map((row) => row.slice(0, count))].map(fromTop)),
  };
  const isPromised = (key) => key !== "energy" || !own.energy.differencesOnly;
  const misses = Object.keys(errors).filter((key) => isPromised(key) && !(errors[key] < PROMISE[key]));
  const cells = Object.entries(errors).map(([key, error]) => (isPromised(key) ? figure(error) : `(${figure(error)})`));
  printRow(peer.source, ...cells, own.seconds.toFixed(1), own.scf.length, misses.length > 0 ? `FAILED: ${misses}` : "");
  return misses.length === 0;
}

const outcomes = [];
if (wants("atoms")) {
  printHeadings("file", "kind", "largest error of a level (Ha)");
  outcomes.push(
    ...readdirSync(folder)
      .filter((name) => /upf$/i.test(name))
      .map(checkAtom),
  );
}
if (wants("crystals") || chosen.length > 0) {
  const answers = JSON.parse(readFileSync(ANSWERS, "utf8"));
  printHeadings("against", "energy", "force", "stress", "bands", "time (s)", "steps", "");
  outcomes.push(...(chosen.length > 0 ? chosen : Object.keys(ELEMENTS)).map((symbol) => checkCrystal(symbol, answers)));
}
console.log(`${outcomes.filter(Boolean).length} of ${outcomes.length} hold.`);
process.exitCode = outcomes.every(Boolean) ? 0 : 1;
