// [exchange], pw.x's variables for it, and what a hybrid is refused with.

import { expect, it } from "vitest";
import { readDeck } from "../../src/methods/read-deck.js";
import { interactionOf } from "../../src/physics/exchange/model.js";
import { espresso, reader } from "../formats/foreign-samples.js";
import { FOLDER, PAW } from "../support/augmented.js";
import { CRYSTAL, MOLECULE, SLAB } from "../support/decks.js";
import { scratchFile } from "../support/scratch.js";

const read = (structure, electrons, rest = "") =>
  readDeck(scratchFile("deck.toml", `${structure}[electrons]\n${electrons}\n${rest}`));
const fromEspresso = (system, more = {}) => reader()("pw.in", espresso({ system, ...more }));

it.each([
  [CRYSTAL, "hse06", { share: 0.25, screening: 0.11, divergence: "none", extrapolate: false }],
  [CRYSTAL, "pbe0", { share: 0.25, screening: 0, divergence: "gygi-baldereschi", extrapolate: true }],
  [SLAB, "hf", { share: 1, screening: 0, divergence: "gygi-baldereschi", extrapolate: false }],
])("gives a hybrid its defaults (%#)", async (structure, xc, expected) =>
  expect(interactionOf((await read(structure, `xc = "${xc}"`)).model)).toEqual(expected),
);

it.each([
  [CRYSTAL, 'xc = "pbe"', "[exchange]\nfraction = 0.3", /exchange has no effect with xc = "pbe"/],
  [CRYSTAL, 'xc = "hf"', "[exchange]\nfraction = 0.3", /exchange\.fraction .*"pbe0"/],
  [CRYSTAL, 'xc = "pbe0"', '[exchange]\nscreening-length = "9 bohr"', /screening-length .*not screened/],
  [CRYSTAL, 'xc = "pbe0"\nkpoints = [4, 4, 4]', "[exchange]\nqpoints = [3, 2, 2]", /qpoints must divide/],
  [CRYSTAL, 'xc = "pbe0"', "[exchange]\nqpoints = [2, 2, 2]", /Give electrons\.kpoints too/],
  [SLAB, 'xc = "pbe0"\nkpoints = [2, 2, 1]', "[exchange]\nqpoints = [2, 2, 2]", /axis 3, which is not periodic/],
  [SLAB, 'xc = "pbe0"', "[exchange]\nextrapolate = true", /three periodic axes/],
  [MOLECULE, 'xc = "hf"', '[exchange]\ndivergence = "none"', /exchange\.divergence .*vacuum/],
  [CRYSTAL, 'xc = "hse06"', '[mesh]\nbasis = "lagrange"', /"hse06" needs B-splines/],
  [CRYSTAL, 'xc = "hse06"\nkpoint-list = [[0, 0, 0, 1]]', '[bands]\npath = "G X"', /kpoint-list is no grid/],
  [
    MOLECULE.replaceAll('"O"', '"C"').replaceAll('"H"', '"C"'),
    `xc = "pbe0"\npseudopotentials = { C = "${FOLDER}/${PAW}" }`,
    "",
    /norm-conserving.*PAW/,
  ],
])("refuses by name (%#)", (structure, electrons, rest, message) =>
  expect(read(structure, electrons, rest)).rejects.toThrow(message),
);

it("takes pw.x's defaults and variables", async () => {
  const { model } = await fromEspresso("input_dft = 'HSE'");
  expect(interactionOf(model)).toEqual({
    share: 0.25,
    screening: expect.closeTo(0.106, 12),
    divergence: "gygi-baldereschi",
    extrapolate: true,
  });
  const system =
    "input_dft = 'pbe0', exx_fraction = 0.4, nqx1 = 2, nqx2 = 0, exxdiv_treatment = 'none', x_gamma_extrapolation = F";
  const other = await fromEspresso(system, { kpoints: "automatic\n4 4 4 0 0 0" });
  expect(other.model.exchange).toEqual({ share: 0.4, qgrid: [2, 4, 4], divergence: "none", extrapolate: false });
});

it.each([
  ["exxdiv_treatment = 'vcut_ws'", /vcut_ws.*truncated interaction/],
  ["yukawa = 0.5", /Yukawa/],
  ["screening_parameter = 0.1", /screening_parameter.*not screened/],
  ["nqx1 = 7", /nqx1.*must divide/],
])("refuses pw.x's %s", (line, message) =>
  expect(fromEspresso(`input_dft = 'pbe0', ${line}`, { kpoints: "automatic\n4 4 4 0 0 0" })).rejects.toThrow(message),
);
