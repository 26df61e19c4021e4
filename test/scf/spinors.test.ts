// Spinors through the whole SCF: non-collinear moments, and spin-orbit coupling.

import { describe, expect, it } from "vitest";
import { referenceAtom } from "../../src/atom/generator/generate.js";
import { softPseudopotential } from "../../src/deck/soft.js";
import { run } from "../../src/index.js";
import { norm, scale } from "../../src/linalg/vector3.js";
import { KohnShamCalculator } from "../../src/methods/kohn-sham/calculator.js";
import { withGthSpinOrbit } from "../../src/physics/pseudopotential/gth-spin-orbit.js";
import { gthPseudopotential } from "../../src/physics/pseudopotential/gth.js";
import { spinSeries } from "../../src/report/band-spins.js";
import { prepare } from "../../src/scf/prepare.js";
import { debianPotentials, PAW } from "../support/augmented.js";
import { box, crystal, fcc, jobOf, largestGap, quietRank, resultOf } from "../support/jobs.js";

const SMEARING = { kind: "gaussian", width: 0.02 };
const QUIET = { properties: { bandEdges: false } };

const hgh = (symbol, name = "gth-lda") => ({ [symbol]: withGthSpinOrbit(gthPseudopotential(symbol, name)) });
const magnet = (moments, spinOrbit) => ({ spin: { moments: moments.map(norm) }, spinors: { spinOrbit, moments } });
const calculatorOf = async (structure, options) =>
  new KohnShamCalculator(await prepare(jobOf(structure, options)), quietRank());

const withU = (...shells) => ({
  hubbard: { projectors: "ortho-atomic", orbitals: {}, sites: shells.map((shell) => shell && { shell, u: 0.1 }) },
});

describe("without spin-orbit coupling", () => {
  it.each([
    ["an antiferromagnet with U", "P", [2, -2], withU("3p", "3p")],
    ["a PAW magnet", "C", [2], { pseudopotentials: debianPotentials(PAW) }],
  ])("%s has its collinear energy along any axis", async (_, symbol, sizes, more) => {
    const atoms = sizes.map((_, atom) => [symbol, atom / 2, 0, 0]);
    const structure = crystal(box(6 * sizes.length, 6, 6), atoms);
    const model = { functional: "pbe", smearing: { kind: "gaussian", width: 0.01 }, ...more };
    const options = {
      ...QUIET,
      mesh: { degree: 6, spacing: symbol === "C" ? 0.7 : 1 },
      settings: { tolerance: 1e-6, symmetry: false },
    };
    const axis = [0.48, -0.6, 0.64];
    const collinear = await resultOf(structure, { ...options, model: { ...model, spin: { moments: sizes } } });
    const spinors = magnet(
      sizes.map((size) => scale(axis, size)),
      false,
    );
    const turned = await resultOf(structure, { ...options, model: { ...model, ...spinors } });
    expect(collinear.moments[0]).toBeGreaterThan(0.5);
    expect(turned.energy.total).toBeCloseTo(collinear.energy.total, 7);
    expect(largestGap(turned.stress, collinear.stress)).toBeLessThan(1e-7);
    expect(turned.absoluteMagnetization).toBeCloseTo(collinear.absoluteMagnetization, 3);
    expect(
      largestGap(
        turned.momentVectors,
        collinear.moments.map((size) => scale(axis, size)),
      ),
    ).toBeLessThan(1e-3);
    // An antiferromagnet's levels come in pairs of opposite spin.
    expect(largestGap(turned.bands.spins[0][0], scale(axis, sizes.length === 1 ? 1 : 0))).toBeLessThan(1e-3);
    if (!more.hubbard) return;
    const [own, expected] = [turned, collinear].map(({ hubbard }) => hubbard.sites[0]);
    expect(largestGap(own.occupations, expected.occupations)).toBeLessThan(1e-4);
    expect(
      largestGap(
        own.eigenvalues,
        expected.eigenvalues.flat().sort((a, b) => a - b),
      ),
    ).toBeLessThan(1e-4);
  });
});

it.each([
  ["an antiferromagnet", magnet([[2, 0, 0], [-2, 0, 0]], true)], // prettier-ignore
  ["a crystal without moments", { spinors: { spinOrbit: true } }],
])("symmetry changes nothing in %s with screw axes and U", async (_, spin) => {
  const structure = crystal(box(10, 6.5, 6), [["Sb", 0, 0.1, 0], ["Sb", 0.5, -0.1, 0]]); // prettier-ignore
  const model = { pseudopotentials: hgh("Sb"), ...spin, ...withU("5p", "5p"), smearing: SMEARING, kgrid: [3, 1, 1] };
  const solve = async (symmetry) => {
    const calculator = await calculatorOf(structure, {
      model,
      mesh: { degree: 6, elements: [8, 6, 6] },
      settings: { symmetry, tolerance: 1e-5 },
    });
    return { ...calculator.evaluate(structure), setup: calculator.setup };
  };
  const [used, unused] = [await solve(true), await solve(false)];
  expect(used.setup.operations.length).toBeGreaterThan(unused.setup.operations.length);
  expect(used.setup.kpoints).toHaveLength(2);
  expect(used.energy).toBeCloseTo(unused.energy, 6);
  expect(largestGap(used.forces, unused.forces)).toBeLessThan(1e-5);
});

it("a soft atom's p level is split as Dirac's is, and time reversal pairs its states", async () => {
  const model = {
    pseudopotentials: { Xe: await softPseudopotential("Xe", "lda", true) },
    spinors: { spinOrbit: true },
  };
  const { bands } = await resultOf(crystal(box(1), [["Xe", 0, 0, 0]], [false, false, false]), { model });
  const [levels] = bands.energies;
  const [lower, upper] = referenceAtom("Xe", "lda", true).orbitals.slice(-2);
  expect((levels[4] - levels[3]) / (upper.energy - lower.energy)).toBeCloseTo(1, 1.7);
  expect(Math.max(levels[3] - levels[2], levels[7] - levels[4])).toBeLessThan(1e-4);
  expect(largestGap(bands.spins[0].slice(0, 4), Array(12).fill(0))).toBeLessThan(1e-3);
});

describe("gallium arsenide", () => {
  const deck = {
    accuracy: "draft",
    structure: { units: "bohr", cell: fcc(10.6831), fractional: [["Ga", 0, 0, 0], ["As", 0.25, 0.25, 0.25]] }, // prettier-ignore
    electrons: { pseudopotentials: { Ga: "gth-lda-q3" }, "spin-orbit": true, kpoints: [2, 2, 2], smearing: "none" },
    bands: { kpoints: [[0, 0, 0], [0.1, 0.1, 0.2], [-0.1, -0.1, -0.2]], count: 8 }, // prettier-ignore
    properties: { "band-edges": false },
  };

  it("has its split-off band, and opposite spins at k and -k", async () => {
    const { bands, settings, magnetization } = await run(deck, { threads: 1 });
    // ABINIT 9.6 gives 0.01277 Ha with the same potentials, on a finer k-grid.
    expect(bands.energies[0][4] - bands.energies[0][3]).toBeCloseTo(0.0128, 3);
    expect([settings.symmetryOperations, magnetization]).toEqual([24, undefined]);
    // Along [110] the crystal's field points along [1 -1 0] (Dresselhaus, Phys. Rev. 100, 580, 1955).
    const [x, y, z] = bands.spins[1][7];
    expect(Math.abs(x)).toBeGreaterThan(0.1);
    expect(largestGap([y, z], [-x, 0])).toBeLessThan(0.01);
    expect(largestGap(bands.spins[2][7], [-x, -y, -z])).toBeLessThan(0.01);
  });
});

it("the report colours the bands by their largest spin component", () => {
  const spins = [[[0.1, 0.9, 0], [0, -0.8, 0.3], [0.2, 0.1, 0]]]; // prettier-ignore
  const series = spinSeries(spins, [1, 2], (k, band) => ({ point: [k, band], note: [] }));
  expect(series.map(({ label, color, points }) => [label, color, points])).toEqual([
    ["spin along +y", 1, [[0, 0]]],
    ["spin along −y", 2, [[0, 1]]],
  ]);
});

it.each([
  ["tetrahedra", { occupations: "tetrahedra", kpoints: [2, 2, 2] }, {}],
  ["r2SCAN", { xc: "r2scan" }, {}],
  ["a field across a slab", {}, { electrostatics: { field: { strength: "0.3 V/angstrom" } } }],
])("spinors without moments have the scalar energy with %s", async (_, electrons, more) => {
  const periodic = [true, true, !more.electrostatics];
  const energyWith = async (spin) => {
    const structure = { units: "bohr", periodic, cell: box(6), cartesian: [["Pb", 0, 0, 0]] };
    const deck = { accuracy: "draft", structure, electrons: { kpoints: [1, 1, 1], ...electrons, ...spin }, ...more };
    return (await run({ ...deck, properties: { "band-edges": false } }, { threads: 1 })).energy.total;
  };
  expect(await energyWith({ moments: [[0, 0, 0]] })).toBeCloseTo(await energyWith({}), 5);
});
