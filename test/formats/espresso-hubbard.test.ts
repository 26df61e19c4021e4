// Hubbard U, occupations and fields, as pw.x inputs and decks give them.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { convertToDeck } from "../../src/methods/kohn-sham/convert.js";
import { prepare } from "../../src/scf/prepare.js";
import { EV_PER_HARTREE } from "../../src/units.js";
import { CRYSTAL, MOLECULE, SLAB } from "../support/decks.js";
import { scratchFolder } from "../support/scratch.js";
import { espresso, reader } from "./foreign-samples.js";

const modelOf = async (parts) => (await reader()("pw.in", espresso(parts))).model;
const IRON = {
  counts: "nat = 2, ntyp = 2",
  species: "Fe1 56 Fe.upf\nFe-2 56 Fe.upf",
  positions: "alat\nFe1 0 0 0\nFe-2 .25 .25 .25",
};
const SPIN = "nspin = 2, occupations = 'smearing', degauss = 0.02";
const BOX = { lattice: "ibrav = 6, celldm(1) = 7, celldm(3) = 5", positions: "bohr\nSi 0 0 10\nSi 0 0 14" };
const FIELD = { ...BOX, control: "tefield = T, dipfield = T", system: "edir = 3, eamp = 0.002, emaxpos = 0.9" };
const card = (rows, option = "atomic") => ({ more: `HUBBARD ${option}\n${rows}` });
const shell = (name, u, more = {}) => ({ shell: name, u: expect.closeTo(u / EV_PER_HARTREE, 12), ...more });

describe("a pw.x input", () => {
  const STARTED = {
    ...IRON,
    system: `${SPIN}, starting_ns_eigenvalue(3, 2, 1) = 1, starting_ns_eigenvalue(3,1,1) = 0`,
  };

  test("gives each species its own U and start, by the card or by the old variables", async () => {
    const { hubbard } = await modelOf({ ...STARTED, ...card("U Fe1-3d 4.3\nU Fe-2-3D 5d0\nJ0 Fe1-3d 0", "{atomic}") });
    const eigenvalues = [0, 1].map((value) => [-1, -1, value, -1, -1]);
    expect(hubbard).toMatchObject({ projectors: "atomic", sites: [shell("3d", 4.3, { eigenvalues }), shell("3d", 5)] });
    const old = await modelOf({ ...STARTED, system: `${STARTED.system}, lda_plus_u = T, Hubbard_U = 4.3, 5` });
    expect(old.hubbard).toEqual(hubbard);
  });

  test("with every U at 0 has no correction", async () => {
    expect((await modelOf({ system: "lda_plus_u = T, Hubbard_U(1) = 0" })).hubbard).toBeUndefined();
  });

  test("lists occupations by spin, with fractions", async () => {
    const more = "OCCUPATIONS\n1 1 1 1\n1/2 1/2\n1 1 1 0 0 0";
    const model = await modelOf({ system: "occupations = 'from_input', nbnd = 6, nspin = 2", more });
    expect(model.occupations[0]).toEqual([1, 1, 1, 1, 0.5, 0.5]);
    expect(model.spin.magnetization).toBe(2);
  });

  test("has a uniform field with dipfield, and a periodic sawtooth without", async () => {
    expect(await modelOf(FIELD)).toMatchObject({
      structure: { periodic: [true, true, false] },
      field: { kind: "uniform", vector: [0, 0, 0.002] },
    });
    expect(await modelOf({ ...FIELD, control: "tefield = T" })).toMatchObject({
      structure: { periodic: [true, true, true] },
      field: { kind: "sawtooth", strength: 0.002, axis: 2, peak: 0.9, fall: 0.1 },
    });
  });

  test.each([{ ...STARTED, ...card("U Fe1-3d 4") }, FIELD, { system: "occupations = 'tetrahedra_opt'" }])(
    "converts to a deck that means the same: %#",
    async (parts) => {
      const folder = scratchFolder();
      const read = reader(folder);
      writeFileSync(join(folder, "pw.in"), espresso(parts));
      const { model } = await read("pw.toml", (await convertToDeck(join(folder, "pw.in"), folder)).toml);
      const { hubbard, field, occupations } = await modelOf(parts);
      expect(hubbard ?? field ?? occupations).toBeDefined();
      expect([model.hubbard, model.field, model.occupations]).toEqual([hubbard, field, occupations]);
    },
  );

  test.each([
    [card("U Si-3p 1\nJ0 Si-3p 0.5"), /:16: J0 in the card HUBBARD .*Hund/],
    [card("V Si-3p Si-3p 1 2 0.5"), /DFT\+U\+V/],
    [card("ALPHA Si-3p 0.1"), /shift/],
    [card("U Si-3p 1\nU Si-3s 1"), /background/],
    [card("U Si-3p 1 1 2"), /some orbitals/],
    [card("U Ge-4p 1"), /"Ge" is not in ATOMIC_SPECIES/],
    [card("U Si 1"), /like U Ni-3d 6.0/],
    [card("U Si-3p 4,3"), /decimal comma/],
    [card("U Si-3p 1", "pseudo"), /pseudo Hubbard projectors/],
    [card("U Si-3p 1", ""), /must name the Hubbard projectors/],
    [{ system: "lda_plus_u = T, Hubbard_J(2, 1) = 1" }, /hubbard_j = 1 .*Hund/],
    [{ system: "lda_plus_u = T, Hubbard_U(1) = 1" }, /which shell of Si/],
    [{ system: "starting_ns_eigenvalue(4, 1, 1) = 1", ...card("U Si-3p 1") }, /m up to 3/],
    [{ system: "occupations = 'from_input', nbnd = 4", more: "OCCUPATIONS\n2 2 2" }, /needs nbnd = 4 numbers/],
    [{ system: "occupations = 'from_input', one_atom_occupations = T" }, /one_atom_occupations/],
    [{ system: "occupations = 'tetrahedra'", kpoints: "tpiba\n1\n0 0 0 1" }, /needs a grid/],
    [{ ...FIELD, system: "edir = 3, emaxpos = 0.27, eopreg = 0.02, assume_isolated = 'mt'" }, /sawtooth falls at atom/],
  ])("%j is refused by name", async (parts, message) => {
    await expect(modelOf(parts)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
  });
});

const hubbard = (entry) => `${CRYSTAL}[electrons]\nhubbard = { Si = ${entry} }`;

test.each([
  [hubbard('{ shell = "2d", u = "1 eV" }'), /shell must be a shell such as "3d"/],
  [hubbard('{ shell = "4f", u = "1 eV" }'), /no bound 4f orbital. Use 3s or 3p/],
  [hubbard('{ shell = "3p", u = "1 eV", atoms = [3] }'), /names atom 3, but there are 2/],
  [hubbard('[{ shell = "3p", u = "1 eV" }, { shell = "3s", u = "1 eV" }]'), /atom 1 a second U/],
  [hubbard('{ shell = "3p", u = "1 eV", start = [1, 0] }'), /2 entries where 3p has 3/],
  [hubbard('{ shell = "3p", u = "1 eV", start = { up = [1, 0, 0] } }'), /tells the spins apart/],
  [hubbard('{ shell = "3p", u = "1 eV", start = [[1, 1, 0], [0, 0, 0], [0, 0, 0]] }'), /symmetric/],
  [`${CRYSTAL}[electrons]\nhubbard-projectors = "atomic"`, /no effect without electrons.hubbard/],
  [`${CRYSTAL}[electrons]\noccupations = [2, 2, 2]`, /adds up to 6 electrons, but there are 8/],
  [`${CRYSTAL}[electrons]\noccupations = "tetrahedra"\n[solver]\nmethod = "direct"`, /fills whole bands/],
  [`${MOLECULE}[electrons]\noccupations = "tetrahedra"`, /needs a periodic axis/],
  [`${CRYSTAL}[electrostatics]\nfield = { strength = "1 V/nm" }`, /needs an open axis/],
  [`${MOLECULE}[electrostatics]\nfield = { strength = "1 V/nm" }`, /direction must be given/],
  [`${SLAB}[electrostatics]\nfield = { strength = "1 V/nm", direction = [1, 0, 1] }`, /along a periodic axis/],
])("the deck %j is refused", async (text, message) => {
  await expect(reader()("deck.toml", text).then(prepare)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});
