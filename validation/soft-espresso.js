// pw.x and femdft on the files that `femdft pseudo` writes: node validation/soft-espresso.js [ELEMENT ...]
// It fails if their energies differ by more than 1e-5 Ha per atom.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { deckToml } from "../dist/formats/toml-writer.js";
import { espressoInput, fcc, inScratchFolder, printHeadings, printRow, runCommand } from "./runs.js";

/** Each element as an fcc crystal: the functional, the lattice constant in bohr, and pw.x's cutoff in rydberg. */
const CRYSTALS = {
  C: ["lda", 5.9, 240],
  Al: ["lda", 7.6, 120],
  Si: ["pbe", 7.3, 120],
  Fe: ["pbe", 6.5, 260],
  Au: ["pbe", 7.9, 180],
};
const TOLERANCE = 1e-5;

function energies(symbol, [functional, constant, cutoff], folder) {
  runCommand(["pseudo", symbol, "--xc", functional, "--out", folder]);
  const cell = fcc(constant);
  const electrons = {
    xc: functional,
    pseudopotentials: { [symbol]: `${symbol}.upf` },
    kpoints: [3, 3, 3],
    smearing: { kind: "gaussian", width: "0.02 Ha" },
  };
  const structure = { units: "bohr", cell, fractional: [[symbol, 0, 0, 0]] };
  writeFileSync(join(folder, "deck.toml"), deckToml({ accuracy: "high", structure, electrons }, []));
  const { stdout } = runCommand(["run", join(folder, "deck.toml"), "--out", join(folder, "out"), "--json"]);

  const model = {
    structure: { cell, symbols: [symbol], positions: [[0, 0, 0]] },
    pseudopotentials: electrons.pseudopotentials,
    functional,
  };
  const system = `ecutwfc=${cutoff} occupations='smearing' smearing='gaussian' degauss=0.04`;
  const input = espressoInput(model, { system, kpoints: "automatic\n3 3 3 0 0 0" });
  const output = spawnSync("pw.x", { cwd: folder, input, encoding: "utf8" }).stdout ?? "";
  const total = /^!.*?(-\d+\.\d+) Ry/m.exec(output);
  if (!total) throw new Error(`pw.x failed:\n${output.slice(-1500)}`);
  return [JSON.parse(stdout).energy.total, total[1] / 2];
}

printHeadings("element", "xc", "femdft, high (Ha)", "pw.x (Ha)", "difference");
for (const symbol of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CRYSTALS)) {
  const [ours, theirs] = inScratchFolder((folder) => energies(symbol, CRYSTALS[symbol], folder));
  printRow(symbol, CRYSTALS[symbol][0], ours.toFixed(7), theirs.toFixed(7), (ours - theirs).toExponential(1));
  if (!(Math.abs(ours - theirs) <= TOLERANCE)) process.exitCode = 1;
}
