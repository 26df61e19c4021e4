import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { main } from "../../src/cli/main.js";
import { readDeck } from "../../src/methods/read-deck.js";
import { evaluate } from "../../src/formats/espresso/arithmetic.js";
import { determinant, dot, norm, subtract } from "../../src/linalg/vector3.js";
import { checkJob } from "../../src/scf/checks.js";
import { ANGSTROM_PER_BOHR, GPA_PER_ATOMIC_PRESSURE } from "../../src/units.js";
import { expectClose } from "../structure/samples.js";
import { espresso, reader } from "./foreign-samples.js";
import { scratchFolder } from "../support/scratch.js";

const read = (parts) => reader()("pw.in", espresso(parts));
const modelOf = async (parts) => (await read(parts)).model;
const structureOf = async (parts) => (await modelOf(parts)).structure;
const pairOf = (second) => `alat\nSi 0 0 0\n${second} .25 .25 .25`;
const SMEARED = "occupations = 'smearing', degauss = 0.02";

test("a plain input gives its crystal, its grid, its file's functional and one notice", async () => {
  const job = await read({ system: "ecutwfc = 18 ecutrho = 72", more: "&electrons mixing_beta = 0.7 /" });
  expect(job.model).toMatchObject({ functional: "lda", kgrid: [4, 4, 4], kshift: [1, 1, 1], smearing: "none" });
  expectClose(job.model.structure.positions[1], [2.55, 2.55, 2.55]);
  expect(checkJob(job)).toEqual([expect.stringMatching(/ignored.*: ecutwfc, ecutrho, mixing_beta\.$/)]);
  expect((await modelOf({ system: "input_dft = 'sla+pw+pbx+pbc'" })).functional).toBe("pbe");
});

test.each([
  "IBRAV=8 CELLDM(1)=1.d1 celldm( 2 ) = 1.5 ! celldm(2) = 9 /\n celldm(3)=+2.",
  "ibrav = 8,, celldm = 10, 1.5,\n 2, 3*0",
  "ibrav = 3, ibrav = 8, celldm(1:3) = 10, , 2, celldm(2) = 15e-1",
  `ibrav = 8, A = ${10 * ANGSTROM_PER_BOHR}, b = ${15 * ANGSTROM_PER_BOHR}, C = ${20 * ANGSTROM_PER_BOHR}`,
])("namelists are read as people type them: %s", async (lattice) => {
  expectClose((await structureOf({ lattice })).cell, [10, 0, 0, 0, 15, 0, 0, 0, 20]);
});

// The second vector and the volume, as pw.x 6.7 prints them.
const PARAMETERS = "celldm = 10, 1.2, 1.4, 0.1, 0.2, 0.3";
test.each([
  [1, [0, 10, 0], 1000],
  [2, [0, 5, 5], 250],
  [3, [-5, 5, 5], 500],
  [-3, [5, -5, 5], 500],
  [4, [-5, 8.66025, 0], 1212.4356],
  [5, [0, 7.74597, 6.32456], 985.9006],
  [-5, [6.81376, -2.67308, 6.81376], 985.9006],
  [6, [0, 10, 0], 1400],
  [7, [5, 5, 7], 700],
  [8, [0, 12, 0], 1680],
  [9, [-5, 6, 0], 840],
  [-9, [5, 6, 0], 840],
  [91, [0, 6, -7], 840],
  [10, [5, 6, 0], 420],
  [11, [-5, 6, 7], 840],
  [12, [1.2, 11.93985, 0], 1671.5789],
  [-12, [0, 12, 0], 1646.0571],
  [13, [1.2, 11.93985, 0], 835.7894],
  [-13, [-5, 6, 0], 823.0286],
  [14, [3.6, 11.44727, 0], 1568.7998],
])("ibrav = %i has pw.x's axes", async (ibrav, second, volume) => {
  const { cell } = await structureOf({ lattice: `ibrav = ${ibrav}, ${PARAMETERS}` });
  expectClose([...cell[1], determinant(cell)], [...second, volume], 1e-4);
});

test("every unit gives the same crystal", async () => {
  const rows = (half) => `\n${-half} 0 ${half}\n0 ${half} ${half}\n${-half} ${half} 0`;
  const pair = (x) => `\nSi 0 0 0\nSi ${x} ${x} ${x}`;
  const expected = await structureOf();
  for (const [lattice, cell, positions] of [
    ["ibrav = 0, celldm(1) = 10.2", `{alat}${rows(0.5)}`, "crystal\nSi 0 0 0\nSi -1/4 3/4 -1/4"],
    ["ibrav = 0, celldm(1) = 10.2", rows(0.5), pair(0.25)],
    ["ibrav = 0", `(alat= 10.2)${rows(0.5)}`, `(bohr)${pair(2.55)}`],
    ["ibrav = 0", `bohr${rows(5.1)}`, `alat${pair("2^(1/2)/4")}`],
    ["ibrav = 0", `Angstrom${rows(5.1 * ANGSTROM_PER_BOHR)}`, `angstrom${pair(2.55 * ANGSTROM_PER_BOHR)}`],
  ]) {
    const found = await structureOf({ lattice, positions, more: `CELL_PARAMETERS ${cell}` });
    expectClose([found.cell, found.positions], [expected.cell, expected.positions]);
  }
});

test("sums are worked out, and broken ones refused", () => {
  expect(["1-1", "-2^2", "1/(2/(1/2))", "2*(1/8)", "1d-1+.4"].map(evaluate)).toEqual([0, -4, 0.25, 0.25, 0.5]);
  for (const word of ["", "1/0", "(1", "1)", "1..2", "x", "(-1)^.5", "2**2"]) expect(evaluate(word)).toBeUndefined();
});

test("a space group and a Wyckoff position make the primitive cell", async () => {
  const parts = { lattice: "space_group = 227, celldm(1) = 10.2", counts: "nat = 1, ntyp = 1" };
  const { cell, positions } = await structureOf({ ...parts, positions: "crystal_sg\nSi 8a" });
  expect([positions.length, determinant(cell)]).toEqual([2, expect.closeTo(10.2 ** 3 / 4)]);
});

describe("k-points", () => {
  test("a list keeps its weights, and nosym takes it as it is", async () => {
    const kpoints = "\n2\n0.25 0.25 0.25 1\n0.25 0.25 0.75 3";
    const { klist, completeKpoints } = await modelOf({ kpoints });
    expectClose(
      klist.map(({ fractional, weight }) => [fractional, weight]),
      [0, 0.25, 0, 0.25, 0.25, 0.5, 0, 0.75],
    );
    expect(completeKpoints).toBeUndefined();
    expect((await modelOf({ kpoints, system: "nosym = .true." })).completeKpoints).toBe(false);
  });

  test("gamma is one point, and a grid without the lattice's symmetry is completed", async () => {
    expect(await modelOf({ kpoints: "{gamma}" })).toMatchObject({ kgrid: [1, 1, 1], completeKpoints: undefined });
    expect((await modelOf({ kpoints: "automatic\n3 2 1 0 0 0" })).completeKpoints).toBe(true);
  });

  test.each(["tpiba_b\n4\n.5 .5 .5 4\n0 0 0 2\n1 0 0 0\n.75 .75 0 1", "crystal_b\n4\nL 4\ngG 2\nX 0\nK 1"])(
    "a band path is named, and its SCF chooses a grid",
    async (kpoints) => {
      const { model, bands, notices } = await read({ control: "calculation = 'bands'", system: "nbnd = 9", kpoints });
      expect([model.kgrid, model.smearing, bands.count, bands.kpoints.length]).toEqual([undefined, "auto", 9, 8]);
      expect(bands.line.labels.map(({ index, label }) => label + index)).toEqual(["L0", "Γ4", "X6", "K7"]);
      expect(bands.line.distances[7]).toBeCloseTo(((1 + Math.sqrt(0.75)) * 2 * Math.PI) / 10.2);
      expect(notices.join()).toMatch(/SCF is done first/);
    },
  );

  test("nscf on a grid gives nbnd bands at its irreducible points", async () => {
    const { model, bands } = await read({
      control: "calculation = 'nscf'",
      system: "nbnd = 8, occupations = 'tetrahedra'",
    });
    expect([model.kgrid, bands.kpoints.length, bands.count]).toEqual([[4, 4, 4], 10, 8]);
  });
});

const MAGNET = {
  control: `calculation = 'vc-relax', title = 'Iron''s "cell"'`,
  system: `${SMEARED}, smearing = 'm-v', nspin = 2, starting_magnetization = 0.5, -0.25, tot_charge = 0.5`,
  counts: "nat = 2, ntyp = 2",
  species: "Fe1 56 Fe.upf\nFe_down 56 Fe.upf",
  positions: "crystal\nFe1 0 0 0 0 0 0\nFe_down .5 .5 .5 1 1 0",
  more: "&ions /\n&cell press = 50 /",
};

test("spin, charge, smearing, held atoms and pressure are carried over", async () => {
  const { model, task, relax, title } = await read(MAGNET);
  expect(model).toMatchObject({ charge: 0.5, spin: { moments: [4, -2] }, smearing: { kind: "cold", width: 0.01 } });
  expect([task, title, model.structure.symbols]).toEqual(["relax-cell", `Iron's "cell"`, ["Fe", "Fe"]]);
  expect(relax.fixed.flat()).toEqual([true, true, true, false, false, true]);
  expect(relax.pressure * GPA_PER_ATOMIC_PRESSURE).toBeCloseTo(5);
});

test("an isolated system loses its box, and is put together across the box's faces", async () => {
  const parts = { lattice: "ibrav = 1, celldm(1) = 20", positions: "bohr\nSi 1 1 19\nSi 1 1 3" };
  const molecule = await structureOf({ ...parts, system: "assume_isolated = 'mt'" });
  expect([molecule.periodic, norm(subtract(...molecule.positions))]).toEqual([[false, false, false], 4]);
  const sheet = await modelOf({ ...parts, system: "assume_isolated = '2D'" });
  expect([sheet.structure.periodic, sheet.kgrid, sheet.kshift]).toEqual([
    [true, true, false],
    [4, 4, 1],
    [1, 1, 0],
  ]);
  const { electrodes, structure } = await modelOf({ ...parts, system: "assume_isolated = 'esm', esm_bc = 'bc3'" });
  expect([electrodes, structure.positions.map((position) => dot(position, [0, 0, 1]))]).toEqual([
    { above: 10 },
    [-1, 3],
  ]);
});

test.each([
  [{ system: "input_dft = 'B3LYP'" }, /'B3LYP' .*hybrid/],
  [{ system: "lspinorb = T" }, /lspinorb needs noncolin/],
  [{ system: "vdw_corr = 'xdm'" }, /vdw_corr .*dispersion/],
  [{ system: "nspin = 2, noncolin = T" }, /noncolin contradicts nspin = 2/],
  [{ system: "nspin = 4, constrained_magnetization = 'atomic'" }, /a constrained magnetization/],
  [{ system: "noncolin = T, tot_magnetization = 2" }, /tot_magnetization needs nspin = 2/],
  [{ system: "noncolin = T, lforcet = T" }, /force theorem/],
  [{ control: "calculation = 'vc-md'" }, /dynamics/],
  [{ control: "tefield = .true." }, /edir is missing/],
  [{ control: "calculation = 'vc-relax'", more: "&cell cell_dofree = '2Dxz' /" }, /cell_dofree/],
  [{ system: "ecutwcf = 30" }, /Did you mean "ecutwfc"/],
  [{ system: "nspin 2" }, /takes one value/],
  [{ system: "degauss = 1/50" }, /ends the namelist/],
  [{ system: "/\nnspin = 2" }, /outside every namelist/],
  [{ more: "CELL_PARAMETER bohr" }, /Did you mean CELL_PARAMETERS/],
  [{ system: "occupations = 'smearing'" }, /degauss is missing/],
  [{ system: "tot_charge = 1" }, /odd/],
  [{ lattice: "ibrav = 4, celldm(1) = 5" }, /positive celldm\(3\)/],
  [{ lattice: "ibrav = 5, A = 5, cosAB = 60" }, /cosines/],
  [{ counts: "nat = 3, ntyp = 1" }, /2 line\(s\), but nat is 3/],
  [{ positions: "alat\nSi 0 0 0\nGe 1 1 1" }, /:11: .*"Ge" is not in ATOMIC_SPECIES/],
  [{ positions: "crystal\nSi 0 0 0\nSi 1 0 0" }, /:9: in ATOMIC_POSITIONS: .*overlap/],
  [{ kpoints: "automatic\n4 4 4" }, /three shifts/],
  [{ kpoints: "automatic\n999 999 999 0 0 0" }, /in K_POINTS: .*limit/],
  [{ species: "Si 28 absent.upf" }, /"absent.upf" is not in/],
  [{ species: "Si 28 Cu.upf" }, /the species Si cannot be used.*Cu.upf is truncated/],
  [{ species: "Si 28 O.upf" }, /TPSS/],
  [{ counts: "nat = 2, ntyp = 2", species: "Si 28 Si.upf\nC 12 C.upf", positions: pairOf("C") }, /functional pbe, but/],
  [
    { counts: "nat = 2, ntyp = 2", species: "Si 28 Si.upf\nSi2 28 Si2.upf", positions: pairOf("Si2") },
    /two pseudopotentials for Si/,
  ],
])("%j is refused by name", async (parts, message) => {
  await expect(read(parts)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

test.each([MAGNET, { control: "calculation = 'bands'", kpoints: "tpiba_b\n2\nL 4\ngG 1" }])(
  "femdft convert writes a deck for the same job, and never over another file",
  async (parts) => {
    const folder = scratchFolder();
    const job = await reader(folder)("pw.in", espresso(parts));
    const args = ["convert", join(folder, "pw.in"), "--out", join(folder, "deck.toml")];
    const quiet = { out: () => {}, err: () => {} };
    expect([await main(args, quiet), await main(args, quiet)]).toEqual([0, 2]);
    expect(readFileSync(args[3], "utf8")).toMatch(/pseudopotentials = \{ \w+ = "\w+\.upf" \}/);
    const rounded = (value) =>
      JSON.stringify(value, (_, entry) => (typeof entry === "number" ? +entry.toFixed(8) : entry));
    expect(rounded(await readDeck(args[3]))).toBe(rounded({ ...job, notices: undefined }));
  },
);
