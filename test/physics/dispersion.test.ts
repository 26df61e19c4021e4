// Grimme's corrections: pw.x's values, and how decks and pw.x inputs ask for them. terms.test.ts has the derivatives.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readDispersion } from "../../src/deck/dispersion.js";
import { ACCURACY } from "../../src/discretisation/accuracy.js";
import { add, determinant, scale } from "../../src/linalg/vector3.js";
import { sum } from "../../src/linalg/vectors.js";
import { reachFor } from "../../src/physics/dispersion/reach.js";
import { dispersionEnergy } from "../../src/physics/terms/dispersion.js";
import { espresso, reader } from "../formats/foreign-samples.js";
import { CRYSTAL } from "../support/decks.js";
import { DISPERSION_CASES, structureWith } from "../support/dispersion-cases.js";
import { largestGap } from "../support/jobs.js";

const ESPRESSO = JSON.parse(readFileSync(new URL("dispersion-values.json", import.meta.url), "utf8"));

test.each(DISPERSION_CASES)("$name agrees with pw.x", ({ name, axes, xc, settings }) => {
  const structure = structureWith(axes);
  const model = readDispersion(settings, xc, structure.symbols);
  const { energy, derivatives } = dispersionEnergy(
    structure,
    model,
    reachFor(structure, model, ACCURACY.standard.energy / 4),
  );
  // pw.x leaves out the pairs beyond 95 bohr, which add 1e-6 Ha per atom in this crystal. It cuts the triangles off
  // sooner, and rounds D2's radii to 0.001 bohr.
  const tolerance = model.threeBody || settings.kind === "d2" ? 1e-5 : 2e-6;
  expect(Math.abs(energy - ESPRESSO[name].energy) / 4).toBeLessThan(tolerance);
  expect(largestGap(derivatives.forces, ESPRESSO[name].forces)).toBeLessThan(tolerance);
  if (axes < 3) return;
  const stress = derivatives.virial.flat().map((value) => value / determinant(structure.cell));
  expect(largestGap(stress, ESPRESSO[name].stress)).toBeLessThan(tolerance / 10);
});

const WITH_TRIANGLES = readDispersion({ kind: "d3-zero", "three-body": true }, "pbe", ["Si", "C", "H"]);
const SHORT = { pairs: 30, triangles: 14 };

test("a doubled cell with its atoms in other images has twice the energy", () => {
  const structure = structureWith(3);
  const { cell, symbols, positions } = structure;
  const doubled = {
    ...structure,
    cell: cell.with(0, scale(cell[0], 2)),
    symbols: [...symbols, ...symbols],
    positions: [...positions, ...positions.map((own, atom) => add(add(own, cell[0]), scale(cell[1], atom)))],
  };
  const [once, twice] = [structure, doubled].map((own) => dispersionEnergy(own, WITH_TRIANGLES, SHORT).energy);
  expect(twice).toBeCloseTo(2 * once, 12);
});

test("the ranks' shares add up", () => {
  const shareOf = (rank, size) => {
    const { energy, derivatives } = dispersionEnergy(structureWith(2), WITH_TRIANGLES, SHORT, { rank, size });
    return [energy, ...derivatives.values];
  };
  const shares = [0, 1, 2].map((rank) => shareOf(rank, 3));
  const together = shares[0].map((_, i) => sum(shares.map((share) => share[i])));
  expect(largestGap(together, shareOf(0, 1))).toBeLessThan(1e-14);
});

const fromDeck = async (lines, structure = CRYSTAL) =>
  (await reader()("deck.toml", `${structure}[electrons]\n${lines}`)).model.dispersion;

test("a deck has no three-body term unless it asks, and may give its own parameters", async () => {
  expect(await fromDeck('xc = "pbe"\ndispersion = "d3-bj"')).toMatchObject({ a1: 0.4289, threeBody: false });
  expect(await fromDeck('dispersion = { kind = "d3-zero", s8 = 1, rs6 = 1.2, three-body = true }')).toMatchObject({
    s6: 1,
    s8: 1,
    rs6: 1.2,
    threeBody: true,
  });
});

test.each([
  ['dispersion = "d3-bj"', /no published parameters for lda/],
  ['xc = "r2scan"\ndispersion = "d3-zero"', /no published parameters for r2scan\. Use "d3-bj"/],
  ['xc = "pbe"\ndispersion = { kind = "d2", three-body = true }', /three-body is no part of "d2"/],
  ['xc = "pbe"\ndispersion = "d4"', /electrons\.dispersion/],
])("%j is refused", (lines, message) => expect(fromDeck(lines)).rejects.toThrow(message));

const fromInput = async (system) =>
  (await reader()("pw.in", espresso({ system: `input_dft = 'pbe', ${system}` }))).model.dispersion;

test.each([
  ["vdw_corr = 'grimme-d3'", { name: "d3-zero", threeBody: true }],
  ["vdw_corr = 'DFT-D3', dftd3_version = 4, dftd3_threebody = F", { name: "d3-bj", threeBody: false }],
  ["vdw_corr = 'dft-d'", { name: "d2", s6: 0.75 }],
  ["london = T, london_s6 = 1.1, london_c6(1) = 300", { name: "d2", s6: 1.1, c6: { Si: 150 } }],
])("in a pw.x input, %s has pw.x's meaning", async (system, expected) =>
  expect(await fromInput(system)).toMatchObject(expected),
);

test.each([
  ["vdw_corr = 'ts-vdw'", /vdw_corr = 'ts-vdw'/],
  ["vdw_corr = 'dft-d3', dftd3_version = 2", /dftd3_version = 2.*'dft-d'/],
  ["vdw_corr = 'dft-d3', dftd3_version = 7", /dftd3_version must be 3 to 6/],
])("in a pw.x input, %s is refused", (system, message) => expect(fromInput(system)).rejects.toThrow(message));
