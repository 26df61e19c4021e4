import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { SPLINES } from "../../../src/discretisation/tensor/meshing.js";
import { run } from "../../../src/index.js";
import { roughly } from "../../../src/linalg/rough.js";
import { determinant } from "../../../src/linalg/vector3.js";
import { sum, tabulate } from "../../../src/linalg/vectors.js";
import { OrbitalFreeCalculator } from "../../../src/methods/orbital-free/calculator.js";
import { prepare } from "../../../src/methods/orbital-free/setup.js";
import { stateAt } from "../../../src/methods/orbital-free/system.js";
import { readDeck } from "../../../src/methods/read-deck.js";
import { ALONE } from "../../../src/parallel/communicator.js";
import { NO_CHECKPOINTS } from "../../../src/parallel/rank.js";
import { THOMAS_FERMI, thomasFermiTerm } from "../../../src/physics/terms/thomas-fermi.js";
import { wangTeterTerm } from "../../../src/physics/terms/wang-teter.js";
import { tensorSpace } from "../../../src/space/tensor/space.js";
import { ANGSTROM_PER_BOHR, EV_PER_HARTREE } from "../../../src/units.js";
import { scratchFolder } from "../../support/scratch.js";
import { box, fcc, largestGap } from "../../support/jobs.js";

const tfw = { lambda: 1 / 6 };
const solve = (structure, kinetic, more = {}, threads = 1) =>
  run({ method: "orbital-free", structure: { units: "bohr", ...structure }, kinetic, ...more }, { threads });
const BULK = { cell: fcc(7.6), cartesian: [["Al", 0, 0, 0]] };
const DIMER = {
  cartesian: [
    ["Al", 0, 0, 0],
    ["Al", 1, 2, 4.4],
  ],
};

describe("the uniform gas", () => {
  const density = 0.03;
  const fermi = Math.cbrt(3 * Math.PI ** 2 * density);
  const spaceOf = (length) => {
    const axes = [16, 2, 2].map((points) => ({ elements: points, points }));
    return tensorSpace({ degree: 8, axes, cell: box(length, 1, 1), cutoff: Infinity });
  };

  const blank = (space) => [space.weights.map(() => 0)];

  it("has Thomas and Fermi's energy, and nothing from the kernel", () => {
    const space = spaceOf(5);
    const uniform = [space.weights.map(() => density)];
    expect(thomasFermiTerm(space).evaluate({ density: uniform }, { density: blank(space) }).energy).toBeCloseTo(
      5 * density * 0.3 * fermi ** 2,
      13,
    );
    expect(
      wangTeterTerm(space, density, true).evaluate({ density: uniform }, { density: blank(space) }).energy,
    ).toBeCloseTo(0, 13);
  });

  it.each([0.1, 0.6, 0.98, 1.3, 5, 15])("has Lindhard's response under Wang-Teter at q = %f times 2 k_F", (eta) => {
    const [q, amplitude] = [2 * fermi * eta, 1e-4 * density];
    const space = spaceOf((2 * Math.PI) / q);
    const wave = tabulate(64, (i) => Math.cos((2 * Math.PI * i) / 16));
    const rippled = [wave.map((value) => density + amplitude * value)];
    const [gas, kernel] = [thomasFermiTerm(space), wangTeterTerm(space, density, true)].map((term) => {
      const potentials = blank(space);
      term.evaluate({ density: rippled }, { density: potentials });
      return potentials[0];
    });
    const stiffness =
      sum(wave.map((value, i) => value * (gas[i] + kernel[i]))) / (32 * amplitude) + q ** 2 / (4 * density);
    const lindhard =
      (fermi / Math.PI ** 2) * (0.5 + ((1 - eta ** 2) / (4 * eta)) * Math.log(Math.abs((1 + eta) / (1 - eta))));
    expect(stiffness * lindhard).toBeCloseTo(1, 6);
    expect(THOMAS_FERMI).toBeCloseTo(2.871234, 6);
  });
});

describe("orbital-free runs", () => {
  // DFTpy, converged in its grid and box, with the same potential.
  it("agree with DFTpy on a crystal and a cluster", async () => {
    expect(Math.abs((await solve(BULK, { functional: "wang-teter" })).energy.total + 2.14358798)).toBeLessThan(1e-4);
    const { energy, forces, orbitalFree } = await solve(
      { cluster: { lattice: "fcc", element: "Al", a: "7.26 bohr", cells: [1, 1, 1] } },
      tfw,
    );
    expect(Math.abs(energy.binding + 0.03264843)).toBeLessThan(1e-4);
    expect(Math.abs(Math.max(...forces.flat()) - 0.0269572)).toBeLessThan(2e-4);
    expect(orbitalFree.poissonResidual).toBeLessThan(1e-3);
  });

  it("take hardly more steps for a slab that is sixteen times as thick", async () => {
    const stepsFor = async (layers) => {
      const cartesian = Array.from({ length: layers }, (_, i) => ["Al", 2.7 * (i % 2), 2.7 * (i % 2), 3.8 * i]);
      const slab = { cell: box(5.4, 5.4, 1), periodic: [true, true, false], cartesian };
      return (await solve(slab, tfw, { solver: { tolerance: 1e-4 } })).orbitalFree.steps;
    };
    expect(await stepsFor(64)).toBeLessThanOrEqual((await stepsFor(4)) + 6);
  });

  it("find the crystal's lattice constant by both tasks", async () => {
    const [{ eos }, { structure }] = [
      await solve(BULK, tfw, { task: "eos" }),
      await solve(BULK, tfw, { task: "relax-cell" }),
    ];
    expect(Math.cbrt(4 * eos.volume)).toBeCloseTo(8.077, 2);
    expect(Math.abs(eos.bulkModulusGPa - 49.85)).toBeLessThan(0.5);
    expect(Math.cbrt(4 * Math.abs(determinant(structure.cell)))).toBeCloseTo(8.077, 1);
  });

  it("bind one atom by nothing, and give the chemical potential as the energy's slope", async () => {
    const at = (charge) =>
      solve({ cartesian: [["Al", 0, 0, 0]] }, tfw, { electrons: { charge }, solver: { tolerance: 1e-6 } });
    const [neutral, less, middle, more] = [await at(0), await at(0.19), await at(0.2), await at(0.21)];
    expect(Math.abs(neutral.energy.binding)).toBeLessThan(1e-4);
    expect((less.energy.total - more.energy.total) / 0.02).toBeCloseTo(middle.orbitalFree.chemicalPotential, 4);
  });

  it.each([
    ["a molecule in PBE", DIMER, tfw, { electrons: { xc: "pbe" }, mesh: { spacing: "0.7 bohr" } }],
    [
      "a skew crystal",
      {
        cell: [
          [15, 0, 0],
          [1, 14, 0],
          [2, -1, 16],
        ],
        fractional: [
          ["Al", 0, 0, 0],
          ["Al", 0.3, 0.1, 0],
        ],
      },
      tfw,
      { accuracy: "high" },
    ],
    [
      "a slab",
      {
        cell: [
          [16, 0, 0],
          [4, 15, 0],
          [0, 0, 1],
        ],
        periodic: [true, true, false],
        ...DIMER,
      },
      tfw,
      {},
    ],
  ])("do not depend on the number of partitions, for %s", async (_, structure, kinetic, more) => {
    const [one, three] = [await solve(structure, kinetic, more), await solve(structure, kinetic, more, 3)];
    expect([one.converged, three.run.threads]).toEqual([true, 3]);
    expect(three.energy.total).toBeCloseTo(one.energy.total, 8);
    expect(largestGap([one.forces, one.stress ?? []], [three.forces, three.stress ?? []])).toBeLessThan(1e-6);
  });

  it("read a recpot file as the potential that it tabulates", async () => {
    const step = 0.004;
    const lines = Array.from({ length: 3000 }, (_, i) => {
      const q = i * step || 1e-4;
      const well = (3 - 0.1107 * 1.15) * Math.cos(1.15 * q) + (0.1107 / q) * Math.sin(1.15 * q);
      const value = ((4 * Math.PI) / q ** 2) * ((i === 0 ? 3 : 0) - well * Math.exp(-((q / 3.5) ** 6)));
      return (
        (value * EV_PER_HARTREE * ANGSTROM_PER_BOHR ** 3).toExponential(14).replace("e", "D") +
        (i % 3 === 2 ? "\r\n" : " ")
      );
    });
    const text = `START COMMENT\r\nA test\r\nEND COMMENT\r\n3 5\r\n${(2999 * step) / ANGSTROM_PER_BOHR}\r\n${lines.join("")}1000\r\n`;
    const file = join(scratchFolder(), "al.recpot");
    const fromFile = () => solve(BULK, tfw, { electrons: { pseudopotentials: { Al: file } }, accuracy: "high" });
    writeFileSync(file, text);
    expect((await fromFile()).energy.total).toBeCloseTo((await solve(BULK, tfw, { accuracy: "high" })).energy.total, 6);
    writeFileSync(file, text.slice(0, 20_000));
    await expect(fromFile()).rejects.toThrow(/truncated/);
  });

  it("solve the all-electron atom", async () => {
    // Radial finite differences, extrapolated to zero step.
    const { energy } = await run(
      { method: "radial-atom", structure: { element: "He" }, kinetic: { lambda: 1 / 9 } },
      { threads: 1 },
    );
    expect(energy.total).toBeCloseTo(-3.32414221, 4);
  });

  it("run Wang-Teter on an open system only with a reference density", async () => {
    await expect(solve(DIMER, { functional: "wang-teter" })).rejects.toThrow(/reference-density/);
    const { converged, energy } = await solve(
      DIMER,
      { functional: "wang-teter", "reference-density": "0.027 /bohr^3" },
      { accuracy: "draft" },
    );
    expect([converged, energy.binding < 0]).toEqual([true, true]);
  });

  it("refuse projectors, and a job too large for memory", async () => {
    await expect(solve(BULK, tfw, { electrons: { pseudopotentials: { Al: "gth-lda" } } })).rejects.toThrow(
      /non-local projectors/,
    );
    await expect(solve({ ...BULK, cell: box(3000) }, tfw)).rejects.toThrow(/would need about [\d,]+ GB of memory/);
  });
});

it.each([1e-3, 1e-8])("ends on an exact step after rough ones, at a tolerance of %f", async (tolerance) => {
  const structure = { units: "bohr", ...DIMER };
  const setup = prepare(await readDeck({ method: "orbital-free", structure, kinetic: tfw, solver: { tolerance } }));
  const rank = { communicator: ALONE, report: () => undefined, checkpoints: NO_CHECKPOINTS };
  // A mesh this small would not offer it.
  function domain(...inputs) {
    const own = SPLINES.domain(...inputs);
    return { ...own, space: { ...own.space, roughly } };
  }
  const [exact, rough] = [SPLINES, { ...SPLINES, domain }].map((meshing) =>
    new OrbitalFreeCalculator(setup, rank, meshing).evaluate(setup.job.model.structure),
  );
  expect(rough.converged).toBe(true);
  expect(Math.abs(rough.history[0].energy - exact.history[0].energy)).toBeGreaterThan(1e-10);
  expect(rough.history.length).toBeLessThanOrEqual(exact.history.length + 1);
  expect(rough.energy).toBeCloseTo(stateAt(exact.system, rough.state.coefficients).energy, 12);
  expect(Math.abs(rough.energy - exact.energy)).toBeLessThan(10 * tolerance ** 2 + 1e-12);
});

it("stops at an anion that it does not bind, and names the charge", async () => {
  const more = { accuracy: "draft", electrons: { charge: -2 } };
  const { converged, warnings, scf } = await solve({ cartesian: [["Al", 0, 0, 0]] }, tfw, more);
  expect([converged, scf.length <= 31]).toEqual([false, true]);
  expect(warnings.join()).toMatch(/does not bind.*electrons\.charge/);
});
