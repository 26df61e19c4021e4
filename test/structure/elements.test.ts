import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { atomicNumber, ELEMENT_SYMBOLS, findSymbol, groundConfiguration } from "../../src/structure/elements.js";

test("symbols and atomic numbers", () => {
  expect(["H", "Si", "Fe", "In", "Au", "U", "Og"].map(atomicNumber)).toEqual([1, 14, 26, 49, 79, 92, 118]);
  expect(["si", "SI", " Si", "Xx", ""].map(findSymbol)).toEqual(["Si", "Si", "Si", undefined, undefined]);
  expect(() => atomicNumber("Xx")).toThrow(InputError);
  expect(() => atomicNumber("FE")).toThrow('Write it as "Fe"');
});

test("every ground configuration is neutral and obeys Pauli", () => {
  for (const symbol of ELEMENT_SYMBOLS) {
    const subshells = groundConfiguration(symbol);
    expect(subshells.reduce((sum, { occupation }) => sum + occupation, 0)).toBe(atomicNumber(symbol));
    expect(subshells.every(({ n, l, occupation }) => l < n && occupation <= 4 * l + 2)).toBe(true);
  }
});

test.each([
  ["Cr", "1s2 2s2 2p6 3s2 3p6 3d5 4s1"],
  ["Ni", "3p6 3d8 4s2"],
  ["Pd", "4s2 4p6 4d10"],
  ["In", "4d10 5s2 5p1"],
  ["La", "4d10 5s2 5p6 5d1 6s2"],
  ["Gd", "4f7 5s2 5p6 5d1 6s2"],
  ["Pt", "5d9 6s1"],
  ["U", "5f3 6s2 6p6 6d1 7s2"],
])("%s ends in %s", (symbol, ending) => {
  const written = groundConfiguration(symbol).map(({ n, l, occupation }) => `${n}${"spdf"[l]}${occupation}`);
  expect(written.join(" ").slice(-ending.length)).toBe(ending);
});
