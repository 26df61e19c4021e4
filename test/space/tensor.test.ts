import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { column, zeros } from "../../src/linalg/matrix.js";
import { addNoise } from "../../src/linalg/random.js";
import { erf } from "../../src/linalg/special.js";
import { combine, dot, dual, IDENTITY, norm, scale, subtract } from "../../src/linalg/vector3.js";
import { difference, innerProduct, sum, tabulate, weightedProduct } from "../../src/linalg/vectors.js";
import { clampedKnots, sampleSplines } from "../../src/mesh/bspline.js";
import { grade, gradedBreaks, gradedRule } from "../../src/mesh/tensor/grading.js";
import { gaussRule } from "../../src/mesh/quadrature.js";
import { blochMoments, openModes } from "../../src/space/tensor/axis-modes.js";
import { tensorSpace } from "../../src/space/tensor/space.js";

const DEGREES = [1, 2, 3, 4, 5, 6, 7, 8];
// prettier-ignore
const SKEW = [[5, 0.4, -0.3], [1.2, 4.5, 0.2], [-0.8, 0.9, -5.5]];

const periodic = (elements, points) => ({ elements, points });
function open(spacing, reach) {
  const grading = grade([{ position: 0, spacing }], -reach, reach, 0.12);
  return { grading, elements: grading.elements, points: Math.ceil(1.25 * grading.elements) };
}
const meshOf = (axes, cell, degree = 8) => ({ degree, axes, cell, cutoff: Infinity });

function fieldOf({ grid: { rules, cell, counts }, weights }, value) {
  const strides = [1, counts[0], counts[0] * counts[1]];
  return weights.map((_, i) =>
    value(
      combine(
        rules.map(({ points }, axis) => points[Math.floor(i / strides[axis]) % counts[axis]]),
        cell,
      ),
    ),
  );
}

function gaussian(space, centre, width, charge = 1) {
  const field = new Float64Array(space.weights.length);
  const { indices, distances } = space.pointsNear(centre, 7 * width);
  indices.forEach(
    (index, i) =>
      (field[index] += (charge * Math.exp(-0.5 * (distances[i] / width) ** 2)) / (2 * Math.PI * width ** 2) ** 1.5),
  );
  return field;
}

const fieldEnergy = (space, charge) => weightedProduct(space.weights, charge, space.poisson.solve(charge)) / 2;

describe.each(DEGREES)("splines of degree %i", (degree) => {
  it("sum to one, and reproduce x and its slope, on any knots", () => {
    const widths = fc.array(fc.double({ min: 0.05, max: 2, noNaN: true }), { minLength: 1, maxLength: 12 });
    const property = fc.property(widths, (steps) => {
      const breaks = tabulate(steps.length + 1, (i) => sum(steps.slice(0, i)));
      const knots = clampedKnots(breaks, degree);
      const { points } = gaussRule(breaks, 2);
      const { values, slopes } = sampleSplines(knots, degree, points);
      const greville = tabulate(values.columns, (j) => sum(knots.subarray(j + 1, j + 1 + degree)) / degree);
      points.forEach((x, i) => {
        const row = (matrix) => tabulate(matrix.columns, (j) => column(matrix, j)[i]);
        expect(sum(row(values))).toBeCloseTo(1, 12);
        expect(innerProduct(row(values), greville)).toBeCloseTo(x, 11);
        expect(innerProduct(row(slopes), greville)).toBeCloseTo(1, 9);
      });
    });
    fc.assert(property, { seed: degree, numRuns: 8 });
  });

  it("give a wave's kinetic energy from above, with an error of order 2p", () => {
    // Twice the angle, the next alias's share is larger by ((2 pi - a) / (pi - a))^2p, which tends to 2^2p.
    const excess = (angle) => blochMoments(degree)(angle)[2] / angle ** 2 - 1;
    const angle = 0.15 * degree;
    const ratio = excess(2 * angle) / excess(angle);
    expect(excess(angle)).toBeGreaterThan(0);
    expect(Math.log2(ratio)).toBeGreaterThan(2 * degree - 0.1);
    expect(ratio).toBeLessThan(1.05 * ((2 * Math.PI - angle) / (Math.PI - angle)) ** (2 * degree));
  });

  it("converge on a box's levels as h^2p", () => {
    const level = Math.ceil(degree ** 2 / 6);
    const error = (elements) => {
      const breaks = tabulate(elements + 1, (i) => i / elements);
      return openModes(breaks, degree, Float64Array.of(0.5)).squares[level - 1] / (level * Math.PI) ** 2 - 1;
    };
    const elements = 2 * level + 4;
    const rate = Math.log(error(elements) / error(1.5 * elements)) / Math.log(1.5);
    expect(rate).toBeGreaterThan(2 * degree - 1);
  });
});

describe("a graded axis", () => {
  const grading = grade(
    [-2, 2].map((position) => ({ position, spacing: 0.25 })),
    -14,
    14,
    0.12,
  );

  it("keeps its ends, its mirror symmetry and the spacing at its foci", () => {
    const breaks = gradedBreaks(grading, grading.elements);
    expect(breaks[0]).toBeCloseTo(-14, 10);
    breaks.forEach((x, i) => expect(x).toBeCloseTo(-breaks[breaks.length - 1 - i], 10));
    const at = breaks.findIndex((x) => x > 2);
    expect((breaks[at] - breaks[at - 1]) / 0.25).toBeCloseTo(1, 1);
    expect(breaks[1] - breaks[0]).toBeGreaterThan(1);
  });

  it("integrates a smooth function with few points", () => {
    const { points, weights } = gradedRule(grading, grading.elements);
    expect(
      innerProduct(
        weights,
        points.map((x) => Math.exp(-2 * (x - 1.7) ** 2)),
      ),
    ).toBeCloseTo(Math.sqrt(Math.PI / 2), 9);
  });
});

describe.each([[[0, 0, 0]], [[0.5, 0, -0.5]], [[0.13, -0.31, 0.42]]])("the basis at k = %j in a skew cell", (k) => {
  const space = tensorSpace(meshOf([periodic(8, 48), periodic(7, 42), periodic(9, 54)], SKEW, 7));
  const basis = space.basis(k);
  const parts = basis.complex ? 2 : 1;

  it("is real where it can be", () => expect(basis.complex).toBe(k[0] === 0.13));

  it("is orthonormal, and its transforms are adjoint", () => {
    const vector = addNoise(new Float64Array(parts * basis.size), 1, 1);
    const back = new Float64Array(vector.length);
    basis.fromPoints(
      basis.toPoints(vector).map((value) => value * space.weights[0]),
      back,
    );
    back.forEach((value, i) => expect(value).toBeCloseTo(vector[i], 6));
  });

  it("holds the free electron's lowest levels", () => {
    const steps = [-2, -1, 0, 1, 2];
    const waves = steps.flatMap((a) => steps.flatMap((b) => steps.map((c) => [a + k[0], b + k[1], c + k[2]])));
    const exact = waves.map((wave) => (2 * Math.PI * norm(combine(wave, dual(SKEW)))) ** 2).sort((a, b) => a - b);
    const levels = basis.spectrum().toSorted();
    for (let level = 0; level < 8; level++) expect(levels[parts * level]).toBeCloseTo(exact[level], 5);
  });

  it("gives a plane wave its own wave vector", () => {
    const wave = scale(combine([1 + k[0], -1 + k[1], k[2]], dual(SKEW)), 2 * Math.PI);
    const phases = fieldOf(space, (x) => dot(wave, x) + 0.3);
    const values = tabulate(
      parts * phases.length,
      (i) => space.weights[0] * (i % parts ? Math.sin : Math.cos)(phases[Math.floor(i / parts)]),
    );
    const vector = zeros(basis.size, 1, basis.complex);
    basis.fromPoints(values, vector.data);
    const tensor = basis.gradientTensor(vector, Float64Array.of(1 / innerProduct(vector.data, vector.data)));
    tensor.forEach((row, i) => row.forEach((value, j) => expect(value).toBeCloseTo(wave[i] * wave[j], 5)));
  });
});

describe("derivatives on the grid", () => {
  const space = tensorSpace(
    meshOf(
      [periodic(12, 16), periodic(12, 15), open(0.4, 9)],
      [
        [5, 0, 0],
        [2, 4, 0],
        [0, 0, 1],
      ],
    ),
  );
  const wave = scale(dual(space.grid.cell)[0], 2 * Math.PI);
  const field = fieldOf(space, (x) => Math.sin(dot(wave, x)) * Math.exp(-0.5 * x[2] ** 2));

  it("are those of the function", () => {
    const [, alongY, alongZ] = space.gradient(field);
    fieldOf(space, (x) => wave[1] * Math.cos(dot(wave, x)) * Math.exp(-0.5 * x[2] ** 2)).forEach((value, i) =>
      expect(alongY[i]).toBeCloseTo(value, 7),
    );
    fieldOf(space, (x) => -x[2]).forEach((value, i) => expect(alongZ[i]).toBeCloseTo(value * field[i], 5));
  });

  it("give the Laplacian as the gradient's divergence", () => {
    const noise = addNoise(new Float64Array(field.length), 1, 4);
    const misfit = difference(space.laplacian(noise), space.divergence(space.gradient(noise)));
    expect(Math.sqrt(innerProduct(misfit, misfit))).toBeLessThan(1e-9);
  });

  it("integrate by parts exactly", () => {
    const flux = [1, 2, 3].map((seed) => addNoise(new Float64Array(field.length), 1, seed));
    const left = sum(space.gradient(field).map((slope, axis) => weightedProduct(space.weights, slope, flux[axis])));
    expect(Math.abs(left)).toBeGreaterThan(0.01);
    expect(weightedProduct(space.weights, field, space.divergence(flux))).toBeCloseTo(-left, 11);
  });
});

describe("Poisson's equation", () => {
  const width = 0.7;
  const self = 1 / (2 * Math.sqrt(Math.PI) * width);
  const pair = (distance) => erf(distance / (2 * width)) / distance;
  const dipole = (space, from, to) => difference(gaussian(space, from, width), gaussian(space, to, width));

  it("gives a charge in a cubic crystal Madelung's energy", () => {
    const space = tensorSpace(
      meshOf(
        [1, 2, 3].map(() => periodic(24, 30)),
        IDENTITY.map((row) => scale(row, 10)),
      ),
    );
    const exact = self - 2.837297479 / 20 + (2 * Math.PI * width ** 2) / 1000;
    expect(fieldEnergy(space, gaussian(space, [1, 23.4, -5], width))).toBeCloseTo(exact, 7);
  });

  it("gives a charged, off-centre molecule its exact potential", () => {
    const space = tensorSpace(
      meshOf(
        [1, 2, 3].map(() => open(0.4, 9)),
        IDENTITY,
      ),
    );
    const centre = [0.5, -0.3, 0.2];
    const charge = gaussian(space, centre, width);
    expect(fieldEnergy(space, charge)).toBeCloseTo(self, 6);
    const exact = fieldOf(
      space,
      (x) => erf(norm(subtract(x, centre)) / (Math.SQRT2 * width)) / norm(subtract(x, centre)),
    );
    expect(
      space.poisson.solve(charge).reduce((most, value, i) => Math.max(most, Math.abs(value - exact[i])), 0),
    ).toBeLessThan(2e-5);
  });

  it("gives a wire of dipoles the sum over its images", () => {
    const space = tensorSpace(
      meshOf(
        [periodic(14, 18), open(0.4, 9), open(0.4, 9)],
        [
          [6, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
      ),
    );
    const images = sum(tabulate(20_000, (n) => pair(6 * (n + 1)) - pair(Math.hypot(6 * (n + 1), 1))));
    expect(fieldEnergy(space, dipole(space, [0, 0.5, 0], [0, -0.5, 0]))).toBeCloseTo(
      2 * self - pair(1) + 2 * images,
      6,
    );
  });

  const slab = (electrodes?) => {
    const cell = [
      [9, 0, 0],
      [3, 8, 0],
      [0, 0, 1],
    ];
    return tensorSpace(meshOf([periodic(4, 6), periodic(4, 6), open(0.3, 6)], cell), cell, electrodes);
  };
  const profile = (z) => Math.exp(-0.5 * (z / width) ** 2) / (Math.sqrt(2 * Math.PI) * width);

  it.each([undefined, 7.5])("lets a slab's lateral wave decay exactly, with an electrode at %s", (above) => {
    const space = slab({ above });
    const wave = scale(dual(space.grid.cell)[1], 2 * Math.PI);
    const g = norm(wave);
    const potential = space.poisson.solve(fieldOf(space, (x) => Math.cos(dot(wave, x)) * profile(x[2])));
    const top = space.grid.rules[2].points.at(-1);
    const decay = Math.exp(-g * top) - (above ? Math.exp(-g * (2 * above - top)) : 0);
    expect(potential[potential.length - 36]).toBeCloseTo(
      ((2 * Math.PI) / g) * Math.exp((g * width) ** 2 / 2) * decay,
      6,
    );
  });

  it("makes a capacitor of a charged sheet and one electrode, or two", () => {
    const energy = (electrodes) =>
      fieldEnergy(
        slab(electrodes),
        fieldOf(slab(), (x) => profile(x[2]) / 72),
      );
    const spread = width / Math.sqrt(Math.PI);
    expect(energy({ below: -11 })).toBeCloseTo(((2 * Math.PI) / 72) * (11 - spread), 7);
    expect(energy({ below: -6, above: 12 })).toBeCloseTo(((2 * Math.PI) / 72) * (4 - spread), 7);
  });
});
