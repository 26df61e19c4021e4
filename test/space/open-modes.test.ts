import { afterEach, describe, expect, it } from "vitest";
import { addNoise } from "../../src/linalg/random.js";
import { roughly } from "../../src/linalg/rough.js";
import { allowSimd } from "../../src/linalg/simd.js";
import { IDENTITY, ZERO } from "../../src/linalg/vector3.js";
import { grade, gradedBreaks } from "../../src/mesh/tensor/grading.js";
import { openAxis } from "../../src/space/tensor/open-axis.js";
import { loneBasis, tensorSpace } from "../../src/space/tensor/space.js";
import { largestDifference } from "../support/matrices.js";

afterEach(() => allowSimd(true));

function open(upper, elements, points) {
  return { grading: grade([{ position: 0.3, spacing: 0.5 }], -5, upper, 0.12), elements, points };
}
const mirrored = (elements, points) => open(5.6, elements, points);
const lopsided = (elements, points) => open(7, elements, points);

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const relativeError = (found, expected) => largestDifference(found, expected) / largest(expected);

/** The field's part in the basis, with each mode damped by its eigenvalue. It depends on no order or sign of modes. */
function damped(basis, field) {
  const coefficients = new Float64Array(basis.size);
  basis.fromPoints(field, coefficients);
  basis.invertKinetic(coefficients, 1);
  return basis.toPoints(coefficients).slice();
}

describe.each([
  ["mirrored axes", [mirrored(18, 24), mirrored(19, 23), mirrored(20, 25)], [2, 2, 2]],
  ["mirrored axes of other parities", [mirrored(19, 25), mirrored(18, 26), mirrored(17, 22)], [2, 2, 2]],
  ["mixed axes", [lopsided(19, 25), mirrored(18, 22), lopsided(20, 24)], [1, 2, 1]],
  ["a lopsided middle axis", [mirrored(19, 22), lopsided(18, 23), mirrored(20, 24)], [2, 1, 2]],
])("on %s", (_, axes, families) => {
  const space = tensorSpace({ degree: 8, cutoff: 4.5, axes, cell: IDENTITY });
  const field = addNoise(new Float64Array(space.weights.length), 1, 3);

  it("modes are split by parity only where there is a mirror", () => {
    const found = axes.map(({ grading, elements }, i) => openAxis(space.grid, i, gradedBreaks(grading, elements), 8));
    expect(found.map((axis) => axis.families.length)).toEqual(families);
  });

  it.each([true, false])("a lone function has the orbitals' basis (compiled loops: %s)", (isCompiled) => {
    allowSimd(isCompiled);
    const [lone, plain] = [loneBasis(space.grid), space.basis(ZERO)];
    expect(lone.size).toBe(plain.size);
    const expected = damped(plain, field);
    expect(relativeError(damped(lone, field), expected)).toBeLessThan(1e-10);
    const error = roughly(() => relativeError(damped(lone, field), expected));
    expect(error).toBeLessThan(2e-6);
    expect(error).toBeGreaterThan(1e-9);
  });

  it("a Gaussian filter widens a Gaussian", () => {
    const gaussian = (width) => {
      const values = new Float64Array(field.length);
      const { indices, distances } = space.pointsNear([0.2, 0.5, 0.1], 20);
      indices.forEach((index, i) => (values[index] = Math.exp(-0.5 * (distances[i] / width) ** 2) / width ** 3));
      return values;
    };
    const filtered = space.filter(gaussian(0.8), (square) => Math.exp(-0.18 * square));
    expect(relativeError(filtered, gaussian(1))).toBeLessThan(1e-5);
  });
});
