// The real form of a crystal with a centre of inversion, against complex orbitals.

import { describe, expect, it } from "vitest";
import { KohnShamCalculator } from "../../src/methods/kohn-sham/calculator.js";
import { inOwnForm } from "../../src/scf/inversion.js";
import { prepare } from "../../src/scf/prepare.js";
import { debianPotentials, PAW } from "../support/augmented.js";
import { crystal, jobOf, largestGap, quietRank, resultOf } from "../support/jobs.js";
import { randomMatrix } from "../support/matrices.js";

// prettier-ignore
const [SKEW, ARM] = [[[0.2, 5.1, 5.3], [5, 0.1, 5.2], [5.1, 4.9, -0.3]], [0.12, 0.13, 0.135]];
const pairAbout = (symbol, centre) =>
  crystal(
    SKEW,
    [1, -1].map((sign) => [symbol, ...centre.map((x, i) => x + sign * ARM[i])]),
  );
const SMEARED = { kgrid: [3, 2, 1], smearing: { kind: "gaussian", width: 0.03 } };

describe("a crystal with a centre of inversion", () => {
  const bands = { kpoints: [[0.1, 0.2, 0.3], [0.13, 0.2, 0.3], [0.16, 0.2, 0.3]], count: 6 }; // prettier-ignore
  const compare = async (structure, model, more) =>
    Promise.all(
      [true, false].map((symmetry) =>
        resultOf(structure, { model, bands, settings: { symmetry, tolerance: 1e-6 }, ...more }),
      ),
    );

  it("on the origin, which the grid shares, gives what complex orbitals give", async () => {
    const [on, off] = await compare(pairAbout("Si", [0, 0, 0]), SMEARED, { properties: { dos: {} } });
    expect(on.energy.total).toBeCloseTo(off.energy.total, 7);
    expect(Math.abs(on.forces[0][0])).toBeGreaterThan(1e-3);
    expect(largestGap(on.forces, off.forces)).toBeLessThan(2e-6);
    expect(largestGap(on.stress, off.stress)).toBeLessThan(1e-7);
    expect(largestGap(on.bands.energies, off.bands.energies)).toBeLessThan(5e-6);
    const [own, plain] = [on, off].map(({ dos }) => dos.projected.map(({ values }) => values[0].slice(0, 150)));
    expect(largestGap(own, plain)).toBeLessThan(1e-2 * Math.max(...plain.flat()));
  });

  it("elsewhere does so within the grid's ripple, with PAW too", async () => {
    const pseudopotentials = debianPotentials(PAW);
    const [symbol] = Object.keys(pseudopotentials);
    const [on, off] = await compare(pairAbout(symbol, [0.07, 0.31, -0.2]), {
      ...SMEARED,
      functional: "pbe",
      pseudopotentials,
    });
    expect(on.energy.total).toBeCloseTo(off.energy.total, 5);
    expect(largestGap(on.forces, off.forces)).toBeLessThan(1e-4);
    expect(largestGap(on.stress, off.stress)).toBeLessThan(1e-6);
    expect(largestGap(on.bands.energies, off.bands.energies)).toBeLessThan(1e-5);
  });

  it("has real coefficients, and takes back its own orbitals but no others", async () => {
    const structure = pairAbout("Si", [0.07, 0.31, -0.2]);
    const setup = await prepare(jobOf(structure, { model: SMEARED }));
    const { electrons } = new KohnShamCalculator(setup, quietRank()).evaluate(structure);
    const block = electrons.blocks.find(({ basis }) => basis.general);
    expect(electrons.blocks.some(({ vectors }) => vectors.complex)).toBe(false);
    const again = inOwnForm(block.basis, electrons.wholeVectors(block));
    expect(largestGap([...again.vectors.data], [...block.vectors.data])).toBeLessThan(1e-14);
    expect(inOwnForm(block.basis, randomMatrix(block.basis.size, 2, true, 1)).basis.complex).toBe(true);
  });
});
