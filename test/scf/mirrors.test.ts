// Molecules, wires and slabs whose bands are solved by mirror sector give what they give without symmetry.

import { expect, it } from "vitest";
import { ACCURACY } from "../../src/discretisation/accuracy.js";
import { add } from "../../src/linalg/vector3.js";
import { KohnShamCalculator } from "../../src/methods/kohn-sham/calculator.js";
import { runKohnSham } from "../../src/methods/kohn-sham/run.js";
import { prepare } from "../../src/scf/prepare.js";
import { box, crystal, jobOf, largestGap, molecule, quietRank, resultOf } from "../support/jobs.js";

/** Even and odd counts of points, and far too few for accuracy: both runs have the same. */
const COARSE = { mesh: { spacing: 1.1, degree: 5 }, properties: { bandEdges: false } };
const SMEARING = { kind: "fermi-dirac", width: 0.01 };

const moved = (structure, shift) => ({ ...structure, positions: structure.positions.map((own) => add(own, shift)) });
const BENT = moved(
  molecule([
    ["Si", 0, 0, 0],
    ["H", 2, 2, 0],
    ["H", -2, 2, 0],
  ]),
  [0.3, -1, 2],
);
const SQUARE = molecule([
  ["H", 0.8, 1.6, 0],
  ["H", -0.8, 1.6, 0],
  ["H", 0.8, -1.6, 0],
  ["H", -0.8, -1.6, 0],
]);
const CHAIN = crystal(
  box(1, 1, 5),
  [
    ["Si", 1, 2, 0],
    ["H", 3.6, 2, 0.1],
    ["H", -1.6, 2, 0.1],
  ],
  [false, false, true],
);
const SHEET = crystal(
  box(5, 5.4, 1),
  [
    ["Al", 0, 0, 1],
    ["H", 0.1, 0, 3.9],
    ["H", 0.1, 0, -1.9],
  ],
  [true, true, false],
);
const PATH = {
  kpoints: [
    [0, 0, 0.2],
    [0, 0, 0.25],
    [0, 0, 0.5],
  ],
  count: 6,
};

const solve = (structure, { settings = {}, ...options }, symmetry, report?) =>
  resultOf(structure, { ...COARSE, ...options, settings: { tolerance: 1e-6, symmetry, ...settings } }, report);

it.each([
  ["a triplet in PBE", BENT, { model: { functional: "pbe", spin: { magnetization: 2 } } }, 4],
  ["a molecule by direct minimisation", SQUARE, { settings: { solver: "direct" } }, 8],
  ["a wire's bands", CHAIN, { model: { functional: "pbe", kgrid: [1, 1, 3], smearing: SMEARING }, bands: PATH }, 4],
  ["a metal sheet", SHEET, { model: { kgrid: [3, 1, 1], smearing: SMEARING } }, 4],
])("symmetry changes nothing for %s", async (_, structure, options, order) => {
  const [on, off] = await Promise.all([true, false].map((symmetry) => solve(structure, options, symmetry)));
  expect([on.converged, on.settings.symmetryOperations, off.settings.symmetryOperations]).toEqual([true, order, 1]);
  expect(largestGap(Object.values(on.energy.parts), Object.values(off.energy.parts))).toBeLessThan(2e-5);
  expect(on.energy.total).toBeCloseTo(off.energy.total, 8);
  expect(on.energy.errorPerAtom / off.energy.errorPerAtom).toBeCloseTo(1, 2);
  expect(largestGap(on.forces, off.forces)).toBeLessThan(3e-6);
  expect(largestGap(on.bands.energies, off.bands.energies)).toBeLessThan(5e-5);
});

it("follows atoms that lose and regain their mirrors, and forgives a small misfit in second order", async () => {
  const [on, off] = await Promise.all(
    [true, false].map(async (symmetry) => {
      const job = jobOf(CHAIN, { ...COARSE, model: { smearing: SMEARING }, settings: { tolerance: 1e-6, symmetry } });
      return new KohnShamCalculator(await prepare(job), quietRank());
    }),
  );
  const misfit = { ...CHAIN, positions: CHAIN.positions.with(1, add(CHAIN.positions[1], [1e-4, 0, 0])) };
  for (const [structure, mirrors] of [
    [CHAIN, 2],
    [moved(CHAIN, [1e-3, 0, 0]), 1],
    [misfit, 2],
  ]) {
    const [found, expected] = [on, off].map((calculator) => calculator.evaluate(structure));
    expect(found.electrons.system.mirrors).toHaveLength(mirrors);
    expect(found.energy).toBeCloseTo(expected.energy, 7);
    expect(found.virial[2][2]).toBeCloseTo(expected.virial[2][2], 4);
    expect(found.virial[0][0]).toBeCloseTo(expected.virial[0][0], 3);
  }
});

it("starts from a state with more symmetry or with less, on its mesh", async () => {
  const skew = { ...SQUARE, positions: SQUARE.positions.with(0, [0.85, 1.62, 0.03]) };
  const energies = [true, false].map(async (symmetry) => {
    const found = [];
    let start;
    for (const structure of [SQUARE, skew, SQUARE]) {
      const job = jobOf(structure, { ...COARSE, settings: { tolerance: 1e-5, symmetry } });
      const reuse = { start, keepsMesh: true };
      const { result, state } = runKohnSham(
        await prepare(job, undefined, undefined, undefined, reuse),
        quietRank(),
        undefined,
        reuse,
      );
      found.push([result.energy.total, result.bands.gap / 1e3]);
      start = state;
    }
    return found;
  });
  expect(largestGap(...(await Promise.all(energies)))).toBeLessThan(1e-7);
});

it("lays the mesh along a slanted molecule's mirrors, unless fields are saved", async () => {
  const slanted = molecule([
    ["H", 0, 0, 0],
    ["H", 0.8, 0.8, 0.8],
  ]);
  const counts = [false, true].map(async (density) => {
    const { discretisation } = await prepare(jobOf(slanted, { properties: { density } }));
    return discretisation.mesh.axes.filter(({ isMirrored }) => isMirrored).length;
  });
  expect(await Promise.all(counts)).toEqual([3, 0]);
});

it("does not hide the Jahn-Teller forces on a triangle with one electron in a degenerate level", async () => {
  const triangle = molecule([
    ["H", 1.2, 0, 0],
    ["H", -0.6, 0.6 * Math.sqrt(3), 0],
    ["H", -0.6, -0.6 * Math.sqrt(3), 0],
  ]);
  const notes = [];
  const options = {
    model: { functional: "pbe", spin: { magnetization: 1 }, smearing: "none" },
    settings: { tolerance: 1e-3 },
  };
  const { forces, settings } = await solve(triangle, options, true, ({ text }) => notes.push(text));
  const sizes = forces.map((force) => Math.hypot(...force));
  expect(Math.max(...sizes) - Math.min(...sizes)).toBeGreaterThan(ACCURACY.draft.force);
  expect(settings.symmetryOperations).toBe(1);
  expect(notes).toContain("The forces lack the atoms' symmetry, so the run goes on without it.");
});
