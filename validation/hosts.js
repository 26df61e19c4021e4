// Open MPI over TCP on four hosts, which are network namespaces of this machine (test/support/hosts.js). As root, with
// iproute2, iputils-ping and vde2, after building: node validation/hosts.js [inputs] [losses] [leader] [traffic]

import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { withHosts } from "../test/support/hosts.js";
import { BIN, launch, silicon } from "../test/support/launch.js";
import { printHeadings, printRow, runCommand } from "./runs.js";

const ALL = [0, 1, 2, 3];
const packaged = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Only host0 sees this folder, which holds the inputs, the outputs, the home folder and so the cache. */
const hidden = mkdtempSync(join(tmpdir(), "femdft-"));
const folder = join(hidden, "job");
mkdirSync(folder);
Object.assign(process.env, { HOME: hidden, FEMDFT_CACHE: join(folder, "cache") });
process.once("exit", () => rmSync(hidden, { recursive: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
for (const path of ["inputs/silicon.cif", "inputs/poisson.toml", "meshes/bricks.msh"])
  cpSync(packaged(path), join(folder, path));

const onHosts = (work, delay) => withHosts({ count: ALL.length, hidden, delay }, work);
const write = (name, text) => (writeFileSync(join(folder, name), text), name);
const resultOf = ({ out }) => (out.startsWith("{") ? JSON.parse(out) : undefined);

function command(input, { threads = 1, flags = [] } = {}) {
  const out = join(folder, "out");
  return [
    process.execPath,
    BIN,
    "run",
    join(folder, input),
    "--out",
    out,
    "--threads",
    `${threads}`,
    "--json",
    ...flags,
  ];
}

const alone = async (input, options) => resultOf(await launch(command(input, { ...options, threads: 1 })));

function tell(holds, what, said) {
  console.log(`${holds ? "ok    " : "FAILED"} ${what}`);
  if (holds) return;
  console.log(said);
  process.exitCode = 1;
}

const FCC = 'units = "bohr"\ncell = [[0, 4, 4], [4, 0, 4], [4, 4, 0]]\nfractional = [["Al", 0, 0, 0]]';
const SILICON_8 = '[structure]\nfile = "inputs/silicon.cif"\n[electrons]\nkpoints = [1, 1, 1]\n';
const ESPRESSO = `&control\n pseudo_dir = 'potentials'\n/
&system\n ibrav = 2, celldm(1) = 10.2, nat = 2, ntyp = 1, ecutwfc = 20\n/\n&electrons\n/
ATOMIC_SPECIES\nSi 28 Si.upf\nATOMIC_POSITIONS alat\nSi 0 0 0\nSi 0.26 0.25 0.25\nK_POINTS automatic\n2 2 2 0 0 0\n`;

/** Each kind of input, and each way of sharing the work, gives one rank's answer. */
async function inputs() {
  runCommand(["pseudo", "Si", "--out", join(folder, "potentials")]);
  const fromFile = 'accuracy = "draft"\n[structure]\nfile = "inputs/silicon.cif"\nprimitive = true\n[electrons]\n';
  const sweep = '[sweep]\nkey = "structure.scale"\nvalues = [0.99, 1]';
  const cases = [
    ["k-points", write("k.toml", silicon({ kpoints: [4, 4, 4] }))],
    ["k-points, two threads on each host", "k.toml", { threads: 2 }],
    ["one k-point", write("gamma.toml", SILICON_8)],
    ["a CIF, and a soft potential not yet cached", write("soft.toml", `${fromFile}pseudopotentials = "soft"`)],
    ["a UPF file", write("upf.toml", `${fromFile}pseudopotentials = { Si = "potentials/Si.upf" }`)],
    ["a pw.x input", write("si.in", ESPRESSO), { flags: ["--accuracy", "draft"] }],
    ["a relaxation", write("relax.toml", silicon({ task: "relax", kpoints: [3, 3, 3], shift: 0.02 }))],
    ["a sweep", write("sweep.toml", silicon({ kpoints: [3, 3, 3], more: sweep }))],
    ["orbital-free", write("free.toml", `method = "orbital-free"\n[structure]\n${FCC}\nsupercell = [4, 4, 4]`)],
    ["a gmsh file", "inputs/poisson.toml"],
  ];
  const answerOf = (result) => result?.energy?.total ?? result?.poisson?.integral;
  await onHosts(async ({ mpirun, on }) => {
    const seen = await launch(on(1, ["ls", "-A", hidden]));
    tell(seen.status === 0 && seen.out === "", "the other hosts see no input", seen);
    for (const [what, input, options] of cases) {
      const ran = await launch(mpirun(ALL, folder, command(input, options)), { timeout: 200_000 });
      const error = Math.abs(answerOf(resultOf(ran)) - answerOf(await alone(input, options)));
      const ranks = resultOf(ran)?.run.threads;
      tell(ran.status === 0 && error < 1e-8, `${what}, ${ranks} rank(s): ${error.toExponential(1)}`, ran);
    }
  });
}

const TIMEOUT = 5;
/** By then every process has given up, with or without the launcher. */
const ALL_GONE = 2 * TIMEOUT + 10;

/** Holds up process 0 in the middle of the run, as a long call to LAPACK would. */
const STALL = `const write = process.stderr.write.bind(process.stderr);
process.stderr.write = (text) => {
  if (/Relax +0/.test(text)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${3000 * TIMEOUT});
  return write(text);
};`;

/** A host is cut off in the middle of a relaxation, which then restarts on those that are left. */
async function losses() {
  const deck = silicon({ task: "relax", kpoints: [4, 4, 4], shift: 0.03, accuracy: "standard" });
  const input = write("long.toml", deck);
  const { energy } = await alone(input);
  const env = { FEMDFT_HOST_TIMEOUT: `${TIMEOUT}` };
  await onHosts(async ({ mpirun }) => {
    const [node, ...words] = command(input);
    const stalled = [node, "--import", `data:text/javascript,${encodeURIComponent(STALL)}`, ...words];
    const ran = await launch(mpirun(ALL, folder, stalled), { env });
    tell(ran.status === 0, "a process that is busy for three times the limit is not taken for lost", ran);
  });
  const cases = [
    { what: "host2 is cut off", lost: 2, named: "host2", left: [0, 1, 3] },
    { what: "the same, with two threads on each", lost: 2, named: "host2", left: [0, 1, 3], threads: 2 },
    { what: "the launcher's host is cut off", lost: 0, named: "host1, host2, host3", left: [0] },
  ];
  for (const { what, lost, named, left, threads } of cases) {
    rmSync(join(folder, "out"), { recursive: true, force: true });
    await onHosts(async ({ mpirun, cut, running }) => {
      let cutAt;
      const watch = (text) => {
        if (cutAt || !/Relax +1/.test(text)) return;
        cut(lost);
        cutAt = performance.now();
      };
      const secondsSince = () => (performance.now() - cutAt) / 1000;
      const words = ["-x", "FEMDFT_HOST_TIMEOUT", ...command(input, { threads })];
      const ran = await launch(mpirun(ALL, folder, words), { env, watch });
      const [seconds, messages] = [secondsSince(), ran.err.match(/^femdft: .*/gm) ?? []];
      const isTold = messages.length === 1 && messages[0].includes(`from ${named} for`);
      tell(ran.status === 1 && isTold && seconds < ALL_GONE, `${what}: one message after ${seconds.toFixed(1)} s`, ran);

      const survivors = () => ALL.filter((host) => running(host).includes("node"));
      while (survivors().length > 0 && secondsSince() < 2 * ALL_GONE) await sleep(500);
      tell(survivors().length === 0, `  no process is left after ${secondsSince().toFixed(0)} s`, survivors());
      const resumed = await launch(mpirun(left, folder, command(input, { flags: ["--restart"] })));
      const error = Math.abs(resultOf(resumed)?.energy.total - energy.total);
      const skipsWork = /Restarting/.test(resumed.err) && !/SCF[^]*Relax +0/.test(resumed.err);
      tell(skipsWork && error < 1e-6, `  it restarts on ${left.length}: ${error.toExponential(1)} Ha`, resumed);
    });
  }
}

/** The launcher is on host3. It would wait for TCP, so only the message and the processes' end are asked for. */
async function leader() {
  const input = write("long.toml", silicon({ task: "relax", kpoints: [4, 4, 4], shift: 0.03 }));
  await onHosts(async ({ mpirun, cut, running }) => {
    let [said, cutAt] = ["", undefined];
    const watch = (text) => {
      said = text;
      if (cutAt || !/SCF +1/.test(text)) return;
      cut(0);
      cutAt = performance.now();
    };
    let hasEnded = false;
    const options = { env: { FEMDFT_HOST_TIMEOUT: `${TIMEOUT}` }, watch };
    void launch(mpirun([0, 1, 2], "/", command(input), 3), options).then(() => (hasEnded = true));
    while (!cutAt && !hasEnded) await sleep(500);
    const isRunning = () => ALL.some((host) => running(host).includes("node"));
    while (isRunning() && performance.now() - cutAt < 2000 * ALL_GONE) await sleep(500);
    const messages = said.match(/^femdft: .*/gm) ?? [];
    const isTold = messages.length === 1 && messages[0].includes("from host0 for");
    tell(
      isTold && !isRunning(),
      "process 0 is cut off from a launcher elsewhere: one message, and no process left",
      said,
    );
  });
}

const [FEW_STEPS, MORE_STEPS] = [3, 7];

/** With a tolerance that it cannot meet, it takes exactly this many steps. */
async function takeSteps({ mpirun, sentBy }, deck, steps) {
  const solver = `[properties]\nband-edges = false\n[solver]\nsymmetry = false\ntolerance = 1e-11\nmax-steps = ${steps}`;
  const clocks = [];
  const watch = (text) => {
    for (const [, step] of text.matchAll(/SCF +(\d+) +energy/g)) clocks[step] ??= performance.now();
  };
  const before = sentBy(0);
  const ran = await launch(mpirun(ALL, folder, command(write("steps.toml", deck + solver))), { watch, timeout: 0 });
  if (!ran.out) throw new Error(ran.err);
  const milliseconds = (clocks[steps] - clocks[FEW_STEPS]) / (steps - FEW_STEPS);
  return { ...resultOf(ran).run.mpi, wire: sentBy(0) - before, milliseconds };
}

async function oneWayDelay({ on }) {
  const { out } = await launch(on(0, ["ping", "-q", "-c", "20", "-i", "0.05", "host1"]));
  return Number(/= ([\d.]+)\//.exec(out)[1]) / 2;
}

/** Differences between a shorter and a longer run leave out what is done only once. */
async function traffic() {
  const cases = [
    ["Si₂, 14 k-points", silicon({ kpoints: [3, 3, 3], accuracy: "standard" }), [0, 1, 100]],
    ["Si₈, one k-point", `accuracy = "draft"\n${SILICON_8}`, [0, 1, 10]],
  ];
  const whole = (value) => Math.round(value).toLocaleString("en");
  printHeadings(
    "system",
    "delay (ms)",
    "by ping",
    "messages",
    "bytes to MPI",
    "bytes sent",
    "ms",
    "ms added",
    "predicted",
  );
  for (const [name, deck, delays] of cases) {
    let counts, undelayed;
    for (const delay of delays) {
      await onHosts(async (hosts) => {
        const more = await takeSteps(hosts, deck, MORE_STEPS);
        if (!counts) {
          const few = await takeSteps(hosts, deck, FEW_STEPS);
          counts = ["messages", "bytes", "wire"].map((key) => (more[key] - few[key]) / (MORE_STEPS - FEW_STEPS));
          undelayed = more.milliseconds;
        }
        // The model of validation/cluster-scaling.js.
        const predicted = counts[0] * 2 * Math.log2(ALL.length) * delay;
        const times = [more.milliseconds, more.milliseconds - undelayed, predicted];
        printRow(name, delay, (await oneWayDelay(hosts)).toFixed(2), ...[...counts, ...times].map(whole));
      }, delay);
    }
  }
}

const studies = { inputs, losses, leader, traffic };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(studies)) await studies[name]();
