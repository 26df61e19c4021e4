// Whole Kohn-Sham runs, tested by what must hold.

import { describe, expect, it } from "vitest";
import { add, combine, determinant, norm, product, scale, transform, transpose } from "../../../src/linalg/vector3.js";
import { sum } from "../../../src/linalg/vectors.js";
import { ACCURACY } from "../../../src/discretisation/accuracy.js";
import { deform } from "../../../src/structure/cell.js";
import { box, crystal, fcc, largestGap, molecule, outcomeOf, resultOf, SILICON } from "../../support/jobs.js";

const turn = (angle, [i, j]) =>
  box(1).map((row, a) =>
    row.map((one, b) =>
      ![i, j].includes(a) || ![i, j].includes(b)
        ? one
        : a === b
          ? Math.cos(angle)
          : (a - b > 0 ? 1 : -1) * Math.sin(angle),
    ),
  );
const ROTATION = product(turn(0.7, [0, 1]), turn(-0.4, [1, 2]));
const shifted = (structure, shift) => ({
  ...structure,
  positions: structure.positions.map((position) => add(position, shift)),
});
const tight = { tolerance: 1e-6 };

const BENT = crystal(fcc(10.261), [
  ["Si", 0, 0, 0],
  ["Si", 0.253, 0.253, 0.253],
]);
const ALUMINIUM = crystal(fcc(7.6), [["Al", 0, 0, 0]]);
const FERMI = { kind: "fermi-dirac", width: 0.01 };

describe("silicon", () => {
  it("agrees with pw.x", async () => {
    // Quantum ESPRESSO 6.7, the same GTH potential and k-points, 120 Ry.
    const bands = {
      kpoints: [
        [0, 0, 0],
        [0.5, 0, 0.5],
      ],
      count: 8,
    };
    const result = await resultOf(SILICON, { accuracy: "standard", model: { kgrid: [6, 6, 6] }, bands });
    const levels = [
      [-0.439653, 0, 0, 0, 0.093749, 0.093749, 0.093749, 0.115263],
      [-0.287402, -0.287402, -0.10468, -0.10468, 0.023054, 0.023054, 0.36581, 0.36581],
    ];
    const error = (result.energy.total + 7.936397) / 2;
    expect(error).toBeGreaterThan(0);
    expect(error).toBeLessThan(1e-4);
    expect(Math.abs(Math.log(result.energy.errorPerAtom / error))).toBeLessThan(Math.log(3));
    expect(largestGap(result.stress, box(8.1009e-5))).toBeLessThan(3e-6);
    expect(largestGap(result.bands.energies, levels)).toBeLessThan(2e-4);
    expect([result.settings.smearing, result.bands.direct]).toEqual(["none", false]);
  });

  it.each([[[0, 0, 0]], [[1, 1, 1]]])("is the same with symmetry on and off, with the shift %j", async (kshift) => {
    const model = { kgrid: [2, 2, 2], kshift, functional: "pbe" };
    const [on, off] = await Promise.all(
      [true, false].map((symmetry) => resultOf(BENT, { model, settings: { symmetry, ...tight } })),
    );
    expect(on.settings.irreducibleKpoints).toBeLessThan(off.settings.irreducibleKpoints);
    expect(on.energy.total).toBeCloseTo(off.energy.total, 4);
    expect(norm(on.forces[0])).toBeGreaterThan(0.005);
    expect(largestGap(on.forces, off.forces)).toBeLessThan(1e-4);
    expect(largestGap(on.stress, off.stress)).toBeLessThan(2e-6);
  });

  it("is the same on a k-grid and in its supercell", async () => {
    const [a, b, c] = BENT.cell;
    const cell = [scale(a, 3), b, c];
    const positions = [0, 1, 2].flatMap((step) => BENT.positions.map((position) => add(position, scale(a, step))));
    const supercell = { ...BENT, cell, positions, symbols: positions.map(() => "Si") };
    const [small, large] = [await resultOf(BENT, { model: { kgrid: [3, 1, 1] } }), await resultOf(supercell)];
    expect(large.energy.total / 3).toBeCloseTo(small.energy.total, 4);
    expect(largestGap(small.forces, large.forces.slice(2))).toBeLessThan(2e-4);
  });

  it("answers in the user's frame for a turned, mirrored, needlessly skewed and far-shifted cell", async () => {
    const mirror = product(ROTATION, box(1, 1, -1));
    const turned = deform(BENT, mirror);
    const cell = product(
      [
        [1, 0, 0],
        [3, 1, 0],
        [-2, 4, 1],
      ],
      turned.cell,
    );
    const options = { model: { kgrid: [2, 2, 2] }, settings: tight };
    const [plain, odd] = [
      await resultOf(BENT, options),
      await resultOf(shifted({ ...turned, cell }, [51.3, -20, 7]), options),
    ];
    expect(odd.energy.total).toBeCloseTo(plain.energy.total, 4);
    expect(
      largestGap(
        odd.forces,
        plain.forces.map((force) => transform(mirror, force)),
      ),
    ).toBeLessThan(1e-4);
    expect(largestGap(odd.stress, product(mirror, product(plain.stress, transpose(mirror))))).toBeLessThan(2e-6);
  });

  it.each(["draft", "standard"])(
    "ripples by under a fifth of %s accuracy as it slides across an element",
    async (accuracy) => {
      const options = { accuracy, settings: { symmetry: false } };
      const [elements] = (await resultOf(SILICON, options)).settings.mesh.elements;
      const energies = [];
      for (const share of [0, 0.2, 0.4, 0.6, 0.8]) {
        energies.push(
          (
            await resultOf(
              shifted(SILICON, combine([share / elements, share / elements, share / elements], SILICON.cell)),
              options,
            )
          ).energy.total / 2,
        );
      }
      expect(Math.max(...energies) - Math.min(...energies)).toBeLessThan(ACCURACY[accuracy].energy / 5);
    },
  );

  it("reaches one energy with either mixer and with the direct minimiser", async () => {
    const run = (settings) => resultOf(BENT, { model: { kgrid: [2, 2, 2] }, settings: { ...tight, ...settings } });
    const [pulay, broyden, direct] = [await run({}), await run({ mixer: "broyden" }), await run({ solver: "direct" })];
    expect(broyden.energy.total).toBeCloseTo(pulay.energy.total, 9);
    expect(direct.energy.total).toBeCloseTo(pulay.energy.total, 9);
    expect(direct.scf.length).toBeLessThanOrEqual(2);
  });

  it("has a density of states and a density that hold its electrons", async () => {
    const { result, fields } = await outcomeOf(SILICON, {
      model: { kgrid: [3, 3, 3] },
      // The gap's middle must be that of the grid, whose levels the density of states is made of.
      properties: { bandEdges: false, dos: { width: 0.004 }, density: true, orbitals: ["homo"] },
    });
    const { energies, total, projected } = result.dos;
    const below = (values) =>
      sum(values.filter((_, i) => energies[i] < result.bands.gap / 2)) * (energies[1] - energies[0]);
    expect(below(total[0])).toBeCloseTo(8, 3);
    const shares = projected.map(({ values }) => below(values[0]));
    expect(sum(shares)).toBeGreaterThan(7.8);
    expect(sum(shares)).toBeLessThan(8);
    expect(shares[0]).toBeCloseTo(shares[shares.length / 2], 8);
    const integral = (name, power) =>
      fields
        .filter((field) => field.name === name)
        .map(({ values, steps }) => sum(values.map((value) => value ** power)) * Math.abs(determinant(steps)))[0];
    expect(integral("density", 1)).toBeCloseTo(8, 4);
    expect(integral("orbital-4", 2)).toBeCloseTo(1, 4);
  });

  it("says that a hand-set mesh is too coarse, and by about how much", async () => {
    const converged = (await resultOf(SILICON, { accuracy: "high" })).energy.total;
    for (const mesh of [
      { degree: 2, spacing: 0.5 },
      { degree: 6, elements: [9, 9, 9] },
    ]) {
      const { energy, warnings } = await resultOf(SILICON, { mesh });
      expect(warnings.join()).toMatch(/misses draft accuracy/);
      expect(Math.abs(Math.log((2 * energy.errorPerAtom) / (energy.total - converged)))).toBeLessThan(Math.log(3));
    }
  });

  it("keeps an unconverged result, and says what to try", async () => {
    const { converged, warnings, energy } = await resultOf(SILICON, { settings: { maxSteps: 2 } });
    expect([converged, Number.isFinite(energy.total)]).toEqual([false, true]);
    expect(warnings.join()).toMatch(/did not converge.*damping/);
  });

  it("changes strategy when the residual stalls", async () => {
    const notes = [];
    await resultOf(SILICON, { settings: { tolerance: 1e-5, maxSteps: 30, damping: 0 } }, (progress) =>
      notes.push(progress.text),
    );
    expect(notes.join()).toMatch(/descent.*stalled/);
  });

  it("relaxes a displaced atom and a strained cell back to diamond", async () => {
    const start = deform(BENT, [
      [1.03, 0.01, 0],
      [0.01, 1, 0],
      [0, 0, 0.99],
    ]);
    const { structure, converged } = await resultOf(start, {
      task: "relax-cell",
      // On a 2 x 2 x 2 grid a sheared crystal lies lower than diamond.
      model: { kgrid: [3, 3, 3] },
      relax: { forceTolerance: 3e-4 },
    });
    const lengths = structure.cell.map(norm);
    expect(converged).toBe(true);
    expect(Math.max(...lengths) / Math.min(...lengths)).toBeLessThan(1.01);
    expect(norm(add(structure.positions[1], scale(structure.positions[0], -1))) / lengths[0]).toBeCloseTo(
      Math.sqrt(3 / 8),
      2,
    );
  });
});

describe("aluminium", () => {
  it("is smeared and sampled with nothing said", async () => {
    const { settings, bands, converged } = await resultOf(ALUMINIUM, { model: { kgrid: undefined } });
    expect([converged, bands.gap, settings.smearing.kind]).toEqual([true, 0, "cold"]);
    expect(settings.kpoints[0]).toBeGreaterThanOrEqual(6);
  });

  it("is found to be a metal in an even cell too, and fixed occupations are warned of", async () => {
    const even = crystal(box(5.37, 5.37, 7.6), [
      ["Al", 0, 0, 0],
      ["Al", 0.5, 0.5, 0.5],
    ]);
    expect((await resultOf(even, { model: { kgrid: [4, 4, 3] } })).settings.smearing).not.toBe("none");
    expect((await resultOf(even, { model: { kgrid: [4, 4, 3], smearing: "none" } })).warnings.join()).toMatch(
      /smearing/,
    );
  });

  it("refuses an odd count without smearing", async () => {
    await expect(resultOf(ALUMINIUM, { model: { smearing: "none" } })).rejects.toThrow(/odd number/);
  });

  it("has a charged cell's energy that does not depend on the mesh", async () => {
    const model = { kgrid: [2, 2, 2], smearing: FERMI, charge: 0.3 };
    const [coarse, fine] = await Promise.all(
      ["standard", "high"].map((accuracy) => resultOf(ALUMINIUM, { model, accuracy })),
    );
    expect(Math.abs(coarse.energy.total - fine.energy.total)).toBeLessThan(1e-4);
    expect(Math.abs(coarse.bands.reference - fine.bands.reference)).toBeLessThan(2e-4);
  });
});

describe("open systems", () => {
  const SILICON_SULFIDE = molecule([
    ["Si", 0, 0, 0],
    ["S", 0, 0, 3.7],
  ]);

  it("give a polar molecule the same energy and dipole wherever it sits and however it is turned", async () => {
    const [plain, moved] = [
      await resultOf(SILICON_SULFIDE),
      await resultOf(shifted(deform(SILICON_SULFIDE, ROTATION), [103.1, -7.7, 0.4])),
    ];
    expect(Math.abs(moved.energy.total - plain.energy.total) / 2).toBeLessThan(ACCURACY.draft.energy / 5);
    expect(plain.dipole[2]).toBeLessThan(-0.5);
    expect(largestGap(moved.dipole, transform(ROTATION, plain.dipole))).toBeLessThan(5e-3);
  });

  it("find an atom's moment, free or fixed", async () => {
    const atom = molecule([["P", 0, 0, 0]]);
    const [free, fixed] = [
      await resultOf(atom, { model: { spin: {} } }),
      await resultOf(atom, { model: { spin: { magnetization: 3 } } }),
    ];
    expect(free.magnetization).toBeCloseTo(3, 6);
    expect(free.energy.total).toBeCloseTo(fixed.energy.total, 5);
  });

  it("obey Janak's theorem in an ion", async () => {
    const at = (charge) =>
      resultOf(molecule([["Al", 0, 0, 0]]), {
        model: { charge, smearing: { kind: "gaussian", width: 0.01 } },
        settings: tight,
      });
    const [less, middle, more] = [await at(0.48), await at(0.5), await at(0.52)];
    expect((less.energy.total - more.energy.total) / 0.04).toBeCloseTo(middle.bands.reference, 3);
  });

  const sheet = (atoms) =>
    crystal(
      [
        [5.4, 0, 0],
        [0, 5.4, 0],
        [0, 0, 1],
      ],
      atoms,
      [true, true, false],
    );
  const sampling = { kgrid: [3, 3, 1], smearing: FERMI };

  it("swap a polar slab's work functions when it is turned over", async () => {
    const run = (height) =>
      resultOf(
        sheet([
          ["Al", 0, 0, 0],
          ["S", 0.5, 0.5, height],
        ]),
        { model: sampling },
      );
    const [up, down] = [await run(2.5), await run(-2.5)];
    expect(Math.abs(up.workFunction[0] - up.workFunction[1])).toBeGreaterThan(0.005);
    expect(largestGap(up.workFunction, down.workFunction.toReversed())).toBeLessThan(5e-4);
  });

  it("store a capacitor's energy between a charged slab and its electrode", async () => {
    const run = (above) =>
      resultOf(sheet([["Al", 0, 0, 0]]), {
        model: { ...sampling, charge: 0.05, electrodes: { above } },
        settings: tight,
      });
    const [near, far] = [await run(20), await run(30)];
    expect(far.energy.total - near.energy.total).toBeCloseTo((2 * Math.PI * 0.05 ** 2 * 10) / 5.4 ** 2, 6);
  });

  it("refuse a charged wire, and a charged slab with no electrode", async () => {
    const model = { charge: 0.1, smearing: FERMI };
    await expect(resultOf(sheet([["Al", 0, 0, 0]]), { model })).rejects.toThrow(/electrode/);
    await expect(resultOf(crystal(box(5), [["Al", 0, 0, 0]], [false, false, true]), { model })).rejects.toThrow(
      /charged wire/,
    );
  });
});
