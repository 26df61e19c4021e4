// The exchange-correlation functionals: libxc's values, exact derivatives, and behaviour in vacuum.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluateFunctional, FUNCTIONAL_NAMES, usesGradient } from "../../src/physics/xc/functional.js";

/** [energy, ...derivatives] at one point. Gradient products are dropped for a functional that has no use for them. */
function at(name, densities, products) {
  const arrays = (values) => values.map((value) => Float64Array.of(value));
  const values = evaluateFunctional(name, arrays(densities), arrays(usesGradient(name) ? products : []));
  return [values.energy, ...values.byDensity, ...values.byGradientProduct].map(([value]) => value);
}

/** The products of gradients that lie along one line. */
const productsOf = ([up, down]) => (down === undefined ? [up * up] : [up * up, up * down, down * down]);

const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + (k / 1e6) * (max - min));
const powerOfTen = (min, max) => between(min, max).map((exponent) => 10 ** exponent);
const SEEDED = { seed: 1, numRuns: 300 };

const POINTS = [
  { densities: [0.02], gradients: [0.03] },
  { densities: [1.5], gradients: [2] },
  { densities: [0.03, 0.01], gradients: [0.04, -0.01] },
  { densities: [0.4, 1.1], gradients: [0.5, 2] },
];

// libxc 7.0.0, through PySCF 2.14: LDA_X with LDA_C_PZ, LDA_C_PW and LDA_C_VWN; GGA_X_PBE with GGA_C_PBE.
const LIBXC = {
  lda: [
    [-0.004858135955, -0.3163019045],
    [-1.379162604, -1.20966582],
    [-0.01236934172, -0.4239905397, -0.3453192488],
    [-1.431956459, -1.031695285, -1.340329703],
  ],
  "lda-pw": [
    [-0.004851607255, -0.315940365],
    [-1.380025721, -1.210234884],
    [-0.01238159451, -0.4256399931, -0.3424443404],
    [-1.434454473, -1.027323222, -1.34447369],
  ],
  "lda-vwn": [
    [-0.004851419617, -0.3160058098],
    [-1.380665032, -1.210739291],
    [-0.01238827053, -0.4260840612, -0.3420778042],
    [-1.43512334, -1.027770015, -1.344995879],
  ],
  pbe: [
    [-0.00499202063, -0.2989884069, -0.2374285745],
    [-1.380850613, -1.208401851, -0.0003860857882],
    [-0.01281516777, -0.4125964492, -0.3318977604, -0.06788935073, 0.4793926364, -1.057229867],
    [-1.43607347, -1.024928227, -1.34009837, -0.009338744277, 0.003553338289, -0.001102622726],
  ],
};

describe.each(FUNCTIONAL_NAMES)("%s", (name) => {
  test("agrees with libxc", () => {
    // Inside PBE, libxc gives the Perdew-Wang constants more digits than the paper and pw.x do.
    const tolerance = name === "pbe" ? 2e-5 : 2e-9;
    POINTS.forEach(({ densities, gradients }, i) => {
      const values = at(name, densities, productsOf(gradients));
      expect(values).toHaveLength(LIBXC[name][i].length);
      values.forEach((value, k) => expect(Math.abs(value / LIBXC[name][i][k] - 1)).toBeLessThan(tolerance));
    });
  });

  test("returns the derivatives of its energy, from the core to the far tail", () => {
    const spin = fc.record({ density: powerOfTen(-9, 3), decay: powerOfTen(-1, 1) });
    const property = fc.property(fc.array(spin, { minLength: 1, maxLength: 2 }), (spins) => {
      const inputs = [...spins.map((s) => s.density), ...productsOf(spins.map((s) => s.density * s.decay))];
      const evaluate = (x) => at(name, x.slice(0, spins.length), x.slice(spins.length));
      const [energy, ...derivatives] = evaluate(inputs);
      derivatives.forEach((derivative, k) => {
        const shifted = (factor) => evaluate(inputs.with(k, inputs[k] * factor))[0];
        const expected = (shifted(1 + 1e-5) - shifted(1 - 1e-5)) / 2e-5;
        const allowed = 1e-7 * Math.abs(expected) + 1e-9 * Math.abs(energy);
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

test("the wrong number of gradient products is a programming error", () => {
  expect(() => evaluateFunctional("pbe", [Float64Array.of(1)], [])).toThrow(RangeError);
});
