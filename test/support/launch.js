// The built command as a real process, alone or under a launcher.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../../bin/femdft.js", import.meta.url));

const LAUNCHERS = {
  "Open MPI": ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"],
  MPICH: ["mpirun.mpich"],
};

/** Those of this machine, under Debian's names. */
export const LIBRARIES = Object.keys(LAUNCHERS).filter((name) => !spawnSync(LAUNCHERS[name][0], ["--version"]).error);

export const mpirun = (library, processes) => [...LAUNCHERS[library], "-np", String(processes)];

/** `watch` sees all of standard error each time that it grows. A command that hangs is ended, and has no status. */
export async function launch([command, ...args], { env = {}, watch, timeout = 100_000, killSignal } = {}) {
  const child = spawn(command, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    timeout,
    killSignal,
  });
  const said = { out: "", err: "" };
  child.stdout.on("data", (text) => (said.out += text));
  child.stderr.on("data", (text) => {
    said.err += text;
    watch?.(said.err, child);
  });
  const [status, signal] = await once(child, "close");
  return { status, signal, ...said };
}

/** A `watch` that sends the signal once, when the pattern has been printed. */
export const signalAt = (pattern, signal) => (text, child) => !child.killed && pattern.test(text) && child.kill(signal);

/** Two atoms of silicon; `shift` moves one off its site. */
export const silicon = ({ task = "energy", kpoints = [1, 1, 1], shift = 0, accuracy = "draft", more = "" } = {}) => `
task = "${task}"
accuracy = "${accuracy}"
[structure]
units = "bohr"
cell = [[0, 5.13, 5.13], [5.13, 0, 5.13], [5.13, 5.13, 0]]
fractional = [["Si", 0, 0, 0], ["Si", ${0.25 + shift}, 0.25, 0.25]]
[electrons]
kpoints = [${kpoints}]
smearing = "none"
${more}`;
