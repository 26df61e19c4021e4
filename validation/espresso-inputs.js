// Runs the pw.x inputs among Quantum ESPRESSO's examples, and compares each with pw.x at a converged cut-off.
//
//   node validation/espresso-inputs.js [--list] [--atoms N] [--only PATTERN] [--ecut RY] [--pseudo DIR] [FOLDER…]
//
// The folders default to Debian's quantum-espresso-data; a source tree's test-suite works too. Inputs are taken from
// *.in files and from the here-documents of run_example scripts, which are read and never run. --list only reads them.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { run } from "../dist/index.js";
import { readDeck } from "../dist/methods/read-deck.js";
import { ACCURACY } from "../dist/discretisation/accuracy.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    list: { type: "boolean" },
    atoms: { type: "string", default: "3" },
    only: { type: "string", default: "" },
    ecut: { type: "string", default: "100" },
    pseudo: { type: "string", default: "/usr/share/espresso/pseudo" },
  },
});
const folders = positionals.length > 0 ? positionals : ["/usr/share/doc/quantum-espresso/examples"];
const scratch = mkdtempSync(join(tmpdir(), "femdft-espresso-"));

const contentOf = (path) => (path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path));

// Some examples bring their own pseudopotentials.
for (const folder of [...folders, options.pseudo]) {
  for (const name of readdirSync(folder, { recursive: true })) {
    if (folder !== options.pseudo && !/\.upf(\.gz)?$/i.test(name)) continue;
    writeFileSync(join(scratch, basename(name, ".gz")), contentOf(join(folder, name)));
  }
}

/** A script's here-documents, each variable standing for the first value that the script gives it. */
function hereDocuments(script) {
  const variables = new Map();
  for (const [, name, value] of script.matchAll(/^\s*(?:for\s+)?(\w+)(?:=|\s+in\s+)["']?([\w.+-]+)/gm)) {
    if (!variables.has(name)) variables.set(name, value);
  }
  const expand = (text) => text.replace(/\$\{?(\w+)\}?/g, (whole, name) => variables.get(name) ?? whole);
  const documents = script.matchAll(/^\s*cat\s*>\s*(\S+?)\s*<<\s*EOF\s*\n([^]*?)^EOF/gm);
  return [...documents].map(([, name, text]) => [`:${expand(name)}`, expand(text)]);
}

function* inputsIn(folder) {
  for (const name of readdirSync(folder, { recursive: true }).sort()) {
    if (!/(\.in|run_example\w*)(\.gz)?$/.test(name) || name.includes("benchmark.")) continue;
    const text = contentOf(join(folder, name)).toString();
    for (const [part, input] of name.includes("run_example") ? hereDocuments(text) : [["", text]]) {
      if (!/^\s*ATOMIC_SPECIES/im.test(input) || !/^\s*&system/im.test(input)) continue;
      const placed = set(set(input, "control", "pseudo_dir", `'${scratch}'`), "control", "outdir", `'${scratch}'`);
      yield { name: `${name.replace(/\/run_example|\.gz$/g, "")}${part}`, text: placed };
    }
  }
}

/** The input with a variable set anew, or taken out if there is no value. */
function set(text, namelist, name, value) {
  const without = text.replace(new RegExp(`\\b${name}\\s*=\\s*('[^']*'|"[^"]*"|[^\\s,/]+) *,?`, "gi"), "");
  return value === undefined
    ? without
    : without.replace(new RegExp(`&${namelist}\\b`, "i"), `$&\n ${name} = ${value},`);
}

const withKpoints = (text, card) =>
  `${text.replace(/^\s*K_POINTS.*\n(\s*([\d.+-].*|\w\w? +\d+ *)\n)*/im, "\n")}\n${card}\n`;

/** Returns pw.x's XML output. */
function pw(text, cutoff) {
  const settings = [
    ["system", "ecutwfc", cutoff],
    ["electrons", "conv_thr", "1e-10"],
    ["electrons", "diago_full_acc", ".true."],
    ["control", "prefix", "'check'"],
    ["control", "forc_conv_thr", "1e-4"],
    ..."ecutrho nr1 nr2 nr3 qcutz restart_mode startingpot startingwfc diagonalization disk_io nstep max_seconds ion_dynamics cell_dynamics"
      .split(" ")
      .map((name) => ["", name]),
  ];
  const input = settings.reduce((changed, setting) => set(changed, ...setting), text);
  const { status, stdout } = spawnSync("pw.x", { input, cwd: scratch, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0)
    throw new Error(`pw.x failed: ${stdout?.match(/Error in.*\n.*/)?.[0].replace(/\s+/g, " ") ?? status}`);
  return readFileSync(join(scratch, "check.xml"), "utf8").split("<output>")[1];
}

const numbersIn = (xml, tag) =>
  [...xml.matchAll(new RegExp(`<${tag}\\b[^>]*>([^<]*)`, "g"))].map(([, text]) => text.trim().split(/\s+/).map(Number));

/** The largest error in the energy per atom and, for a bands or nscf run, in the bands. */
function compare(text, job, result, cutoff) {
  const isFollowUp = /calculation\s*=\s*['"](bands|nscf)/i.test(text);
  const { kpoints, smearing } = result.settings;
  let first = text;
  if (isFollowUp) {
    first = set(set(text, "control", "calculation", "'scf'"), "system", "nbnd");
    if (!job.model.kgrid) first = withKpoints(first, `K_POINTS automatic\n${kpoints.join(" ")} 0 0 0`);
    first = set(first, "system", "occupations", smearing === "none" ? "'fixed'" : "'smearing'");
    if (smearing !== "none") {
      first = set(set(first, "system", "smearing", `'${smearing.kind}'`), "system", "degauss", 2 * smearing.width);
    }
  }
  const xml = pw(first, cutoff);
  const errors = { energy: (result.energy.total - numbersIn(xml, "etot")[0][0]) / job.model.structure.symbols.length };
  if (isFollowUp && job.bands && !job.model.spin) {
    const [[reference]] = numbersIn(xml, smearing === "none" ? "highestOccupiedLevel" : "fermi_energy");
    const levels = numbersIn(pw(text, cutoff), "eigenvalues");
    const { energies } = result.bands;
    if (levels.length !== energies.length)
      throw new Error(`pw.x has ${levels.length} k-points, not ${energies.length}`);
    // A grid's irreducible points come in another order.
    const miss = (row, other) =>
      Math.max(...row.slice(0, other.length).map((level, band) => Math.abs(level - other[band] + reference)));
    const misses = energies.map((row, k) =>
      Math.min(...(job.model.kgrid ? levels : [levels[k]]).map((other) => miss(row, other))),
    );
    errors.level = Math.max(...misses);
  }
  return errors;
}

const CAUSES = [
  [/fully relativistic/, "refused: fully relativistic ultrasoft or PAW"],
  [/asks for (.*?), which is not supported/, "refused: $1"],
  [/the namelist (&\w+)/, "refused: the namelist $1"],
  [/the pseudopotential .* is not in/, "its pseudopotential is not installed"],
];

async function judge({ text }, seen) {
  const path = join(scratch, "pw.in");
  writeFileSync(path, text);
  let job;
  try {
    job = await readDeck(path);
  } catch (error) {
    if (error.name !== "InputError") return ["FAILED", error.stack];
    const message = error.message.replaceAll(scratch, "");
    const [pattern, verdict] = CAUSES.find(([pattern]) => pattern.test(message)) ?? [/^/, "refused: other"];
    return [verdict.replace("$1", pattern.exec(message)[1]), message];
  }
  const key = JSON.stringify({ ...job, title: "", notices: [] });
  if (seen.has(key)) return [seen.get(key), "the same calculation as an earlier input"];
  const atoms = job.model.structure.symbols.length;
  const isRun = !options.list && atoms <= Number(options.atoms);
  const outcome = isRun ? await agreement(path, text, job) : ["read, not run", `${atoms} atoms`];
  seen.set(key, outcome[0]);
  return outcome;
}

async function agreement(path, text, job) {
  try {
    const result = await run(path, { threads: 1 });
    // pw.x's energy falls as its cut-off rises, so one that lies too high gets two more tries.
    for (let cutoff = Number(options.ecut); ; cutoff *= 2) {
      const errors = compare(text, job, result, cutoff);
      const agrees =
        result.converged && Object.keys(errors).every((name) => Math.abs(errors[name]) <= ACCURACY.standard[name]);
      if (!agrees && errors.energy < 0 && cutoff < 4 * options.ecut) continue;
      const figures = Object.entries(errors).map(([name, error]) => `${name} ${error.toExponential(1)} Ha`);
      return [agrees ? "agrees" : "FAILED", `${figures.join(", ")} at ${cutoff} Ry`];
    }
  } catch (error) {
    return [error.name === "InputError" ? "refused: other" : "FAILED", error.message];
  }
}

const [tally, seen] = [new Map(), new Map()];
try {
  for (const input of folders.flatMap((folder) => [...inputsIn(folder)])) {
    if (!new RegExp(options.only).test(input.name)) continue;
    const [verdict, detail] = await judge(input, seen);
    tally.set(verdict, (tally.get(verdict) ?? 0) + 1);
    console.log(`${input.name}  [${verdict}]  ${detail}`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
console.log();
for (const [verdict, count] of [...tally].sort((a, b) => b[1] - a[1])) console.log(String(count).padStart(5), verdict);
process.exitCode = tally.has("FAILED") ? 1 : 0;
