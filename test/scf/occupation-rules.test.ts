// Tetrahedra, occupations by hand, and an applied field, against what must hold and against pw.x.

import { describe, expect, it } from "vitest";
import { dot } from "../../src/linalg/vector3.js";
import { innerProduct, sum } from "../../src/linalg/vectors.js";
import { interpolatedBand } from "../../src/physics/tetrahedra.js";
import { occupyTetrahedra } from "../../src/scf/occupation-rules.js";
import { cutGrid } from "../../src/structure/tetrahedra.js";
import { crystal, molecule, resultOf, SILICON } from "../support/jobs.js";

describe("a free electron's band", () => {
  const [size, radius] = [16, 0.35];
  const level = radius ** 2;
  const indices = [...Array(size ** 3).keys()];
  const along = (index) => ((((index % size) + size / 2) % size) - size / 2) / size;
  const levels = Float64Array.from(indices, (i) => sum([i, i >> 4, i >> 8].map((own) => along(own) ** 2)));
  const bandOf = (isFitted, isCorrected) =>
    interpolatedBand(cutGrid([size, size, size], indices, [1, -1, 1], isFitted), levels, isCorrected);

  it("fills a sphere, far more exactly with the fit", () => {
    const [linear, fitted] = [false, true].map((isFitted) => bandOf(isFitted, false).statesBelow(level));
    const exact = (4 * Math.PI * radius ** 3) / 3;
    expect(Math.abs(linear / exact - 1)).toBeGreaterThan(0.01);
    expect(Math.abs(fitted / exact - 1)).toBeLessThan(2e-4);
  });

  it("has a density of states that is the slope of their number", () => {
    const band = bandOf(true, false);
    const slope = (band.statesBelow(level + 1e-7) - band.statesBelow(level - 1e-7)) / 2e-7;
    expect(band.densityOfStates(level) / slope).toBeCloseTo(1, 6);
  });

  it("keeps its states under Blöchl's correction, which mends their energy", () => {
    const [plain, corrected] = [false, true].map((isCorrected) => bandOf(false, isCorrected).weights(level));
    expect(sum(corrected)).toBeCloseTo(sum(plain), 12);
    const exact = 0.6 * sum(plain) * ((3 * sum(plain)) / (4 * Math.PI)) ** (2 / 3);
    const [before, after] = [plain, corrected].map((weights) => Math.abs(innerProduct(weights, levels) - exact));
    expect(after).toBeLessThan(before / 10);
  });
});

it("tetrahedra fill a part of a flat band, and put the Fermi level in the middle of a gap", () => {
  const kpoints = [{ fractional: [0, 0, 0], weight: 1 }];
  const setup = {
    job: { model: { structure: SILICON, kshift: [0, 0, 0] } },
    kgrid: [1, 1, 1],
    kpoints,
    operations: [],
  };
  const levels = [{ energies: Float64Array.of(0, 1, 1, 3), weight: 1 }];
  const [flat, gapped] = [3, 6].map((electrons) => occupyTetrahedra(setup, "tetrahedra", levels, electrons, 2));
  expect([...flat.occupations[0]]).toEqual([2, 0.5, 0.5, 0].map((value) => expect.closeTo(value, 9)));
  expect(gapped.fermiLevel).toBeCloseTo(2, 9);
});

// pw.x 7.5 with the same potential at 50 Ry.
it.each([
  ["tetrahedra", -4.20277508],
  ["tetrahedra-linear", -4.14601063],
  ["tetrahedra-optimized", -4.16138223],
])("aluminium with %s has pw.x's energy", async (occupations, rydberg) => {
  const model = { kgrid: [4, 4, 4], occupations, smearing: { kind: "gaussian", width: 0.01 } };
  // pw.x's own cell, since the tetrahedra follow its axes.
  const cell = [
    [-3.8, 0, 3.8],
    [0, 3.8, 3.8],
    [-3.8, 3.8, 0],
  ];
  const { energy, settings } = await resultOf(crystal(cell, [["Al", 0, 0, 0]]), { model, accuracy: "standard" });
  expect(Math.abs(energy.total - rydberg / 2)).toBeLessThan(1e-4);
  expect([settings.smearing, settings.occupations, energy.parts.entropy]).toEqual(["none", occupations, 0]);
});

it("listed occupations obey Janak's theorem", async () => {
  const [less, middle, more] = await Promise.all(
    [0.29, 0.3, 0.31].map((moved) =>
      resultOf(SILICON, {
        model: { smearing: "none", occupations: [[2 - moved, 2, 2, 2, ...[1, 1, 1].fill(moved / 3)]] },
        settings: { tolerance: 1e-6 },
      }),
    ),
  );
  const [levels] = middle.bands.energies;
  expect((more.energy.total - less.energy.total) / 0.02).toBeCloseTo(levels[4] - levels[0], 5);
  expect(middle.bands.gap).toBe(0);
});

describe("an applied field", () => {
  const ION = molecule([
    ["H", 3, 0, 1],
    ["H", 3, 0, 2.4],
  ]);
  const solve = (vector, charge = 0) =>
    resultOf(ION, { model: { charge, field: { kind: "uniform", vector } }, settings: { tolerance: 1e-5 } });

  it("lowers a molecule's energy by its dipole, and breaks its mirror", async () => {
    const [weak, strong] = await Promise.all([0.008, 0.012].map((strength) => solve([0, 0, strength])));
    expect(weak.dipole[2]).toBeGreaterThan(0.04);
    expect((strong.energy.total - weak.energy.total) / 0.004).toBeCloseTo(-(weak.dipole[2] + strong.dipole[2]) / 2, 3);
    expect(weak.warnings).toEqual([]);
  });

  it("pushes an ion, whose energy is measured from the origin", async () => {
    const [left, right] = await Promise.all([-0.005, 0.005].map((strength) => solve([strength, 0, 0], 1)));
    expect(sum(right.forces.map((force) => dot(force, [1, 0, 0])))).toBeCloseTo(0.005, 4);
    expect(left.energy.total - right.energy.total).toBeCloseTo(2 * 0.005 * 3, 6);
  });

  it("is warned of when it would pull the electrons out", async () => {
    const model = { smearing: "none", field: { kind: "uniform", vector: [0, 0, 0.1] } };
    const { warnings } = await resultOf(ION, { model, settings: { maxSteps: 1 } });
    expect(warnings.join()).toMatch(/tunnel out/);
  });
});
