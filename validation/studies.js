// Phonons, the dielectric response, effective masses and dynamics, beside outside codes and against what must hold. After
// building: node validation/studies.js [phonons] [dielectric] [masses] [drift] [water] [graphene] [phonopy]
// The first three need pw.x and ph.x, and the last a Python with phonopy, named by FEMDFT_ASE_PYTHON.

import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { stringify } from "smol-toml";
import { readDeck } from "../dist/methods/read-deck.js";
import { standardMass } from "../dist/structure/masses.js";
import { upf2Text } from "../test/support/pseudopotential-files.js";
import { espressoInput, fcc, hexagonal, inScratchFolder, largestGap, MPIRUN, ONE_THREAD } from "./runs.js";
import { printHeadings, printRow, runCommand } from "./runs.js";

const PER_CENTIMETRE = 33.35641;
const zincblende = (a, first, second = first) => ({
  units: "bohr",
  cell: fcc(a),
  fractional: [
    [first, 0, 0, 0],
    [second, 0.25, 0.25, 0.25],
  ],
});
const SILICON = { structure: zincblende(10.2, "Si"), electrons: { kpoints: [4, 4, 4], smearing: "none" } };
const ALAS = {
  structure: zincblende(10.6, "Al", "As"),
  electrons: { kpoints: [2, 2, 2], kshift: [1, 1, 1], smearing: "none" },
};

function check(name, value, most) {
  printRow(name, value.toPrecision(2), most);
  if (!(Math.abs(value) <= most)) process.exitCode = 1;
}

/** `after` sees the output folder. */
const ours = (deck, after) =>
  inScratchFolder((folder) => {
    const path = typeof deck === "string" ? deck : join(folder, "deck.toml");
    if (path !== deck) writeFileSync(path, stringify(deck));
    const { stdout, seconds } = runCommand(["run", path, "--out", folder, "--json"]);
    return { ...JSON.parse(stdout), seconds, after: after?.(folder) };
  });

/** An SCF at the cut-off that meets standard accuracy, and then one more program. */
async function espresso(deck, program, inputOf, cutoff = 44) {
  const { model } = await readDeck(deck);
  const system = `ecutwfc=${cutoff}`;
  const kpoints = `automatic\n${[...model.kgrid, ...model.kshift].join(" ")}`;
  return inScratchFolder((cwd) => {
    for (const own of Object.values(model.pseudopotentials))
      writeFileSync(join(cwd, `${own.symbol}.upf`), upf2Text(own));
    const start = performance.now();
    const steps = [
      ["pw.x", espressoInput(model, { system, kpoints, electrons: "conv_thr=1e-10" })],
      [program, inputOf(model, system)],
    ];
    const outputs = steps.map(([name, input]) => {
      writeFileSync(join(cwd, "in"), input);
      const { status, stdout } = spawnSync("mpirun", [...MPIRUN, name, "-nk", "2", "-in", "in"], {
        cwd,
        env: ONE_THREAD,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      });
      if (status !== 0) throw new Error(`${name} failed:\n${stdout.slice(-1500)}`);
      return stdout;
    });
    return { output: outputs[1], seconds: (performance.now() - start) / 1000 };
  });
}

function phononInput({ pseudopotentials }, keys) {
  const masses = Object.keys(pseudopotentials).map(
    (symbol, i) => `amass(${i + 1})=${standardMass(symbol) / 1822.888486}`,
  );
  return `phonons\n&inputph\n outdir='.' tr2_ph=1e-14 ${masses.join(" ")} ${keys}\n/\n0 0 0\n`;
}

const SECTIONS = {
  async phonons() {
    const peer = await espresso(SILICON, "ph.x", (model) =>
      phononInput(model, "ldisp=.true. nq1=4 nq2=4 nq3=4 epsil=.false."),
    );
    const blocks = peer.output.split("Diagonalizing the dynamical matrix").slice(1);
    // Its q-points are Cartesian, in units of 2 pi over the first vector's length.
    const waves = blocks.map((block) =>
      /q = \((.*)\)/
        .exec(block)[1]
        .match(/-?\d\.\d+/g)
        .map(Number),
    );
    const qpoints = waves.map((wave) =>
      fcc(Math.SQRT2).map((row) => Math.round(4 * row.reduce((total, x, i) => total + x * wave[i], 0)) / 4),
    );
    const theirs = blocks.map((block) =>
      [...block.matchAll(/=\s*(-?[\d.]+) \[THz\]/g)].slice(0, 6).map((match) => Number(match[1])),
    );
    const { phonons, seconds } = ours({ ...SILICON, task: "phonons", phonons: { grid: [4, 4, 4], qpoints } });
    // ph.x imposes no sum rule on its first three.
    check(
      `Si: frequencies at ${qpoints.length} q-points, from ph.x's (THz)`,
      largestGap(phonons.frequenciesTHz.flat().slice(3), theirs.flat().slice(3)),
      0.04,
    );
    check(
      `Si: time over that of pw.x and ph.x (${seconds.toFixed(0)} s and ${peer.seconds.toFixed(0)} s)`,
      seconds / peer.seconds,
      1,
    );
  },

  async dielectric() {
    const { output } = await espresso(ALAS, "ph.x", (model) => phononInput(model, "epsil=.true. trans=.false."));
    const { dielectric, bornCharges } = ours({ ...ALAS, properties: { dielectric: true, "band-edges": false } });
    const [first, second] = [...output.matchAll(/Ex {2}\(\s*(-?[\d.]+)/g)].map((match) => Number(match[1]));
    const constant = Number(/Dielectric constant in cartesian axis\s+\(\s*([\d.]+)/.exec(output)[1]);
    check(`AlAs: dielectric constant, from ph.x's ${constant.toFixed(3)}`, dielectric[0][0] - constant, 0.03);
    check(
      `AlAs: Born charge, from ph.x's ${((first - second) / 2).toFixed(3)}`,
      bornCharges[0][0][0] - (first - second) / 2,
      0.01,
    );
  },

  async masses() {
    const { kpoint, masses } = ours({ ...SILICON, properties: { masses: true } }).bands.edges.conduction;
    const steps = [0.024, 0.012, 0.012];
    const points = masses.principal.flatMap(({ direction }, i) =>
      [-1, 0, 1].map((sign) =>
        fcc(10.2).map(
          (row, axis) =>
            kpoint[axis] + (sign * steps[i] * row.reduce((total, x, j) => total + x * direction[j], 0)) / (2 * Math.PI),
        ),
      ),
    );
    const kpoints = `crystal\n${points.length}\n${points.map((point) => `${point.join(" ")} 1`).join("\n")}`;
    const inputOf = (model, system) =>
      espressoInput(model, {
        control: "calculation='bands'",
        system: `${system} nbnd=8`,
        electrons: "diago_thr_init=1e-12",
        kpoints,
      });
    const { output } = await espresso(SILICON, "pw.x", inputOf, 70);
    const levels = [...output.matchAll(/bands \(ev\):\s+(.*)/g)].map(
      (match) => Number(match[1].trim().split(/\s+/)[4]) / 27.211386,
    );
    masses.principal.forEach(({ mass }, i) => {
      const theirs = steps[i] ** 2 / (levels[3 * i] - 2 * levels[3 * i + 1] + levels[3 * i + 2]);
      check(`Si: electron mass ${mass.toFixed(3)}, over pw.x's ${theirs.toFixed(3)}, less 1`, mass / theirs - 1, 0.02);
    });
  },

  drift() {
    const sites = [[0, 0, 0], ...fcc(1)].flatMap((site) => [site, site.map((x) => x + 0.25)]);
    const structure = {
      units: "bohr",
      cell: [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 10.26 : 0))),
      fractional: sites.map((site) => ["Si", ...site]),
    };
    // Sampled at Gamma alone, this cell is unstable and its gap closes.
    const electrons = { kpoints: [2, 2, 2], kshift: [1, 1, 1], pseudopotentials: "soft", smearing: "none" };
    const { md } = ours({
      task: "md",
      structure,
      electrons,
      md: { temperature: "600 K", timestep: "2 fs", steps: 500 },
    });
    check("Si₈, NVE for 1 ps: drift (Ha per atom and ps)", md.driftPerAtomPerPs, 1e-5);
    check("Si₈: SCF steps in each time step", md.solverSteps, 4);
  },

  water() {
    const { phonons } = ours(fileURLToPath(new URL("../inputs/water-vibrations.toml", import.meta.url)));
    check(
      "water: largest rigid motion before any sum rule (cm⁻¹)",
      Math.max(...phonons.zeroModesTHz.map(Math.abs)) * PER_CENTIMETRE,
      15,
    );
  },

  graphene() {
    const structure = {
      units: "bohr",
      cell: hexagonal(4.62, 15),
      periodic: [true, true, false],
      fractional: [
        ["C", 0, 0, 0],
        ["C", 1 / 3, 2 / 3, 0],
      ],
    };
    const electrons = {
      kpoints: [6, 6, 1],
      pseudopotentials: "soft",
      smearing: { kind: "fermi-dirac", width: "0.01 Ha" },
    };
    const qpoints = [0.01, 0.02].map((q) => [q, 0, 0]);
    const { phonons } = ours({
      task: "phonons",
      accuracy: "draft",
      structure,
      electrons,
      relax: { first: "cell" },
      phonons: { grid: [3, 3, 1], qpoints },
    });
    check("graphene: lowest frequency in the zone, below 0 (THz)", Math.max(-phonons.lowest.frequencyTHz, 0), 0.001);
    check(
      "graphene: exponent of the flexural branch, less 2",
      Math.log2(phonons.frequenciesTHz[1][0] / phonons.frequenciesTHz[0][0]) - 2,
      0.05,
    );
  },

  phonopy() {
    const script = `import phonopy
p = phonopy.load(supercell_matrix=[2, 2, 2], primitive_matrix="P", unitcell_filename="unitcell.vasp", force_constants_filename="FORCE_CONSTANTS", born_filename="BORN")
p.run_qpoints([[0.5, 0, 0.5], [0.1, 0.2, 0.35]])
open("frequencies", "w").write(str(p.qpoints.frequencies.tolist()))`;
    const read = (cwd) =>
      execFileSync(process.env.FEMDFT_ASE_PYTHON ?? "python3", ["-c", script], { cwd }) &&
      JSON.parse(readFileSync(join(cwd, "frequencies"), "utf8"));
    const phonons = {
      grid: [2, 2, 2],
      qpoints: [
        [0.5, 0, 0.5],
        [0.1, 0.2, 0.35],
      ],
    };
    const { after, ...result } = ours(
      {
        ...ALAS,
        electrons: { kpoints: [2, 2, 2] },
        accuracy: "draft",
        task: "phonons",
        phonons,
        properties: { dielectric: true },
      },
      read,
    );
    check(
      "AlAs: phonopy's frequencies from the files, on the grid (THz)",
      largestGap(after[0], result.phonons.frequenciesTHz[0]),
      1e-3,
    );
    check("AlAs: the same between its points", largestGap(after[1], result.phonons.frequenciesTHz[1]), 0.1);
  },
};

printHeadings("check", "found", "most");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS)) await SECTIONS[name]();
