// Ultrasoft and PAW potentials through the whole SCF.

import { describe, expect, it } from "vitest";
import { ACCURACY } from "../../src/discretisation/accuracy.js";
import { parsePseudopotential } from "../../src/formats/pseudopotential/parse.js";
import { add, dot, IDENTITY, matrix3, scale } from "../../src/linalg/vector3.js";
import { sum } from "../../src/linalg/vectors.js";
import { KohnShamCalculator } from "../../src/methods/kohn-sham/calculator.js";
import { gthPseudopotential } from "../../src/physics/pseudopotential/gth.js";
import { prepare } from "../../src/scf/prepare.js";
import { deform } from "../../src/structure/cell.js";
import { debianPotentials, debianText, MULTIPOLES, PAIRS, PAW, POLYNOMIALS } from "../support/augmented.js";
import {
  box,
  crystal,
  fcc,
  jobOf,
  largestGap,
  molecule,
  outcomeOf,
  quietRank,
  resultOf,
  SILICON,
} from "../support/jobs.js";

// prettier-ignore
const [MOVES, STRAIN] = [
  [[0.3, -0.8, 0.5], [-0.6, 0.2, 0.7]],
  [[0.7, -0.4, 0.5], [-0.4, -0.2, 0.9], [0.5, 0.9, 0.4]],
];
const pairOf = (a, first, second, place = [0.27, 0.25, 0.22]) => crystal(fcc(a), [[first, 0, 0, 0], [second, ...place]]); // prettier-ignore
const modelOf = (files, more) => ({
  functional: "pbe",
  pseudopotentials: debianPotentials(...files),
  smearing: "none",
  ...more,
});
const MAGNET = { spin: { magnetization: 2 }, smearing: { kind: "gaussian", width: 0.05 } };
const CARBIDE = pairOf(8.2, "Si", "C", [0.25, 0.25, 0.25]);
const MIXED = modelOf([MULTIPOLES, PAW]);

it.each([
  ["ultrasoft", pairOf(6.7, "C", "C"), modelOf([POLYNOMIALS], { kgrid: [3, 1, 1] })],
  ["PAW, in a magnet", pairOf(6.7, "C", "C"), modelOf([PAW], MAGNET)],
  [
    "PAW beside norm-conserving",
    pairOf(8.2, "Si", "C"),
    modelOf([], { pseudopotentials: { ...debianPotentials(PAW), Si: gthPseudopotential("Si", "gth-pbe") } }),
  ],
])("%s: the energy is stationary, and forces and virial are its slopes", async (_, structure, model) => {
  const setup = await prepare(jobOf(structure, { model, settings: { tolerance: 1e-7, symmetry: false } }));
  const calculator = new KohnShamCalculator(setup, quietRank());
  const { energy, parts, history, forces, virial, converged } = calculator.evaluate(structure);
  expect(converged).toBe(true);
  expect(sum(Object.values(parts))).toBeCloseTo(energy, 10);
  expect(history.at(-1).energy).toBeCloseTo(energy, 7);

  const slope = (changed, step) =>
    (calculator.evaluate(changed(step)).energy - calculator.evaluate(changed(-step)).energy) / (2 * step);
  const moved = (step) => ({
    ...structure,
    positions: structure.positions.map((place, atom) => add(place, scale(MOVES[atom], step))),
  });
  const strained = (step) =>
    deform(
      structure,
      matrix3((i, j) => IDENTITY[i][j] + step * STRAIN[i][j]),
    );
  // Of fourth order: at Γ alone, a smeared magnet's energy bends quickly.
  const alongMoves = (4 * slope(moved, 1e-3) - slope(moved, 2e-3)) / 3;
  expect(-sum(forces.map((force, atom) => dot(force, MOVES[atom])))).toBeCloseTo(alongMoves, 6);
  expect(sum(virial.map((row, i) => dot(row, STRAIN[i])))).toBeCloseTo(slope(strained, 1e-4), 5);
});

it("symmetry changes nothing", async () => {
  const structure = pairOf(8.2, "Si", "C", [0.26, 0.26, 0.26]);
  const [on, off] = await Promise.all(
    [true, false].map((symmetry) =>
      resultOf(structure, {
        model: { ...MIXED, kgrid: [2, 2, 2] },
        settings: { symmetry, tolerance: 1e-6 },
        properties: { bandEdges: false },
      }),
    ),
  );
  expect([on.settings.symmetryOperations, off.settings.symmetryOperations]).toEqual([6, 1]);
  expect(on.energy.total).toBeCloseTo(off.energy.total, 7);
  expect(largestGap(on.forces, off.forces)).toBeLessThan(2e-6);
  expect(largestGap(on.stress, off.stress)).toBeLessThan(1e-7);
});

it("a molecule's mirrors change nothing", async () => {
  const structure = molecule([["C", 1.2, 0, 0], ["C", -1.2, 0, 0]]); // prettier-ignore
  const model = modelOf([PAW], { smearing: MAGNET.smearing });
  const [on, off] = await Promise.all(
    [true, false].map((symmetry) =>
      resultOf(structure, { model, mesh: { spacing: 1.3, degree: 4 }, settings: { symmetry, tolerance: 1e-5 } }),
    ),
  );
  expect([on.settings.symmetryOperations, off.settings.symmetryOperations]).toEqual([8, 1]);
  expect(on.energy.total).toBeCloseTo(off.energy.total, 7);
  expect(largestGap(on.forces, off.forces)).toBeLessThan(2e-5);
});

it("a norm-conserving file sent down the ultrasoft path gives its old energy", async () => {
  const plain = debianText("Si.pz-vbc.UPF");
  const disguised = plain
    .replace(/is_ultrasoft="\w+"/, 'is_ultrasoft="T"')
    .replace("</PP_NONLOCAL>", '<PP_AUGMENTATION q_with_l="T" nqf="0"><PP_Q>0 0 0 0</PP_Q></PP_AUGMENTATION>$&');
  const [old, sent] = await Promise.all(
    [plain, disguised].map((text) =>
      resultOf(pairOf(10.2, "Si", "Si"), {
        model: { pseudopotentials: { Si: parsePseudopotential(text, "Si.upf", "Si") }, kgrid: [3, 1, 1] },
        settings: { tolerance: 1e-7 },
        properties: { bandEdges: false },
      }),
    ),
  );
  expect([old.settings.mesh.densityPoints, sent.settings.mesh.densityPoints]).toEqual([
    undefined,
    old.settings.mesh.quadraturePoints,
  ]);
  expect(Math.abs(sent.energy.total - old.energy.total)).toBeLessThan(1e-9);
  expect(largestGap(sent.forces, old.forces)).toBeLessThan(1e-6);
});

it("forces do not ripple as a crystal slides across its points", async () => {
  const setup = await prepare(jobOf(CARBIDE, { model: MIXED, accuracy: "standard", settings: { symmetry: false } }));
  const calculator = new KohnShamCalculator(setup, quietRank());
  const slid = [0.03, 0.08, 0.14].map((step) =>
    calculator.evaluate({ ...CARBIDE, positions: CARBIDE.positions.map((place) => add(place, scale(MOVES[0], step))) }),
  );
  for (const { energy, forces } of slid) {
    expect(Math.abs(energy - slid[0].energy)).toBeLessThan(ACCURACY.standard.energy / 10);
    expect(Math.max(...forces.flat().map(Math.abs))).toBeLessThan(ACCURACY.standard.force / 4);
  }
});

it("the short waves' term makes up for most of what a low cutoff loses", async () => {
  const model = modelOf(["Ni.pz-nd-rrkjus.UPF"], {
    functional: "lda",
    smearing: { kind: "gaussian", width: 0.03 },
    kgrid: [2, 2, 2],
  });
  const nickel = crystal(fcc(6.6), [["Ni", 0, 0, 0]]);
  const [rough, fine] = await Promise.all(["draft", "high"].map((accuracy) => resultOf(nickel, { model, accuracy })));
  const error = Math.abs(rough.energy.total - fine.energy.total);
  expect(error).toBeLessThan(ACCURACY.draft.energy);
  expect(error).toBeLessThan(-rough.energy.terms.shortWaves / 2);
});

describe("with the other features", () => {
  const quick = { model: MIXED, properties: { bandEdges: false }, settings: { tolerance: 1e-5 } };

  it("direct minimisation finds the same state", async () => {
    const [mixed, direct] = await Promise.all(
      ["scf", "direct"].map((solver) => resultOf(CARBIDE, { ...quick, settings: { solver, tolerance: 1e-5 } })),
    );
    expect(direct.energy.total).toBeCloseTo(mixed.energy.total, 6);
  });

  it("the saved density and the projected states hold the electrons", async () => {
    const { result, fields } = await outcomeOf(CARBIDE, {
      ...quick,
      properties: { bandEdges: false, density: true, dos: {} },
    });
    const [{ values, counts }] = fields;
    expect(counts).toEqual(result.settings.mesh.densityPoints);
    expect((sum(values) * 8.2 ** 3) / 4 / values.length).toBeCloseTo(8, 3);
    const { energies, total, projected } = result.dos;
    const filled = (curve) => sum(curve.filter((_, i) => energies[i] < 0.04));
    const share = sum(projected.map((own) => filled(own.values[0]))) / filled(total[0]);
    expect(share).toBeGreaterThan(0.97);
    expect(share).toBeLessThan(1 + 1e-4);
  });

  it("a restart has the on-site matrices too", async () => {
    const setup = await prepare(jobOf(CARBIDE, quick));
    const solve = (restored, save = () => undefined) =>
      new KohnShamCalculator(setup, { ...quietRank(), checkpoints: { restored, save } }).evaluate(CARBIDE);
    const saved = {};
    const first = solve({}, (name, values) => (saved[name] = values().slice()));
    const again = solve(saved);
    expect(again.history.length).toBeLessThan(solve({ ...saved, "on-site": undefined }).history.length);
    expect(again.energy).toBeCloseTo(first.energy, 6);
  });

  it("a cell relaxes to the volume of its equation of state", async () => {
    const model = modelOf([MULTIPOLES], { kgrid: [2, 2, 2] });
    const [{ eos }, { structure }] = await Promise.all(
      ["eos", "relax-cell"].map((task) => resultOf(SILICON, { task, model, properties: { bandEdges: false } })),
    );
    expect(structure.cell[0][1] ** 3 / eos.volume).toBeCloseTo(1, 2);
  });

  it.each([
    [
      "a molecule",
      molecule([
        ["C", 0, 0, 0],
        ["O", 1.3, 1.2, 1.2],
      ]),
      [PAIRS, "O.pbe-kjpaw.UPF"],
      [1, 1, 1],
    ],
    [
      "a wire",
      crystal(
        box(4.8),
        [
          ["C", 0, 0, 0],
          ["C", 0.48, 0.05, 0],
        ],
        [true, false, false],
      ),
      [PAW],
      [2, 1, 1],
    ],
    [
      "a sheet",
      crystal(
        [
          [4.65, 0, 0],
          [-2.325, 4.027, 0],
          [0, 0, 1],
        ],
        [
          ["B", 0, 0, 0],
          ["N", 1 / 3, 2 / 3, 0.2],
        ],
        [true, true, false],
      ),
      ["B.pbe-n-kjpaw_psl.1.0.0.UPF", "N.pbe-n-rrkjus_psl.1.0.0.UPF"],
      [2, 2, 1],
    ],
  ])(
    "%s has the forces and the field outside that norm-conserving potentials give",
    async (_, structure, files, kgrid) => {
      // prettier-ignore
      const [own, other] = await Promise.all(
      [modelOf(files, { kgrid }), { functional: "pbe", kgrid }].map((model) =>
        resultOf(structure, { model: { ...model, smearing: "none" }, properties: { bandEdges: false } }),
      ),
    );
      expect(own.converged).toBe(true);
      expect(largestGap(own.forces, other.forces)).toBeLessThan(0.02);
      expect(
        largestGap(
          [own.dipole ?? own.workFunction ?? own.bands.reference],
          [other.dipole ?? other.workFunction ?? other.bands.reference],
        ),
      ).toBeLessThan(0.01);
    },
  );
});
