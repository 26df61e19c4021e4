// A pw.x input means what it means to pw.x. Values said to be pw.x's were printed by version 7.5.

import { describe, expect, test } from "vitest";
import { VARIABLES } from "../../src/formats/espresso/variables.js";
import { upfFunctional } from "../../src/formats/pseudopotential/functional-labels.js";
import { reduceGrid, reduceList } from "../../src/structure/kpoints.js";
import { identityOperation } from "../../src/structure/symmetry.js";
import { expectClose } from "../structure/samples.js";
import { espresso, reader } from "./foreign-samples.js";

const read = (parts) => reader()("pw.in", espresso(parts));
const noticesOf = async (parts) => (await read(parts)).notices.join("\n");
const physicsOf = async (parts) =>
  JSON.stringify({ ...(await read(parts)), notices: [] }).replace(/"[^"]*\.upf"|"\/[^"]*"/g, "");
const SPIN = "occupations = 'smearing', degauss = 0.02, nspin = 2";
const BOX = { lattice: "ibrav = 6, celldm(1) = 7, celldm(3) = 5", kpoints: "gamma" };

describe("what is harmless", () => {
  test.each([
    { more: "&ions\n/\n&cell\n/\n&FCP\n/\n&RISM\n/" },
    { more: "&fcp fcp_mu = -4 /\n&rism nsolv = 1, solute_lj(1) = 'uff' /\nSOLVENTS 1/cell\nH2O -1 water.MOL" },
    { control: "symmetry_with_labels = .true., use_spinflip = T", system: "nextffield = 0" },
    { more: "&cell treinit_gvecs = .true. /" },
    { system: "lda_plus_u = .false., Hubbard_U(1) = 4, Hubbard_V(1, 2, 1) = 1, vdw_corr = 'none', london_s6 = 0.75" },
    { system: "exx_fraction = 0.25, nqx1 = 2, lforcet = T, esm_efield = 0.1, tot_magnetization = -1" },
    { counts: "nat = 2, ntyp = 3", species: "Cu 64 Cu.upf\nSi 28 Si.upf\nO 16 absent.upf" },
    {
      counts: "nat = 2, ntyp = 2",
      species: "Si 28 Si.upf\nSI 28 'Si copy.upf'",
      positions: "alat\nSi 0 0 0\nSI .25 .25 .25",
    },
    { more: "ATOMIC_FORCES\nSi 0 0 0\nSi 0.0 0 0\nCONSTRAINTS\n1\n'distance' 1 2" },
    { more: "&inputph tr2_ph = 1d-14, ldisp = .true. /" },
    { system: "input_dft = 'XC-001L-009L'" },
    { lattice: "ibrav = 2, celldm(1) = 1.02+1" },
  ])("%j changes nothing", async (parts) => {
    expect(await physicsOf(parts)).toBe(await physicsOf());
  });

  test.each([
    [{ system: "Hubbard_U(1) = 4" }, /no effect without lda_plus_u.*: hubbard_u\./],
    [{ system: "degauss = 0.01" }, /degauss has no effect/],
    [{ system: "starting_magnetization(1) = 0.5" }, /no effect without nspin/],
    [{ control: "restart_mode = 'restart'" }, /structure that it saved/],
    [{ more: "&dos emin = 0 /" }, /&dos is not pw.x's/],
  ])("%j gets a notice", async (parts, notice) => {
    expect(await noticesOf(parts)).toMatch(notice);
  });

  test("every variable that is not used is passed over, or refused with its reason", async () => {
    const names = (kind) => [...VARIABLES].filter(([, fate]) => fate.kind === kind);
    const harmless = names("harmless").map(([name]) => `${name} = 1`);
    expect(await physicsOf({ system: harmless.join("\n") })).toBe(await physicsOf());
    const off = names("refused").map(([name]) => `${name} = .false.`);
    expect(await physicsOf({ system: off.join("\n") })).toBe(await physicsOf());
    for (const [name, { reason }] of names("refused")) {
      await expect(read({ system: `${name} = 1` })).rejects.toThrow(`${name} = 1 asks for ${reason}`);
    }
  });
});

test.each([
  ["lda", ["pz", "LDA", " SLA  PZ   NOGX NOGC", "XC-001I-001I-000I-000I-000I-000I", "LDA_X LDA_C_PZ"]],
  ["lda-pw", ["pw", "pw-sla", "XC-001I-004I", "XC-001L-012L-000I-000I"]],
  ["lda-vwn", ["sla+vwn", "XC-001L-007L"]],
  ["pbe", ["sla pw pbe pbe", "sla+pw+pbc+pbx", "XC-001I-004I-003I-004I", "XC-000I-000I-101L-130L-000I-000I"]],
  ["pbesol", ["pbesol", "XC-000I-000I-116L-133L"]],
  [undefined, ["vwn", "sla", "pbx pbc", "sla pz pbx pbc", "XC-000I-000I-116L-130L", "XC-001I-004I-003I-004I-013I", ""]],
])("the spellings of %s", (name, labels) => {
  for (const label of labels) expect(upfFunctional(label).name, label).toBe(name);
});

describe("spin", () => {
  const spinOf = async (system) => (await read({ system: `${SPIN}, ${system}` })).model.spin;

  test("tot_magnetization = -1 is a value, and only -10000 is none", async () => {
    expect((await spinOf("tot_magnetization = -1")).magnetization).toBe(-1);
    expect(await noticesOf({ system: `${SPIN}, tot_magnetization = -1` })).toMatch(/Version 6 left it free/);
    expect((await spinOf("tot_magnetization = -10000, starting_magnetization = .1")).magnetization).toBeUndefined();
  });

  test.each([
    ["starting_magnetization(1) = 0.5", 2],
    ["starting_magnetization(1) = 1", 1],
    ["starting_magnetization(1) = -3", -3],
    ["tot_magnetization = 0", 0],
  ])("%s starts each atom at %i", async (system, moment) => {
    expect((await spinOf(system)).moments).toEqual([moment, moment]);
  });
});

describe("boundaries", () => {
  const dipole = (emaxpos) => ({
    ...BOX,
    control: "tefield = T, dipfield = T",
    system: `edir = 3, eamp = 0, eopreg = 0.02, emaxpos = ${emaxpos}`,
    counts: "nat = 3, ntyp = 1",
    positions: "bohr\nSi 0 0 1\nSi 0 0 5\nSi 0 0 25",
  });

  test("the vacuum is where emaxpos puts it, even if another gap is wider", async () => {
    const heights = async (emaxpos) => (await read(dipole(emaxpos))).model.structure.positions.map(([, , z]) => z);
    expectClose([await heights(0.85), await heights(0.4)], [1, 5, 25, 1, 5, -10]);
    await expect(read(dipole(0.08))).rejects.toThrow(/emaxpos = 0.08 needs vacuum/);
  });

  test.each(["makov-payne", "mt", "2D"])("a crystal is not isolated by %s", async (kind) => {
    await expect(read({ system: `assume_isolated = '${kind}'` })).rejects.toThrow(/:5: assume_isolated .* is bonded/);
  });

  test("a box too small for pw.x gets a notice", async () => {
    const parts = { ...BOX, system: "assume_isolated = 'mp'", positions: "bohr\nSi 0 0 0\nSi 0 0 4" };
    expect(await noticesOf(parts)).toMatch(/only 7.00 bohr between/);
  });
});

describe("k-points", () => {
  const path = (lattice, letters, control = "") => ({
    control: `calculation = 'bands', ${control}`,
    lattice,
    positions: "crystal\nSi 0 0 0\nSi .5 .5 .5",
    kpoints: `crystal_b\n${letters.length}\n${letters.map((letter) => `${letter} 2`).join("\n")}`,
  });

  // The points that pw.x lists.
  test.each([
    ["8, celldm = 12, 0.8, 0.7", ["X", "Y", "U"], [0.5, 0, 0, 0, 0.5, 0, 0.5, 0, 0.5]],
    ["9, celldm = 12, 0.8, 0.7", ["X", "Y", "S"], [0.5, -0.5, 0, 0.41, 0.41, 0, 0.5, 0, 0]],
    ["-12, celldm = 12, 1.3, 1.5, 0, 0.2", ["X", "Y", "Z"], [0.5, 0, 0, 0, 0.5, 0, 0, 0, 0.5]],
    ["7, celldm = 10, 1, 2", ["gS", "Z", "N"], [0.3125, 0.3125, -0.3125, 0.5, 0.5, 0.5, 0.5, 0.5, 0]],
  ])("letters of ibrav = %s", async (lattice, letters, expected) => {
    const { kpoints, line } = (await read(path(`ibrav = ${lattice}`, letters))).bands;
    expectClose([kpoints[0], kpoints[2], kpoints[4]], expected);
    expect(line.labels.map(({ label }) => label)).toEqual(letters.map((letter) => letter.replace("gS", "Σ")));
  });

  test("Bilbao's letters are taken, and those of a lattice that pw.x has none for get a notice", async () => {
    const { bands } = await read(path("ibrav = 1, celldm = 10", ["gG", "X1"], "point_label_type = 'BI'"));
    expect(bands.kpoints[2]).toEqual([0.5, 0, 0]);
    expect(await noticesOf(path("ibrav = -3, celldm = 12", ["gG", "H"]))).toMatch(/no letters for ibrav = -3/);
  });

  // How many points pw.x lists for atoms with no symmetry.
  test.each([
    [0, "automatic\n4 4 4 1 1 1", 128],
    [0, "crystal\n1\n.1 .2 .3 1", 12],
    [17, "crystal\n1\n.1 .2 .3 1", 2],
  ])("a cell turned by %i degrees has %j completed as in pw.x", async (degrees, kpoints, count) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => 5 * part((degrees * Math.PI) / 180));
    const more = `CELL_PARAMETERS bohr\n${-sin} ${cos} 5\n${cos} ${sin} 5\n${cos - sin} ${sin + cos} 0`;
    const { structure, kgrid, kshift, klist, completeKpoints } = (await read({ lattice: "ibrav = 0", kpoints, more }))
      .model;
    const { points } = klist
      ? reduceList(structure, klist, [identityOperation(2)], completeKpoints)
      : reduceGrid(structure, kgrid, kshift, [identityOperation(2)], completeKpoints);
    expect(points.length).toBe(count);
  });

  test("a sawtooth turns symmetry off, and with it the completion", async () => {
    expect((await read({ control: "tefield = T", system: "eamp = 0" })).model.completeKpoints).toBe(false);
  });

  test("additional points give bands, and leave the grid alone", async () => {
    const { model, bands } = await read({ system: "nbnd = 6", more: "ADDITIONAL_K_POINTS crystal\n1\n.5 0 0 1" });
    expect([model.kgrid, bands.kpoints, bands.count]).toEqual([[4, 4, 4], [[0.5, 0, 0]], 6]);
  });
});

test("an A-centred crystal points the way that it does in pw.x", async () => {
  const lattice = "space_group = 38, celldm = 40, 1.1, 1.25";
  const { model } = await read({ lattice, counts: "nat = 1, ntyp = 1", positions: "crystal_sg\nSi .071 .193 .337" });
  // pw.x prints 0.071, 0.7623, 0.20375 in units of a, which is one lattice vector from this.
  expectClose(model.structure.positions[0], [40 * 0.071, 40 * (0.7623 - 0.55), 40 * (0.20375 - 0.625)]);
});

test("a cell with no dynamics is held", async () => {
  expect((await read({ control: "calculation = 'vc-relax'", more: "&cell cell_dynamics = 'none' /" })).task).toBe(
    "relax",
  );
});

test.each([
  [{ more: "&ions ion_positions = 'from_file' /" }, /:14: ion_positions .*saved pw.x run/],
  [{ system: "input_dft = 'vwn'" }, /no exchange.*SLA\+VWN/],
  [{ system: "nextffield = 1" }, /force field/],
  [{ lattice: "ibrav = 2, celldm(1) = 10,26" }, /:4: "10,26" looks like a decimal comma/],
  [{ lattice: "ibrav = 2, celldm = 10,26" }, /decimal comma/],
  [{ lattice: "ibrav = 2, A=5,43" }, /decimal comma/],
  [{ system: `${SPIN}, starting_magnetization = 0,5` }, /decimal comma/],
  [{ positions: "bohr\nSi 0 0 0\nSi 2,0 2,1 2,0" }, /:11: "2,0" looks like a decimal comma/],
  [{ more: "&cel press = 10 /" }, /Did you mean &cell/],
  [{ more: "ATOMIC_FORCES\nSi 0 0 0.1\nSi 0 0 0" }, /outside forces/],
  [{ lattice: "ibrav = 1, space_group = 227, A = 5.4", positions: "crystal_sg\nSi 8a\nSi 8b" }, /has ibrav = 2/],
])("%j is refused by name", async (parts, message) => {
  await expect(read(parts)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});
