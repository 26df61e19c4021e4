import { beforeAll, describe, expect, test } from "vitest";
import {
  eigen,
  eigenInFrame,
  gram,
  multiply,
  multiplyInto,
  orthonormalFrame,
  scaleColumns,
  useBackend,
} from "../../src/linalg/dense.js";
import { lobpcg } from "../../src/linalg/lobpcg.js";
import { clone, column, fromEntries, zeros } from "../../src/linalg/matrix.js";
import { addNoise } from "../../src/linalg/random.js";
import { BACKENDS, largestDifference, randomMatrix } from "../support/matrices.js";

function withSpectrum(values, complex) {
  const { vectors } = eigen(randomMatrix(values.length, values.length, complex, 5));
  return multiply(
    scaleColumns(clone(vectors), (j) => values[j]),
    vectors,
    "plain",
    "adjoint",
  );
}

const operator = (matrix) => (input, output) => multiplyInto(output, matrix, "plain", input, "plain");
const problemOf = (matrix) => ({ apply: operator(matrix), precondition: () => {} });
const options = (count) => ({ count, tolerance: () => 1e-9, maxIterations: 300 });

describe.each(BACKENDS.flatMap((backend) => [false, true].map((complex) => ({ backend, complex }))))(
  "LOBPCG on $backend, complex: $complex",
  ({ backend, complex }) => {
    beforeAll(() => void useBackend(backend));
    const spectrum = [-1, 0, 0, 0, 0.5, 0.5, 0.5, ...Array.from({ length: 53 }, (_, i) => 1 + i / 10)];

    test("finds degenerate levels, also when the block cuts one", () => {
      const pairs = lobpcg(problemOf(withSpectrum(spectrum, complex)), zeros(60, 0, complex), options(6));
      expect(pairs.converged).toBe(true);
      expect(largestDifference(pairs.values, spectrum.slice(0, 6))).toBeLessThan(1e-12);
      expect(largestDifference(eigen(gram(pairs.vectors, pairs.vectors)).values, Array(6).fill(1))).toBeLessThan(1e-10);
    });

    test("survives a start of zero and nearly dependent vectors", () => {
      const start = zeros(60, 5, complex);
      for (let j = 0; j < 4; j++) addNoise(column(start, j).fill(1), 10 ** (-5 * j), j);
      const pairs = lobpcg(problemOf(withSpectrum(spectrum, complex)), start, options(5));
      expect(largestDifference(pairs.values, spectrum.slice(0, 5))).toBeLessThan(1e-12);
    });

    test.each([1, 4, 5, 7, 11])("works in a space of %i", (size) => {
      const count = Math.min(size, 4);
      const pairs = lobpcg(
        problemOf(withSpectrum(spectrum.slice(0, size), complex)),
        zeros(size, 0, complex),
        options(count),
      );
      expect(pairs.converged).toBe(true);
      expect(largestDifference(pairs.values, spectrum.slice(0, count))).toBeLessThan(1e-12);
    });

    test("locks converged vectors of a warm start", () => {
      const problem = problemOf(withSpectrum(spectrum, complex));
      const { vectors } = lobpcg(problem, zeros(60, 0, complex), options(4));
      expect(lobpcg(problem, vectors, { ...options(4), tolerance: () => 1e-8 }).applications).toBe(4);
    });
  },
);

test("LOBPCG solves a generalised problem: linear elements on a string", () => {
  const band = (centre, side) => fromEntries(40, 40, (i, j) => [centre, side][Math.abs(i - j)] ?? 0);
  const [stiffness, overlap] = [band(2, -1), band(4 / 6, 1 / 6)];
  const exact = [1, 2, 3].map((n) => Math.cos((n * Math.PI) / 41)).map((cosine) => (6 * (1 - cosine)) / (2 + cosine));
  const pairs = lobpcg({ ...problemOf(stiffness), applyOverlap: operator(overlap) }, zeros(40, 0), options(3));
  expect(largestDifference(pairs.values, exact)).toBeLessThan(1e-12);
  expect(largestDifference(eigenInFrame(stiffness, orthonormalFrame(overlap)).values.slice(0, 3), exact)).toBeLessThan(
    1e-12,
  );
});
