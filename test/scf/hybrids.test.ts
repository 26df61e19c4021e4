// Hybrid functionals, solved on coarse meshes. validation/hybrids.js has the slower comparisons.

import { describe, expect, it, onTestFinished, vi } from "vitest";
import { add, matrix3, scale } from "../../src/linalg/vector3.js";
import { KohnShamCalculator } from "../../src/methods/kohn-sham/calculator.js";
import { findLevels } from "../../src/methods/kohn-sham/levels.js";
import { ACCURACY } from "../../src/discretisation/accuracy.js";
import { SPLINES } from "../../src/discretisation/tensor/meshing.js";
import { ALONE } from "../../src/parallel/communicator.js";
import { hold, revive } from "../../src/scf/ground-state.js";
import { prepare } from "../../src/scf/prepare.js";
import { deform } from "../../src/structure/cell.js";
import { box, crystal, fcc, jobOf, largestGap, molecule, quietRank, SILICON } from "../support/jobs.js";

const ROUGH = { ...ACCURACY.draft, energy: 2e-2, level: 2e-2, force: 2e-2, stress: 1e-3 };

async function calculatorFor(structure, model, { settings = {}, rank = quietRank(), ...rest } = {}) {
  const job = jobOf(structure, { model, settings: { tolerance: 1e-4, ...settings }, ...rest });
  return new KohnShamCalculator(await prepare(job, ROUGH), rank);
}

const solve = async (structure, model, options?) =>
  (await calculatorFor(structure, model, options)).evaluate(structure);

it("Hartree-Fock leaves one electron no self-interaction", async () => {
  const atom = molecule([["H", 0, 0, 0]]);
  const solution = await solve(atom, { functional: "hf", spin: { magnetization: 1 } });
  const { hartree, exactExchange, exchangeCorrelation } = solution.parts;
  expect([solution.converged, exchangeCorrelation]).toEqual([true, 0]);
  expect(hartree).toBeGreaterThan(0.3);
  expect(hartree + exactExchange).toBeCloseTo(0, 3);
  expect(solution.electrons.levels[0][0][0]).toBeCloseTo(solution.energy, 3);
});

describe("silicon with PBE0", async () => {
  const model = { functional: "pbe0", kgrid: [2, 2, 2], smearing: "none" };
  const bands = { kpoints: [[0, 0, 0], [0.5, 0.5, 0], [0.499, 0.499, 0], [0.2, 0.2, 0]], count: 7 }; // prettier-ignore
  const solution = await solve(SILICON, model, { bands, accuracy: "standard" });
  const state = hold(solution);
  const { energies } = findLevels(revive(state, SPLINES, ALONE)).bands;

  it("has the same energy, stress and bands with no symmetry", async () => {
    const plain = await solve(SILICON, model, { bands, accuracy: "standard", settings: { symmetry: false } });
    expect(plain.energy).toBeCloseTo(solution.energy, 4);
    expect(largestGap(plain.virial, solution.virial)).toBeLessThan(5e-4);
    expect(largestGap(findLevels(plain).bands.energies, energies)).toBeLessThan(2e-4);
  });

  it("keeps its empty levels degenerate, and its bands smooth off the grid", () => {
    expect(energies[0][6]).toBeCloseTo(energies[0][4], 4);
    expect(energies[3][3]).toBeCloseTo(energies[3][2], 4);
    expect(largestGap(energies[1], energies[2])).toBeLessThan(1e-3);
  });
});

it("a k-grid gives its supercell's energy, in a metal with spin too", async () => {
  const model = { functional: "hse06", smearing: { kind: "gaussian", width: 0.02 }, spin: {} };
  const one = await solve(crystal(box(5, 6, 6), [["Al", 0, 0, 0]]), { ...model, kgrid: [2, 1, 1] });
  const two = await solve(crystal(box(10, 6, 6), [["Al", 0, 0, 0], ["Al", 0.5, 0, 0]]), model); // prettier-ignore
  expect(one.parts.exactExchange).toBeLessThan(-0.1);
  expect(two.energy / 2).toBeCloseTo(one.energy, 4);
});

it("has its energy's forces and stress, each solve starting from the last", async () => {
  const structure = crystal(fcc(10.3), [["Si", 0, 0, 0], ["Si", 0.28, 0.25, 0.24]]); // prettier-ignore
  const model = { functional: "hse06", kgrid: [2, 1, 1], smearing: "none", exchange: { qgrid: [1, 1, 1] } };
  const calculator = await calculatorFor(structure, model, { settings: { symmetry: false, tolerance: 1e-5 } });
  const { forces, virial } = calculator.evaluate(structure);
  const slope = (changed) =>
    (calculator.evaluate(changed(2e-3)).energy - calculator.evaluate(changed(-2e-3)).energy) / 4e-3;
  const moved = (step) => ({
    ...structure,
    positions: structure.positions.with(1, add(structure.positions[1], scale([0, 1, 0], step))),
  });
  expect(Math.abs(forces[1][1])).toBeGreaterThan(0.01);
  expect(slope(moved)).toBeCloseTo(-forces[1][1], 4);
  const strained = (step) =>
    deform(
      structure,
      matrix3((i, j) => Number(i === j) + (i + j < 2 ? step : 0)),
    );
  expect(slope(strained)).toBeCloseTo(virial[0][0] + 2 * virial[0][1], 3);
});

it("gives spinors with no spin-orbit coupling the collinear energy, whatever the axis", async () => {
  const atom = crystal(fcc(9), [["Si", 0, 0, 0]]);
  const model = {
    functional: "pbe0",
    kgrid: [2, 2, 2],
    smearing: { kind: "gaussian", width: 0.01 },
    spin: { moments: [1.5] },
  };
  const collinear = await solve(atom, model);
  const tilted = await solve(atom, { ...model, spinors: { spinOrbit: false, moments: [[0.5, 1, 1]] } });
  expect(tilted.energy).toBeCloseTo(collinear.energy, 6);
});

it("restarts from its saved orbitals in their own exchange operator", async () => {
  // Every step seems long enough to be worth a save.
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 10_000));
  onTestFinished(() => clock.mockRestore());
  const saved = {};
  const from = (restored, save = () => undefined) =>
    solve(SILICON, { functional: "hf" }, { rank: { ...quietRank(), checkpoints: { restored, save } } });
  const first = await from({}, (name, values) => (saved[name] = values().slice()));
  const again = await from(saved);
  expect(again.energy).toBeCloseTo(first.energy, 6);
  expect(again.history.length).toBeLessThan(first.history.length / 3);
});
