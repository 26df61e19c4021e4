// The overlap of a basis, S = the integrals of conj(b_i) b_j, and its inverse. Both give back their argument if the
// basis is orthonormal.

import { conjugateGradients, type LinearMap } from "../linalg/conjugate-gradients.js";
import { column, view, zeros, type Matrix } from "../linalg/matrix.js";
import type { Basis } from "./space.js";

/** Beside this many times the overlap, the kinetic energy is nothing. */
const LARGE_SHIFT = 1e9;
const TOLERANCE = 1e-8;

export function overlapTimes(basis: Pick<Basis, "applyOverlap">, vectors: Matrix): Matrix {
  if (!basis.applyOverlap) return vectors;
  const images = zeros(vectors.rows, vectors.columns, vectors.complex);
  basis.applyOverlap(vectors, images);
  return images;
}

/** From functions' integrals against the basis to the coefficients of their best fits. */
export function coefficientsOf(basis: Basis, integrals: Matrix): Matrix {
  if (!basis.applyOverlap) return integrals;
  const { rows, columns, complex } = integrals;
  const overlap: LinearMap = (input, output) =>
    basis.applyOverlap?.(view(input, rows, 1, complex), view(output, rows, 1, complex));
  const inverse: LinearMap = (input, output) => {
    output.set(input);
    basis.invertKinetic(output, LARGE_SHIFT);
  };
  const fits = zeros(rows, columns, complex);
  for (let j = 0; j < columns; j++)
    column(fits, j).set(conjugateGradients(overlap, inverse, column(integrals, j), { tolerance: TOLERANCE }).solution);
  return fits;
}
