import { beforeAll, describe, expect, test } from "vitest";
import { condense } from "../../src/linalg/condense.js";
import { davidson } from "../../src/linalg/davidson.js";
import { eigen, gram, multiply, multiplyInto, useBackend } from "../../src/linalg/dense.js";
import { blockwise } from "../../src/linalg/eigenproblem.js";
import { lowestPairs } from "../../src/linalg/lowest-pairs.js";
import { column, columnRange, joinColumns, zeros } from "../../src/linalg/matrix.js";
import { projectedGradients } from "../../src/linalg/projected-gradients.js";
import { BACKENDS, largestDifference, randomMatrix } from "../support/matrices.js";

const [SIZE, COUNT] = [160, 9];

const CASES = Object.entries({ davidson, projectedGradients }).flatMap(([name, solve]) =>
  BACKENDS.flatMap((backend) => [false, true].map((complex) => ({ name, solve, backend, complex }))),
);

describe.each(CASES)("$name on $backend, complex: $complex", ({ solve, backend, complex }) => {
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
    const { values, vectors, residuals, converged } = solve(problem, start(), options(1e-10));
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

  if (solve === projectedGradients)
    test("gives unit vectors and true residuals at a loose tolerance, and can go on from them to a tight one", () => {
      const { values, vectors, residuals } = solve(problem, start(), options(1e-4));
      const images = multiply(matrix, vectors);
      values.forEach((value, j) => {
        const residual = column(images, j).map((entry, i) => entry - value * column(vectors, j)[i]);
        expect(Math.abs(Math.hypot(...residual) - residuals[j])).toBeLessThan(3e-6);
        expect(Math.abs(Math.hypot(...column(vectors, j)) - 1)).toBeLessThan(1e-7);
      });
      const sharp = solve(problem, vectors, options(1e-9, { resume: true }));
      expect(largestDifference(sharp.values, exact)).toBeLessThan(1e-12);
    });

  test("stops at once from its own result, and says when it ran out of iterations", () => {
    const { vectors } = solve(problem, start(), options(1e-6));
    expect(solve(problem, vectors, options(2e-6, { resume: true })).applications).toBe(COUNT);
    expect(solve(problem, start(), options(1e-6, { maxIterations: 2 })).converged).toBe(false);
  });

  test("leaves alone the pairs that are known, and sharpens those above", () => {
    const known = solve(problem, start(), options(0, { tolerance: (band) => (band < 6 ? 1e-9 : 1e-2) }));
    const below = known.vectors.data.slice(0, 6 * parts * SIZE);
    const { values, vectors, converged } = lowestPairs(problem, known.vectors, options(1e-7, { resume: true, known }));
    expect(converged).toBe(true);
    // Corrections of 1e-2 are squared in single precision.
    expect(largestDifference(values, exact)).toBeLessThan(1e-10);
    expect(vectors.data.subarray(0, below.length)).toEqual(below);
  });

  test("declines a start that spans too little", () => {
    const few = randomMatrix(SIZE, COUNT - 1, complex, 8);
    for (const poor of [few, joinColumns(few, few), zeros(SIZE, COUNT, complex)])
      expect(solve(problem, poor, options(1e-6))).toBeUndefined();
  });
});

describe.each([false, true])("condensing candidates, complex: %s", (complex) => {
  const noise = randomMatrix(SIZE, SIZE, complex, 5);
  const matrix = gram(noise, noise);
  const { values, vectors } = eigen(matrix);
  const problem = blockwise({ apply: (input, output) => multiplyInto(output, matrix, "plain", input, "plain") });
  const offer = (all, together) => ({ count: all.columns, together, make: (from, to) => columnRange(all, from, to) });
  const levelsOf = (found) => eigen(gram(found, multiply(matrix, found))).values;

  test("finds the lowest pairs in their span, when none of them is near one", () => {
    const mixed = multiply(columnRange(vectors, 0, 60), randomMatrix(60, 110, complex, 2));
    const found = condense(problem, zeros(SIZE, 0, complex), offer(mixed, 110), COUNT);
    expect(largestDifference(levelsOf(found), values.slice(0, COUNT))).toBeLessThan(1e-4);
  });

  test("brings back a state that the block has lost, from the last of several rounds", () => {
    const held = columnRange(vectors, 1, COUNT + 1);
    const others = joinColumns(columnRange(vectors, 3, 30), columnRange(vectors, 0, 1));
    const found = condense(problem, { ...held, data: held.data.slice() }, offer(others, 0), COUNT);
    expect(largestDifference(levelsOf(found), values.slice(0, COUNT))).toBeLessThan(1e-4);
  });

  test("gives only as many as they span", () => {
    const few = columnRange(vectors, 0, 4);
    expect(condense(problem, zeros(SIZE, 0, complex), offer(joinColumns(few, few), 8), COUNT).columns).toBe(4);
  });
});
