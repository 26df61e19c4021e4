// Phonons on pair potentials, against closed forms, and with symmetry against without.

import { expect, it } from "vitest";
import { toCells, gridWaves } from "../../src/physics/phonons/force-constants.js";
import { dipoleSum } from "../../src/physics/phonons/dipoles.js";
import { relax } from "../../src/tasks/relax.js";
import { forEachPair } from "../../src/structure/neighbours.js";
import { KELVIN_PER_HARTREE, TERAHERTZ_PER_HARTREE as THZ } from "../../src/units.js";
import { box, crystal, largestGap } from "../support/jobs.js";
import { atoms, evaluateMorse, fcc, MORSE, recordingCalculator } from "../support/morse.js";
import { savingRank, study } from "../support/studies.js";

const MASS = 50_000;
/** Nearest neighbours alone, at the bottom of their well. */
const NEAR = { ...MORSE, cutoff: 8.2 };
const SPRING = 2 * MORSE.depth * MORSE.decay ** 2;
const request = (structure, grid, qpoints, more = {}) => ({
  task: "phonons",
  grid,
  masses: structure.symbols.map((_, atom) => MASS * (1 + (more.uneven ? atom : 0))),
  displacement: 0.002,
  properties: { qpoints, temperatures: [0, 20_000 / KELVIN_PER_HARTREE] },
});
const rest = (structure, cell = true, evaluate = evaluateMorse) => {
  const options = { cell, pressure: 0, maxSteps: 300, forceTolerance: 1e-10, stressTolerance: 1e-11, noise: 0 };
  return relax(
    recordingCalculator((moved) => evaluate(moved)),
    structure,
    options,
    () => undefined,
  ).structure;
};

/** Springs between the nearest neighbours, with no tension. */
function springs(structure) {
  return evaluateMorse(structure, NEAR);
}

it("gives a chain its sine, between the grid's points too, and counts its modes", () => {
  const chain = atoms([[0, 0, 0]], box(1, 1, MORSE.length), [false, false, true]);
  const qpoints = [0.5, 0.25, 0.13].map((q) => [0, 0, q]);
  const { phonons } = study(chain, request(chain, [1, 1, 4], qpoints), { evaluate: springs });
  qpoints.forEach(([, , q], i) =>
    expect(phonons.frequenciesTHz[i][2]).toBeCloseTo(2 * Math.sqrt(SPRING / MASS) * Math.sin(Math.PI * q) * THZ, 3),
  );
  const { frequenciesTHz, total } = phonons.dos;
  expect(total.reduce((a, b) => a + b) * (frequenciesTHz[1] - frequenciesTHz[0])).toBeCloseTo(3, 8);
});

// prettier-ignore
const HCP = crystal([[4.9, 0, 0], [-2.45, 4.9 * Math.sqrt(0.75), 0], [0, 0, 8]], [["Al", 1 / 3, 2 / 3, 0.25], ["Al", 2 / 3, 1 / 3, 0.75]]);

it.each([
  ["fcc", fcc(6.8), [3, 3, 3]],
  ["hcp, whose operations slide the atoms", HCP, [3, 3, 2]],
])("%s: symmetry saves displacements and changes nothing", (_, structure, grid) => {
  const asked = request(structure, grid, [
    [0.1, 0.27, 0.4],
    [1 / 3, 0, 0],
    [0, 0, 0],
  ]);
  const [on, off] = [true, false].map((symmetry) => study(structure, asked, { symmetry }));
  expect(largestGap(on.phonons.frequenciesTHz, off.phonons.frequenciesTHz)).toBeLessThan(1e-4);
  expect(on.evaluations).toBeLessThan(off.evaluations / 4);
  expect(on.phonons.frequenciesTHz[2].slice(0, 3).map((x) => Math.abs(x) < 1e-5)).toEqual([true, true, true]);
  // Dulong and Petit.
  expect(on.phonons.thermal.heatCapacities[1] / (3 * structure.symbols.length)).toBeCloseTo(1, 2);
  expect(on.phonons.thermal.freeEnergies[0]).toBe(on.phonons.thermal.zeroPointEnergy);
});

it("gives a wave on the grid the lattice sum's frequency", () => {
  const structure = fcc(6.8);
  const { phonons } = study(structure, request(structure, [4, 4, 4], [[0.25, 0, 0.25]]));
  // The wave runs along y. For a pull along y, each pair adds its curvature times (1 - cos(q . r)).
  const energyOf = (way) => evaluateMorse(atoms([[0, 0, 0], way])).energy;
  let curvature = 0;
  forEachPair(structure, MORSE.cutoff, (_first, _second, [x, y, z]) => {
    const second = (energyOf([x, y + 1e-3, z]) - 2 * energyOf([x, y, z]) + energyOf([x, y - 1e-3, z])) / 1e-6;
    curvature += second * (1 - Math.cos((Math.PI * y) / 6.8));
  });
  expect(phonons.frequenciesTHz[0][2]).toBeCloseTo(Math.sqrt(curvature / MASS) * THZ, 3);
});

it("makes a sheet's flexural branch real and quadratic, and keeps the grid's frequencies", () => {
  const cell = [
    [4.9, 0, 0],
    [-2.45, 4.9 * Math.sqrt(0.75), 0],
    [0, 0, 4],
  ];
  const sheet = rest(
    crystal(
      cell,
      [
        ["Al", 0, 0, 0],
        ["Al", 1 / 3, 2 / 3, 1],
      ],
      [true, true, false],
    ),
  );
  const qpoints = [0.002, 0.004, 1 / 3].map((q) => [q, 0, 0]);
  const [coarse, fine] = [3, 6].map((n) => study(sheet, request(sheet, [n, n, 1], qpoints)));
  const [first, second] = coarse.phonons.frequenciesTHz.map(([lowest]) => lowest);
  expect(first).toBeGreaterThan(0);
  expect(second / first).toBeCloseTo(4, 1);
  expect(largestGap(coarse.phonons.frequenciesTHz[2], fine.phonons.frequenciesTHz[2])).toBeLessThan(1e-4);
  expect(coarse.warnings).toEqual([]);
});

it("gives a dimer its stretch, five zeros, and with one end held the other's mass", () => {
  const dimer = atoms([
    [0, 0, 0],
    [3, 0, 4],
  ]);
  const asked = request(dimer, [1, 1, 1], [[0, 0, 0]], { uneven: true });
  const { phonons } = study(dimer, asked);
  expect(phonons.frequenciesTHz[0][5]).toBeCloseTo(Math.sqrt((1.5 * SPRING) / MASS) * THZ, 4);
  expect(phonons.zeroModesTHz).toHaveLength(5);
  const fixed = [
    [true, true, true],
    [false, false, false],
  ];
  const held = study({ ...dimer, symbols: ["Al", "Si"] }, asked, { settings: { fixed } });
  expect(held.phonons.frequenciesTHz[0][2]).toBeCloseTo(Math.sqrt(SPRING / (2 * MASS)) * THZ, 4);
});

it("warns of forces that are left, and of an imaginary mode", () => {
  const bent = atoms([
    [0, 0, 0],
    [4.5, 0, 0],
    [-4.5, 0, 0],
  ]);
  const { warnings } = study(bent, request(bent, [1, 1, 1], [[0, 0, 0]]));
  expect(warnings).toEqual([
    expect.stringMatching(/not relaxed.*relax\.first/),
    expect.stringMatching(/imaginary.*no minimum/),
  ]);
});

it("goes on from its checkpoint with no displacement repeated", () => {
  const [asked, saved] = [request(HCP, [2, 2, 1], [[0.2, 0, 0]]), {}];
  const whole = study(HCP, asked, { rank: savingRank(saved) });
  const again = study(HCP, asked, { rank: savingRank({}, saved) });
  expect([again.evaluations, again.phonons]).toEqual([0, whole.phonons]);
});

it("gives dipoles a field that depends on the way to Gamma, and real force constants", () => {
  const structure = crystal(fcc(10).cell, [
    ["Na", 0, 0, 0],
    ["Cl", 0.5, 0.5, 0.5],
  ]);
  const dipoles = dipoleSum(structure, [2, 2, 2], { dielectric: box(2.5), bornCharges: [box(1.1), box(-1.1)] });
  const [along, none] = [[1, 0, 0], undefined].map((approach) => dipoles([0, 0, 0], approach).data);
  expect(along[0] - none[0]).toBeCloseTo((4 * Math.PI * 1.1 ** 2) / (250 * 2.5), 12);
  expect(dipoles([0, 1e-5, 1e-5]).data[0]).toBeCloseTo(along[0], 6);
  const cells = toCells(
    gridWaves([2, 2, 2]).map((wave) => dipoles(wave)),
    [2, 2, 2],
  );
  expect(cells.reduce((total, { data }) => total + data[0], 0)).toBeCloseTo(none[0], 12);
});
