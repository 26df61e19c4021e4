// What the studies share: running a deck in this process, running pw.x, and printing a table.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { upf2Text } from "../test/support/pseudopotential-files.js";

export const fcc = (a) => [
  [0, a / 2, a / 2],
  [a / 2, 0, a / 2],
  [a / 2, a / 2, 0],
];
export const hexagonal = (a, c) => [
  [a, 0, 0],
  [-a / 2, (a * Math.sqrt(3)) / 2, 0],
  [0, 0, c],
];

export function largestGap(a, b) {
  const others = [b].flat(3);
  return Math.max(...[a].flat(3).map((value, i) => Math.abs(value - others[i])));
}

export function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeadings(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

export function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "femdft-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const LONG_SECONDS = 6;

/** Of three runs, where the first is short. */
export function median(measure) {
  const first = measure();
  return first.seconds > LONG_SECONDS ? first : [first, measure(), measure()].sort((a, b) => a.seconds - b.seconds)[1];
}

const COMMAND = fileURLToPath(new URL("../bin/femdft.js", import.meta.url));
const USAGE =
  'data:text/javascript,process.on("exit",()=>console.error("usage",JSON.stringify(process.resourceUsage())))';

/** Runs the command in a process of its own, which must end with one of `statuses`. */
export function runCommand(words, statuses = [0], path = COMMAND) {
  const start = performance.now();
  const command = ["--import", USAGE, path, ...words];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8", maxBuffer: 2 ** 28 });
  const usage = /usage (\{.*\})/g;
  if (!statuses.includes(status)) throw new Error(stderr.replace(usage, ""));
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse([...stderr.matchAll(usage)].at(-1)[1]);
  return {
    seconds: (performance.now() - start) / 1000,
    processorSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: Math.round(maxRSS / 1024),
    stdout,
  };
}

export const MPIRUN = ["--oversubscribe", ...(process.getuid?.() === 0 ? ["--allow-run-as-root"] : []), "-np", "2"];
export const ONE_THREAD = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

export const hasEspresso = () => spawnSync("which", ["pw.x", "mpirun"]).status === 0;

/** A pw.x input for a job's structure and potentials. `parts` adds to the namelists, and gives the K_POINTS card. */
export function espressoInput({ structure, pseudopotentials, functional }, parts) {
  const { control = "", system = "", electrons = "conv_thr=1e-9", kpoints, cell = structure.cell } = parts;
  const symbols = Object.keys(pseudopotentials);
  const xc = { lda: "pz", pbe: "pbe" }[functional];
  return [
    `&control\n pseudo_dir='.' outdir='.' tprnfor=.true. ${control}\n/`,
    `&system\n ibrav=0 nat=${structure.symbols.length} ntyp=${symbols.length} input_dft='${xc}' ${system}\n/`,
    `&electrons\n ${electrons}\n/\n&ions\n/`,
    "ATOMIC_SPECIES",
    ...symbols.map((symbol) => `${symbol} 1 ${symbol}.upf`),
    "CELL_PARAMETERS bohr",
    ...cell.map((row) => row.join(" ")),
    "ATOMIC_POSITIONS bohr",
    ...structure.positions.map((position, atom) => `${structure.symbols[atom]} ${position.join(" ")}`),
    `K_POINTS ${kpoints}\n`,
  ].join("\n");
}

/** Runs inputs one after another on two processes, with the model's potentials as UPF files. Gives the last output. */
export function runEspresso(model, inputs, textOf = upf2Text) {
  return inScratchFolder((cwd) => {
    for (const potential of Object.values(model.pseudopotentials)) {
      writeFileSync(join(cwd, `${potential.symbol}.upf`), textOf(potential));
    }
    const start = performance.now();
    const outputs = inputs.map((input) => {
      writeFileSync(join(cwd, "pw.in"), input);
      const pools = input.includes("K_POINTS gamma") ? "1" : "2";
      const command = [...MPIRUN, "pw.x", "-nk", pools, "-in", "pw.in"];
      const { status, stdout } = spawnSync("mpirun", command, {
        cwd,
        env: ONE_THREAD,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      });
      if (status !== 0) throw new Error(`pw.x failed:\n${stdout.slice(-1500)}`);
      return stdout;
    });
    const output = outputs.at(-1);
    const energy = Number([...output.matchAll(/^!.*?(-\d+\.\d+) Ry/gm)].at(-1)?.[1]) / 2;
    return { output, energy, seconds: (performance.now() - start) / 1000 };
  });
}
