// Studies with real solvers, through the command and the library.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { describe, expect, it } from "vitest";
import { buildStructure, createCalculator, run } from "../../dist/index.js";
import { fcc, largestGap } from "../support/jobs.js";
import { BIN, launch, signalAt } from "../support/launch.js";
import { scratchFolder } from "../support/scratch.js";

const zincblende = (a, first, second = first, place = 0.25) => ({
  units: "bohr",
  cell: fcc(a),
  fractional: [
    [first, 0, 0, 0],
    [second, place, 0.25, 0.25],
  ],
});
const SILICON = {
  accuracy: "draft",
  structure: zincblende(10.2, "Si"),
  electrons: { kpoints: [2, 2, 2], kshift: [1, 1, 1], smearing: "none" },
};
const ALUMINIUM = {
  method: "orbital-free",
  accuracy: "draft",
  structure: { units: "bohr", cell: fcc(7.6), fractional: [["Al", 0, 0, 0]] },
  kinetic: { functional: "wang-teter" },
};
const ONE = { threads: 1 };

describe("phonons", () => {
  it("at a zone's edge are a supercell's at its centre, and are saved for phonopy", async () => {
    const out = scratchFolder();
    const electrons = { kpoints: [2, 2, 2], smearing: "none" };
    const qpoints = [
      [0, 0, 0],
      [0.5, 0, 0],
    ];
    const { phonons } = await run(
      { ...SILICON, electrons, task: "phonons", phonons: { grid: [2, 1, 1], qpoints } },
      { out, ...ONE },
    );
    const doubled = {
      structure: { ...SILICON.structure, supercell: [2, 1, 1] },
      electrons: { ...electrons, kpoints: [1, 2, 2] },
    };
    const folded = await run(
      { ...SILICON, ...doubled, task: "phonons", phonons: { grid: [1, 1, 1], qpoints: [[0, 0, 0]] } },
      ONE,
    );
    expect(
      largestGap(
        phonons.frequenciesTHz.flat().sort((a, b) => a - b),
        folded.phonons.frequenciesTHz,
      ),
    ).toBeLessThan(0.02);
    expect(readFileSync(join(out, "FORCE_CONSTANTS"), "utf8")).toMatch(/^4 4\n1 1\n( +-?\d+\.\d{12}){3}\n/);
  });

  it("of an orbital-free crystal have the speed of sound that its elastic constants give", async () => {
    const calculator = createCalculator({ ...ALUMINIUM, structure: undefined }, ONE);
    const state = await calculator.solve(await buildStructure(ALUMINIUM.structure));
    const { elastic } = await calculator.elastic(state);
    const { phonons } = await calculator.phonons(state, { grid: [4, 4, 4], qpoints: [[0.02, 0, 0.02]] });
    await calculator.close();
    const [density, wavenumber] = [(26.9815385 * 1822.888) / (7.6 ** 3 / 4), (0.08 * Math.PI) / 7.6];
    const sound = Math.sqrt(elastic.constantsGPa[0][0] / 29421.016 / density) * wavenumber * 6579.684;
    expect(Math.abs(phonons.frequenciesTHz[0][2] / sound - 1)).toBeLessThan(0.1);
  });

  it("of a tube have four zeros, and its stiffness is the tensile test's", async () => {
    const deck = { method: "nanotube", nanotube: { chirality: [4, 4] } };
    const { phonons, warnings } = await run(
      { ...deck, task: "phonons", phonons: { grid: [1, 1, 4], qpoints: [[0, 0, 0]] } },
      ONE,
    );
    expect([phonons.frequenciesTHz[0].filter((x) => Math.abs(x) < 1e-3).length, warnings]).toEqual([4, []]);
    const [{ elastic }, { nanotube }] = [
      await run({ ...deck, task: "elastic" }, ONE),
      await run({ ...deck, nanotube: { chirality: [4, 4], strains: [0.001] } }, ONE),
    ];
    expect(elastic.stiffnessNN / (nanotube.axialForcesNN[0] / 0.001)).toBeCloseTo(1, 1);
  });
});

it("AlAs has the LO-TO splitting that its charges and dielectric constant give", async () => {
  const deck = {
    ...SILICON,
    structure: zincblende(10.6, "Al", "As"),
    task: "phonons",
    properties: { dielectric: true },
  };
  const { phonons, dielectric, bornCharges } = await run(
    { ...deck, phonons: { grid: [1, 1, 1], path: "X G L", points: 5 } },
    { threads: 2 },
  );
  // ph.x 7.5 with the same potentials and these few k-points, at 44 Ry: see validation/studies.js.
  expect(Math.abs(dielectric[0][0] - 14.736)).toBeLessThan(0.05);
  expect(Math.abs(bornCharges[0][0][0] - 2.601)).toBeLessThan(0.02);
  const mass = 1822.888 / (1 / 26.9815385 + 1 / 74.921595);
  const lift =
    ((4 * Math.PI * bornCharges[0][0][0] ** 2) / ((10.6 ** 3 / 4) * dielectric[0][0] * mass)) * 6579.684 ** 2;
  const atGamma = phonons.frequenciesTHz[phonons.labels[1].index];
  expect(atGamma[5] ** 2 - atGamma[4] ** 2).toBeCloseTo(lift, 3);
});

it("dynamics that are killed go on to the same bits, and ASE reads the trajectory", async () => {
  const folder = scratchFolder();
  const deck = {
    ...SILICON,
    electrons: { kpoints: [2, 1, 1], smearing: "none" },
    task: "md",
    md: { ensemble: "nvt", temperature: "300 K", steps: 150 },
  };
  writeFileSync(join(folder, "md.toml"), stringify(deck));
  const command = (out) => [
    process.execPath,
    BIN,
    "run",
    join(folder, "md.toml"),
    "--threads",
    "2",
    "--restart",
    "--out",
    join(folder, out),
  ];
  const isSaved = () =>
    existsSync(join(folder, "cut", "checkpoint.bin")) &&
    readFileSync(join(folder, "cut", "checkpoint.bin"), "latin1").includes('"md"');
  await launch(command("cut"), { watch: (_, child) => isSaved() && signalAt(/./, "SIGKILL")("now", child) });
  expect(readFileSync(join(folder, "cut", "trajectory-so-far.xyz"), "utf8")).toMatch(/^2\nLattice=.*vel:R:3.*time=0 /);
  const resumed = await launch(command("cut"));
  expect(JSON.stringify(resumed)).toMatch(/go on from step \d/);
  await launch(command("whole"));
  const [cut, whole] = ["cut", "whole"].map((out) => readFileSync(join(folder, out, "trajectory.xyz"), "utf8"));
  expect(cut).toBe(whole);
  expect(existsSync(join(folder, "cut", "trajectory-so-far.xyz"))).toBe(false);
  const script =
    "import ase.io, sys; frames = ase.io.read(sys.argv[1], ':'); print(len(frames), frames[-1].info['time'])";
  expect(
    String(
      execFileSync(process.env.FEMDFT_ASE_PYTHON ?? "/usr/bin/python3", [
        "-c",
        script,
        join(folder, "cut", "trajectory.xyz"),
      ]),
    ),
  ).toMatch(/^151 300/);
});

it("a band is the same with its images on two ranks as on one", async () => {
  const structure = { ...ALUMINIUM.structure, supercell: [2, 2, 2], vacancies: [1] };
  const deck = {
    accuracy: "draft",
    structure: {
      units: "bohr",
      cell: fcc(8.2),
      fractional: [
        ["Al", 0, 0, 0],
        ["He", 0.25, 0.25, 0.25],
      ],
    },
    task: "neb",
  };
  const ofGas = { ...ALUMINIUM, structure, task: "neb", neb: { images: 3, end: { moves: [[1, -3.8, -3.8, 0]] } } };
  expect((await run(ofGas, ONE)).neb.reactionEnergy).toBeCloseTo(0, 4);
  const rest = {
    electrons: { kpoints: [2, 2, 2] },
    mesh: { spacing: "0.6 bohr" },
    relax: { fixed: [1] },
    neb: {
      images: 4,
      end: {
        fractional: [
          ["Al", 0, 0, 0],
          ["He", 0.5, 0.5, 0.5],
        ],
      },
    },
  };
  const [one, two] = [await run({ ...deck, ...rest }, ONE), await run({ ...deck, ...rest }, { threads: 2 })];
  expect([one.converged, two.run.threads]).toEqual([true, 2]);
  expect(two.neb.barrier).toBeCloseTo(one.neb.barrier, 4);
});

it("k-points are refined until the energy stays, and a plain run says that they were not", async () => {
  const plain = { accuracy: "draft", structure: SILICON.structure, properties: { "band-edges": false } };
  const found = await run({ ...plain, electrons: { kpoints: "converge" } }, ONE);
  const dense = await run({ ...plain, electrons: { kpoints: [10, 10, 10] } }, ONE);
  expect([found.kpointConvergence.checked, dense.kpointConvergence]).toEqual([true, { checked: false }]);
  expect(found.settings.kpoints).toEqual(found.kpointConvergence.grids.at(-1).grid);
  expect(Math.abs(found.energy.total - dense.energy.total) / 2).toBeLessThan(1e-3);
});

describe("band analysis", () => {
  it("finds silicon's valley and masses, its orbitals, and its electrons in the tetrahedra", async () => {
    const calculator = createCalculator({ electrons: { kpoints: [4, 4, 4], pseudopotentials: "soft" } }, ONE);
    const state = await calculator.solve(await buildStructure(SILICON.structure));
    const { edges, directGap, gap } = await calculator.bandEdges(state);
    const { projections } = await calculator.bands(state, { kpoints: [[0, 0, 0]], projections: true });
    const dos = await calculator.densityOfStates(state, { tetrahedra: [6, 6, 6] });
    const charges = await calculator.charges(state);
    await calculator.close();
    expect(edges.conduction.place).toMatch(/^0\.8[3-6] of the way from Γ to X/);
    expect(
      largestGap(
        edges.conduction.masses.principal.map(({ mass }) => mass),
        [0.95, 0.19, 0.19],
      ),
    ).toBeLessThan(0.03);
    expect([edges.valence.masses.degeneracy, directGap.place, directGap.energy > 4 * gap]).toEqual([3, "Γ", true]);
    // At Gamma the lowest band is all s, and the next has none: symmetry lets it mix p with d alone.
    const shareOf = (orbital, band) =>
      projections
        .filter((own) => own.orbital === orbital)
        .reduce((total, { weights }) => total + weights[0][0][band], 0);
    expect(
      largestGap([shareOf("s", 0), shareOf("p", 0), shareOf("s", 1), shareOf("p", 1) + shareOf("d", 1)], [1, 0, 0, 1]),
    ).toBeLessThan(0.06);
    expect(
      dos.total[0].reduce((total, value, i) => total + (dos.energies[i] < 0.004 ? value * dos.width : 0), 0),
    ).toBeCloseTo(8, 6);
    expect(largestGap(charges, [0, 0])).toBeLessThan(1e-3);
  });

  it("gives graphene's velocity", async () => {
    const cell = [
      [4.648, 0, 0],
      [-2.324, 4.648 * Math.sqrt(0.75), 0],
      [0, 0, 1],
    ];
    const structure = {
      units: "bohr",
      cell,
      periodic: [true, true, false],
      fractional: [
        ["C", 0, 0, 0],
        ["C", 1 / 3, 2 / 3, 0],
      ],
    };
    const { bands } = await run(
      {
        accuracy: "draft",
        structure,
        electrons: { kpoints: [4, 4, 1], pseudopotentials: "soft" },
        properties: { masses: true },
      },
      ONE,
    );
    // The LDA's is 0.83e6 to 0.85e6 m/s.
    expect([bands.dirac.place, Math.abs(bands.dirac.velocity * 2.1877 - 0.84) < 0.03]).toEqual(["K", true]);
  });

  it("unfolds a perfect supercell onto the primitive bands", async () => {
    const kpoints = [[0.7, 0.1, 0.2]];
    const electrons = { kpoints: [2, 2, 2], smearing: "none" };
    const plain = { ...SILICON, electrons, properties: { "band-edges": false } };
    const primitive = await run({ ...plain, bands: { kpoints, count: 4 } }, ONE);
    const doubled = {
      structure: { ...SILICON.structure, supercell: [2, 1, 1] },
      electrons: { ...electrons, kpoints: [1, 2, 2] },
    };
    const { bands } = await run({ ...plain, ...doubled, bands: { kpoints, count: 8, unfold: [2, 1, 1] } }, ONE);
    const weights = bands.weights[0][0];
    expect(largestGap(weights, weights.map(Math.round))).toBeLessThan(2e-3);
    expect(
      largestGap(
        primitive.bands.energies,
        bands.energies[0].filter((_, band) => weights[band] > 0.5),
      ),
    ).toBeLessThan(3e-4);
  });
});
