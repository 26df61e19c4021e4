import { Matrix as Oracle } from "ml-matrix";
import { loadBlasKernels } from "../../src/linalg/blas-kernels.js";
import { zeros } from "../../src/linalg/matrix.js";
import { addNoise } from "../../src/linalg/random.js";

/** CI installs OpenBLAS and must test it; elsewhere it is tested if it is there. */
export const BACKENDS = process.env.CI || loadBlasKernels() ? (["builtin", "blas"] as const) : (["builtin"] as const);

export function randomMatrix(rows, columns, complex, seed) {
  const matrix = zeros(rows, columns, complex);
  addNoise(matrix.data, 1, seed);
  return matrix;
}

/** The same matrix for ml-matrix, a complex entry becoming the real block [[re, -im], [im, re]]. */
export function toOracle({ rows, columns, complex, data }, form = "plain") {
  const parts = complex ? 2 : 1;
  const [height, width] = form === "plain" ? [rows, columns] : [columns, rows];
  const result = new Oracle(height * parts, width * parts);
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      const at = (form === "plain" ? j * rows + i : i * rows + j) * parts;
      result.set(i * parts, j * parts, data[at]);
      if (!complex) continue;
      const imaginary = form === "adjoint" ? -data[at + 1] : data[at + 1];
      result.set(2 * i + 1, 2 * j + 1, data[at]);
      result.set(2 * i + 1, 2 * j, imaginary);
      result.set(2 * i, 2 * j + 1, -imaginary);
    }
  }
  return result;
}

/** The largest difference between two equally shaped, possibly nested, lists of numbers. */
export function largestDifference(a, b) {
  if (typeof a === "number") return Math.abs(a - b);
  if (a.length !== b.length) return Infinity;
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, largestDifference(a[i], b[i]));
  return largest;
}
