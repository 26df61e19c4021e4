// Time and memory with SSSP's ultrasoft and PAW files, beside pw.x on the same two cores.
//
//     SSSP=FOLDER npm run bench -- sssp        or        SSSP=FOLDER node validation/sssp-speed.js [SYSTEM ...]
//
// pw.x gets the cut-offs of SSSP's precision table, at which it is still short of standard accuracy.

import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { addNoise } from "../dist/linalg/random.js";
import { readDeck } from "../dist/methods/read-deck.js";
import { espressoInput, fcc, inScratchFolder, largestGap, MPIRUN, ONE_THREAD } from "./runs.js";
import { printHeadings, printRow, runCommand } from "./runs.js";
import { fileOf } from "./sssp-crystals.js";

const folder = process.env.SSSP;
if (!folder) throw new Error("Set SSSP to the folder of SSSP efficiency.");

/** Four cells of rutile, with every atom a little off its site. */
function shakenRutile() {
  const [a, c, u] = [8.78, 5.61, 0.305];
  const titanium = [[0, 0, 0], [0.5, 0.5, 0.5]].map((site) => ["Ti", ...site]); // prettier-ignore
  const oxygen = [u, -u].flatMap((x) => [["O", x, x, 0], ["O", 0.5 + x, 0.5 - x, 0.5]]); // prettier-ignore
  const sites = [0, 1, 2, 3].flatMap((cell) =>
    [...titanium, ...oxygen].map(([symbol, x, y, z]) => [symbol, a * (x + (cell % 2)), a * (y + (cell >> 1)), c * z]),
  );
  const cartesian = sites.map(([symbol, ...place], atom) => [symbol, ...addNoise(Float64Array.from(place), 0.1, atom)]);
  return { units: "bohr", cell: [[2 * a, 0, 0], [0, 2 * a, 0], [0, 0, c]], cartesian }; // prettier-ignore
}

const bcc = (a) => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? -a / 2 : a / 2)));
const COLD = { kind: "cold", width: "0.01 Ha" };
const SMEARED = "occupations='smearing' smearing='mv' degauss=0.02";
const SYSTEMS = {
  Cu: [
    { units: "bohr", cell: fcc(6.85), fractional: [["Cu", 0, 0, 0]] },
    { kpoints: [12, 12, 12], smearing: COLD },
    `ecutwfc=90 ecutrho=600 ${SMEARED}`,
  ],
  Fe: [
    { units: "bohr", cell: bcc(5.35), fractional: [["Fe", 0, 0, 0]] },
    { kpoints: [12, 12, 12], smearing: COLD, moments: [3] },
    `ecutwfc=90 ecutrho=1080 ${SMEARED} nspin=2 starting_magnetization(1)=0.19`,
  ],
  TiO2: [shakenRutile(), { kpoints: [1, 1, 3], smearing: "none" }, "ecutwfc=75 ecutrho=600"],
};

function runPeer(model, system) {
  return inScratchFolder((cwd) => {
    for (const symbol of Object.keys(model.pseudopotentials))
      copyFileSync(join(folder, fileOf(folder, symbol)), join(cwd, `${symbol}.upf`));
    const parts = { control: "tstress=.true.", system, electrons: "conv_thr=1e-7" };
    writeFileSync(
      join(cwd, "pw.in"),
      espressoInput(model, { ...parts, kpoints: `automatic\n${model.kgrid.join(" ")} 0 0 0` }),
    );
    const command = [...MPIRUN, "/usr/bin/time", "-a", "-o", "peaks", "-f", "%M", "pw.x", "-nk", "2", "-in", "pw.in"];
    const start = performance.now();
    const { status, stdout } = spawnSync("mpirun", command, { cwd, env: ONE_THREAD, encoding: "utf8" });
    if (status !== 0) throw new Error(`pw.x failed:\n${stdout?.slice(-1500)}`);
    const peaks = readFileSync(join(cwd, "peaks"), "utf8").trim().split("\n");
    const forces = [...stdout.matchAll(/force =(.*)/g)].slice(0, model.structure.symbols.length);
    return {
      seconds: (performance.now() - start) / 1000,
      megabytes: Math.round(peaks.reduce((total, kilobytes) => total + kilobytes / 1024, 0)),
      forces: forces.map(([, row]) =>
        row
          .trim()
          .split(/\s+/)
          .map((value) => value / 2),
      ),
    };
  });
}

printHeadings("system", "femdft (s)", "pw.x (s)", "ratio", "femdft (MB)", "pw.x (MB)", "ratio", "forces differ by");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SYSTEMS)) {
  const [structure, electrons, system] = SYSTEMS[name];
  const deck = {
    structure,
    electrons: { xc: "pbe", "pseudopotential-folder": folder, ...electrons },
    properties: { "band-edges": false },
  };
  const own = inScratchFolder((scratch) => {
    writeFileSync(join(scratch, "deck.toml"), stringify(deck));
    return runCommand(["run", join(scratch, "deck.toml"), "--out", scratch, "--json"]);
  });
  const peer = runPeer((await readDeck(deck)).model, system);
  printRow(
    name,
    ...[own.seconds.toFixed(1), peer.seconds.toFixed(1), (own.seconds / peer.seconds).toFixed(2)],
    ...[own.megabytes, peer.megabytes, (own.megabytes / peer.megabytes).toFixed(2)],
    largestGap(JSON.parse(own.stdout).forces, peer.forces).toExponential(0),
  );
}
