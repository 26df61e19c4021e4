import { beforeAll, describe, expect, test } from "vitest";
import { davidson } from "../../src/linalg/davidson.js";
import { eigen, gram, multiply, multiplyInto, useBackend } from "../../src/linalg/dense.js";
import { blockwise } from "../../src/linalg/eigenproblem.js";
import { column, joinColumns, zeros } from "../../src/linalg/matrix.js";
import { BACKENDS, largestDifference, randomMatrix } from "../support/matrices.js";

const [SIZE, COUNT] = [160, 9];

describe.each(BACKENDS.flatMap((backend) => [false, true].map((complex) => ({ backend, complex }))))(
  "Davidson on $backend, complex: $complex",
  ({ backend, complex }) => {
    const parts = complex ? 2 : 1;
    /** In threes, which a weak coupling splits. */
    const diagonal = (i) => Math.floor(i / 3) / 2 - 2;
    let matrix, problem, exact;
    beforeAll(() => {
      useBackend(backend);
      const noise = randomMatrix(4, SIZE, complex, 3);
      matrix = gram(noise, noise);
      matrix.data.forEach((value, i) => (matrix.data[i] = 0.02 * value));
      for (let i = 0; i < SIZE; i++) column(matrix, i)[parts * i] += diagonal(i);
      exact = eigen(matrix).values.slice(0, COUNT);
      problem = blockwise({
        apply: (input, output) => multiplyInto(output, matrix, "plain", input, "plain"),
        precondition: (residual) => residual.forEach((value, i) => (residual[i] = value / (3 + diagonal(i / parts)))),
      });
    });
    const options = (tolerance, more) => ({ count: COUNT, tolerance: () => tolerance, maxIterations: 300, ...more });
    const start = () => randomMatrix(SIZE, COUNT + 2, complex, 8);

    test("reaches residuals far below single precision, with orthonormal vectors", () => {
      const { values, vectors, residuals, converged } = davidson(problem, start(), options(1e-10));
      expect(converged).toBe(true);
      expect(largestDifference(values, exact)).toBeLessThan(1e-12);
      const images = multiply(matrix, vectors);
      const overlaps = gram(vectors, vectors);
      values.forEach((value, j) => {
        const residual = column(images, j).map((entry, i) => entry - value * column(vectors, j)[i]);
        expect(Math.abs(Math.hypot(...residual) - residuals[j])).toBeLessThan(1e-12);
        column(overlaps, j)[parts * j] -= 1;
      });
      expect(Math.max(...overlaps.data.map(Math.abs))).toBeLessThan(1e-12);
    });

    test("stops at once from its own result, and says when it ran out of iterations", () => {
      const { vectors } = davidson(problem, start(), options(1e-6));
      expect(davidson(problem, vectors, options(2e-6, { resume: true })).applications).toBe(COUNT);
      expect(davidson(problem, start(), options(1e-6, { maxIterations: 2 })).converged).toBe(false);
    });

    test("declines a start that spans too little", () => {
      const few = randomMatrix(SIZE, COUNT - 1, complex, 8);
      for (const poor of [few, joinColumns(few, few), zeros(SIZE, COUNT, complex)])
        expect(davidson(problem, poor, options(1e-6))).toBeUndefined();
    });
  },
);
