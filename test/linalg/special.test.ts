import referenceErfc from "@stdlib/math-base-special-erfc";
import { expect, test } from "vitest";
import { erf, erfc } from "../../src/linalg/special.js";

test("erfc matches an independent implementation, far into its tail", () => {
  let worst = 0;
  for (let x = -7; x < 26; x += 0.00137) {
    // Rounding x^2 alone costs a relative error that grows with it.
    worst = Math.max(worst, Math.abs(erfc(x) / referenceErfc(x) - 1) / (1 + (x * x) / 8));
  }
  expect(worst).toBeLessThan(1.5e-15);
});

test("erf complements erfc, and keeps its digits near zero", () => {
  for (let x = -6; x < 6; x += 0.093) expect(Math.abs(erf(x) + erfc(x) - 1)).toBeLessThan(5e-16);
  expect(erf(1e-20) / 1e-20).toBeCloseTo(2 / Math.sqrt(Math.PI), 15);
});

test("the limits are exact", () => {
  expect([-Infinity, 0, 30, Infinity, NaN].map(erfc)).toEqual([2, 1, 0, 0, NaN]);
  expect([-Infinity, 0, Infinity].map(erf)).toEqual([-1, 0, 1]);
});
