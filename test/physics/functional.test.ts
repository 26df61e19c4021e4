// The exchange-correlation functionals: libxc's values, exact derivatives, and behaviour in vacuum.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluateFunctional, FUNCTIONAL_NAMES, usesGradient } from "../../src/physics/xc/functional.js";
import { GRADIENT_FLOOR } from "../../src/physics/xc/kernel.js";

/** [energy, ...derivatives] at one point. Gradient products are dropped for a functional that has no use for them. */
function at(name, densities, products, kinetics = []) {
  const arrays = (values) => values.map((value) => Float64Array.of(value));
  const values = evaluateFunctional(
    name,
    arrays(densities),
    arrays(usesGradient(name) ? products : []),
    arrays(kinetics),
  );
  return [values.energy, ...values.byDensity, ...values.byGradientProduct, ...values.byKineticDensity].map(
    ([value]) => value,
  );
}

/** The products of gradients that lie along one line. */
const productsOf = ([up, down]) => (down === undefined ? [up * up] : [up * up, up * down, down * down]);

const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + (k / 1e6) * (max - min));
const powerOfTen = (min, max) => between(min, max).map((exponent) => 10 ** exponent);
const SEEDED = { seed: 1, numRuns: 300 };

/** At a large gradient PW91's parts cancel, so errors are held against Slater's exchange if that is larger. */
const energyScale = (energy, densities) =>
  Math.max(Math.abs(energy), 0.74 * densities.reduce((total, density) => total + density) ** (4 / 3));

const LIBXC = readFileSync(new URL("libxc-values.txt", import.meta.url), "utf8")
  .split("\n")
  .filter((line) => /^\w/.test(line))
  .map((line) => line.split("|").map((column) => column.split(" ").filter(Boolean)))
  .map(([[name], ...columns]) => ({ name, columns: columns.map((column) => column.map(Number)) }));

/**
 * Over the energy density. In PBE's correlation Libxc gives the Perdew-Wang constants more digits than the paper and
 * pw.x do, and in PW91's it differs from them in the small term H1.
 */
const libxcTolerance = (name) => (name === "pw91" ? 5e-6 : name.includes("pbe") ? 1e-6 : 5e-9);

test.each([...FUNCTIONAL_NAMES, "r2scan"])("%s agrees with Libxc, from a core's density to 1e-14", (name) => {
  const rows = LIBXC.filter((row) => row.name === name).map(({ columns }) => columns);
  expect(rows).toHaveLength(22);
  for (const [densities, products, kinetics, expected] of rows) {
    const values = at(name, densities, products, kinetics);
    const sizes = [1, ...densities, ...products.map((product) => product + GRADIENT_FLOOR), ...kinetics];
    expect(values).toHaveLength(expected.length);
    const allowed = libxcTolerance(name) * energyScale(expected[0], densities);
    values.forEach((value, k) => expect(Math.abs(value - expected[k]) * sizes[k]).toBeLessThan(allowed));
  }
});

describe.each(FUNCTIONAL_NAMES)("%s", (name) => {
  test("returns the derivatives of its energy, from the core to the far tail", () => {
    const spin = fc.record({ density: powerOfTen(-9, 3), decay: powerOfTen(-1, 1) });
    const property = fc.property(fc.array(spin, { minLength: 1, maxLength: 2 }), (spins) => {
      const inputs = [...spins.map((s) => s.density), ...productsOf(spins.map((s) => s.density * s.decay))];
      const evaluate = (x) => at(name, x.slice(0, spins.length), x.slice(spins.length));
      const [energy, ...derivatives] = evaluate(inputs);
      derivatives.forEach((derivative, k) => {
        const shifted = (factor) => evaluate(inputs.with(k, inputs[k] * factor))[0];
        const expected = (shifted(1 + 1e-5) - shifted(1 - 1e-5)) / 2e-5;
        const allowed = 1e-7 * Math.abs(expected) + 1e-9 * energyScale(energy, inputs.slice(0, spins.length));
        expect(Math.abs(derivative * inputs[k] - expected)).toBeLessThan(allowed);
      });
    });
    fc.assert(property, SEEDED);
  });

  test("gives two equal spins the values of the unpolarised gas", () => {
    const [energy, byDensity, byGradient] = at(name, [0.06], [0.01]);
    const polarised = at(name, [0.03, 0.03], [0.0025, 0.0025, 0.0025]);
    [energy, byDensity, byDensity].forEach((value, k) => expect(polarised[k]).toBeCloseTo(value, 13));
    if (usesGradient(name)) expect((polarised[3] + polarised[4] + polarised[5]) / 4).toBeCloseTo(byGradient, 13);
  });

  test("treats a negative density as zero", () => {
    expect(at(name, [-1e-9], [1e-12]).every((value) => value === 0)).toBe(true);
    expect(at(name, [0, 0], [0, 0, 0]).every((value) => value === 0)).toBe(true);
    expect(at(name, [0.1, -1e-9], [0.01, 0, 0])).toEqual(at(name, [0.1, 0], [0.01, 0, 0]));
  });

  test("keeps the potential of a vanishing spin bounded", () => {
    for (let down = 0.1; down > 1e-30; down /= 3) {
      const [, byUp, byDown] = at(name, [0.1, down], productsOf([0.2, 2 * down]));
      expect(Math.max(Math.abs(byUp), Math.abs(byDown))).toBeLessThan(2);
    }
  });

  test("stays small in a vacuum of noise", () => {
    const noise = (min, max) =>
      fc.tuple(fc.constantFrom(-1, 0, 1, 1), powerOfTen(min, max)).map(([sign, size]) => sign * size);
    const spins = fc.array(fc.tuple(noise(-30, -8), noise(-30, -4)), { minLength: 1, maxLength: 2 });
    const property = fc.property(spins, (pairs) => {
      const gradients = pairs.map(([, gradient]) => gradient);
      const densities = pairs.map(([density]) => density);
      const [energy, ...derivatives] = at(name, densities, productsOf(gradients));
      expect(Math.abs(energy)).toBeLessThan(1e-9);
      densities.forEach((_, spin) => expect(Math.abs(derivatives[spin])).toBeLessThan(0.01));
      if (!usesGradient(name)) return;
      // The divergence of this flux is the rest of the potential.
      const byProducts = derivatives.slice(pairs.length);
      gradients.forEach((gradient, spin) => expect(Math.abs(byProducts[2 * spin] * gradient)).toBeLessThan(1e-6));
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });
});

test("PBE without a gradient is the Perdew-Wang LDA", () => {
  const uniform = at("lda-pw", [0.2, 0.05], []);
  uniform.forEach((value, k) => expect(at("pbe", [0.2, 0.05], [0, 0, 0])[k]).toBeCloseTo(value, 10));
});

test("PBE gives the exact, fully polarised hydrogen density the energy that libxc does", () => {
  const step = 0.002;
  const up = Float64Array.from({ length: 12000 }, (_, i) => Math.exp(-2 * i * step) / Math.PI);
  const none = new Float64Array(up.length);
  const { energy } = evaluateFunctional("pbe", [up, none], [up.map((n) => 4 * n * n), none, none]);
  const total = energy.reduce((sum, value, i) => sum + 4 * Math.PI * (i * step) ** 2 * step * value, 0);
  expect(Math.abs(total + 0.31191653)).toBeLessThan(1e-6);
});

test("r2SCAN gives the hydrogen atom its exact exchange energy, and no correlation", () => {
  const step = 0.002;
  const up = Float64Array.from({ length: 12000 }, (_, i) => Math.exp(-2 * i * step) / Math.PI);
  const none = new Float64Array(up.length);
  const [squares, kinetic] = [up.map((n) => 4 * n * n), up.map((n) => n / 2)];
  const { energy } = evaluateFunctional("r2scan", [up, none], [squares, none, none], [kinetic, none]);
  const total = energy.reduce((sum, value, i) => sum + 4 * Math.PI * (i * step) ** 2 * step * value, 0);
  expect(Math.abs(total + 5 / 16)).toBeLessThan(1e-5);
});

test("r2SCAN is finite where mixing has left the kinetic-energy density too small, or negative", () => {
  const spin = fc.tuple(powerOfTen(-25, 1), powerOfTen(-25, 1), between(-1, 1), powerOfTen(-25, 1));
  const property = fc.property(fc.array(spin, { minLength: 1, maxLength: 2 }), (spins) => {
    const [densities, gradients] = [0, 1].map((k) => spins.map((own) => own[k]));
    const kinetics = spins.map(([, , share, size]) => share * size);
    expect(at("r2scan", densities, productsOf(gradients), kinetics).every(Number.isFinite)).toBe(true);
  });
  fc.assert(property, { ...SEEDED, numRuns: 2000 });
});

test("the wrong number of gradient products is a programming error", () => {
  expect(() => evaluateFunctional("pbe", [Float64Array.of(1)], [])).toThrow(RangeError);
});
