// The built-in GTH pseudopotentials: names, the published parameters, and the tables made from them.

import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { gthElements, gthEntries } from "../../src/physics/pseudopotential/gth-table.js";
import { defaultGthName, gthNames, gthPseudopotential, isGthName } from "../../src/physics/pseudopotential/gth.js";
import { tableRadius } from "../../src/physics/radial-table.js";
import { ELEMENT_SYMBOLS } from "../../src/structure/elements.js";

const integrate = ({ step, values }, integrand) =>
  values.reduce((sum, value, i) => sum + step * integrand(value, i * step), 0);

describe("names", () => {
  test("are told from file names", () => {
    expect(["gth-lda", "GTH-PBE-q4", "gth-lda-Q13"].map(isGthName)).toEqual([true, true, true]);
    expect(["gth-lda-q4.upf", "Si.gth-lda", "gth", "all-electron"].some(isGthName)).toBe(false);
  });

  test("default to the entry that the table marks", () => {
    expect(gthNames("Ga")).toEqual([
      "gth-lda-q3",
      "gth-lda-q13",
      "gth-pbe-q3",
      "gth-pbe-q13",
      "gth-blyp-q3",
      "gth-blyp-q13",
    ]);
    expect(defaultGthName("Ga", "lda-vwn")).toBe("gth-lda-q13");
    expect(defaultGthName("Cu", "pbe")).toBe("gth-pbe-q11");
    expect(["Si", "Pt"].map((symbol) => defaultGthName(symbol, "blyp"))).toEqual(["gth-blyp-q4", "gth-pbe-q18"]);
    expect(gthPseudopotential("Na", "GTH-LDA").name).toBe("gth-lda-q9");
    expect(gthPseudopotential("Cu", "gth-lda-Q1").valence).toBe(1);
  });

  test("cover hydrogen to radon for both functionals, and uranium for PBE", () => {
    for (const symbol of ELEMENT_SYMBOLS.slice(0, 86)) {
      const defaults = gthEntries(symbol).filter(({ name, isDefault }) => isDefault && !name.includes("blyp"));
      expect(defaults.map(({ name }) => name.slice(0, 7))).toEqual(["gth-lda", "gth-pbe"]);
    }
    expect(defaultGthName("U", "pbe")).toBe("gth-pbe-q14");
  });

  test("that do not exist are refused with those that do", () => {
    expect(() => gthPseudopotential("Si", "gth-lda-q12")).toThrow(/"gth-lda-q12" for Si.*gth-lda-q4, gth-pbe-q4/);
    expect(() => defaultGthName("U", "lda")).toThrow(/gth-pbe-q14/);
    expect(() => defaultGthName("Pu", "pbe")).toThrow(InputError);
    expect(() => defaultGthName("Pu", "pbe")).toThrow(/Pu.*UPF.*H He Li/);
  });
});

test("the off-diagonal couplings obey the relations of Hartwigsen, Goedecker and Hutter", () => {
  const [{ coupling: h }] = gthPseudopotential("Ge", "gth-lda").channels;
  expect(h[0][1]).toBeCloseTo(-0.5 * Math.sqrt(3 / 5) * h[1][1], 6);
  expect(h[0][2]).toBeCloseTo(0.5 * Math.sqrt(5 / 21) * h[2][2], 6);
  expect(h[2][1]).toBeCloseTo(-0.5 * Math.sqrt(100 / 63) * h[2][2], 6);
});

test("occupations count the semicore shells, and channels without projectors are left out", () => {
  expect(gthPseudopotential("Ce", "gth-pbe").occupations).toEqual([4, 6, 1, 1]);
  expect(gthPseudopotential("Ce", "gth-pbe").channels.map((channel) => channel.angularMomentum)).toEqual([0, 1, 2, 3]);
  expect(gthPseudopotential("O", "gth-lda").channels).toHaveLength(1);
  expect(gthPseudopotential("H", "gth-lda").channels).toEqual([]);
});

test("every entry has unit projectors, and a local potential with the analytic integral that ends on -Z/r", () => {
  for (const symbol of gthElements()) {
    for (const { name, local: parameters } of gthEntries(symbol)) {
      const { valence, local, channels } = gthPseudopotential(symbol, name);
      expect(name.endsWith(`-q${valence}`)).toBe(true);
      expect(Math.abs(local.values.at(-1) + valence / tableRadius(local))).toBeLessThan(1.1e-12);

      const { radius, coefficients } = parameters;
      const polynomial = coefficients.reduce((sum, c, k) => sum + c * [1, 3, 15, 105][k], 0);
      const analytic = 2 * Math.PI * valence * radius ** 2 + (2 * Math.PI) ** 1.5 * radius ** 3 * polynomial;
      const cusp = (Math.PI * valence * local.step ** 2) / 3;
      expect(integrate(local, (v, r) => 4 * Math.PI * r * (r * v + valence)) + cusp).toBeCloseTo(analytic, 7);
      expect(local.values[0]).toBeCloseTo((4 * local.values[1] - local.values[2]) / 3, 3);

      for (const { angularMomentum, projectors, coupling } of channels) {
        expect(coupling).toHaveLength(projectors.length);
        for (const table of projectors) {
          expect(integrate(table, (p, r) => (p * r ** (angularMomentum + 1)) ** 2)).toBeCloseTo(1, 10);
          expect(Math.abs(table.values.at(-1))).toBeLessThan(1e-12);
        }
      }
    }
  }
});
