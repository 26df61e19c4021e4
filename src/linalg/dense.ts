// Dense algebra on the thread's chosen back end.

import { InputError } from "../errors.js";
import { loadBlasKernels } from "./blas-kernels.js";
import { loadBuiltinKernels } from "./builtin-kernels.js";
import type { Eigensystem, Form, Kernels } from "./kernels.js";
import { clone, column, view, zeros, type Matrix, type Reals } from "./matrix.js";
import { innerProduct, scaleEach, scaleInPlace, tabulate, useVectorKernels } from "./vectors.js";

export type BackendChoice = "auto" | "blas" | "builtin";

export const BLAS_ADVICE = "install OpenBLAS (Debian and Ubuntu: apt-get install libopenblas0) and the koffi package";

let current: Kernels | undefined;

/** Sets the back end of this thread; "auto" prefers the system's BLAS. */
export function useBackend(choice: BackendChoice): Kernels {
  const blas = choice === "builtin" ? undefined : loadBlasKernels();
  if (choice === "blas" && !blas) {
    throw new InputError(`No BLAS and LAPACK library could be loaded: ${BLAS_ADVICE}, or use the builtin back end.`);
  }
  current = blas ?? loadBuiltinKernels();
  useVectorKernels(current.vectors);
  return current;
}

export const kernels = (): Kernels => current ?? useBackend("auto");

/** out = alpha formA(a) formB(b) + beta out */
export function multiplyInto<Data extends Reals>(
  out: Matrix<Data>,
  a: Matrix<Data>,
  formA: Form,
  b: Matrix<Data>,
  formB: Form,
  alpha = 1,
  beta = 0,
): void {
  if (out.data.length === 0) return;
  if (a.data.length > 0) kernels().multiply(out, a, formA, b, formB, alpha, beta);
  else if (beta !== 1) out.data.set(out.data.map((value) => (beta === 0 ? 0 : beta * value)));
}

export function multiply(a: Matrix, b: Matrix, formA: Form = "plain", formB: Form = "plain"): Matrix {
  const out = zeros(formA === "plain" ? a.rows : a.columns, formB === "plain" ? b.columns : b.rows, a.complex);
  multiplyInto(out, a, formA, b, formB);
  return out;
}

/** The inner products of a's columns with b's. */
export const gram = (a: Matrix, b: Matrix): Matrix => multiply(a, b, "adjoint");

/** A Hermitian operator restricted to the columns of `basis`. */
export const restrict = (matrix: Matrix, basis: Matrix): Matrix => gram(basis, multiply(matrix, basis));

export function eigen(matrix: Matrix): Eigensystem {
  if (matrix.rows === 0) return { values: new Float64Array(0), vectors: matrix };
  if (!Number.isFinite(innerProduct(matrix.data, matrix.data)))
    throw new Error("An eigenproblem holds a number that is not finite.");
  return kernels().eigen(matrix);
}

/** Multiplies each column by its factor, in place. */
export function scaleColumns(matrix: Matrix, factor: (index: number) => number): Matrix {
  for (let j = 0; j < matrix.columns; j++) scaleInPlace(column(matrix, j), factor(j));
  return matrix;
}

/** Multiplies each row by its factor, in place. */
export function scaleRows(matrix: Matrix, factors: Float64Array): Matrix {
  for (let j = 0; j < matrix.columns; j++) scaleEach(column(matrix, j), factors, column(matrix, j));
  return matrix;
}

/** Of a positive definite matrix. */
export function inverseSquareRoot(matrix: Matrix): Matrix {
  const { values, vectors } = eigen(matrix);
  return multiply(
    scaleColumns(clone(vectors), (j) => 1 / Math.sqrt(values[j])),
    vectors,
    "plain",
    "adjoint",
  );
}

/** The eigensystem of a real symmetric matrix scaled to a unit diagonal, with the scaling put back into the vectors. */
function balancedEigen(matrix: Matrix): Eigensystem {
  const { rows, data } = matrix;
  const scales = tabulate(rows, (i) => 1 / Math.sqrt(Math.abs(data[i * rows + i]) || 1));
  const { values, vectors } = eigen(scaleColumns(scaleRows(clone(matrix), scales), (j) => scales[j]));
  return { values, vectors: scaleRows(vectors, scales) };
}

/** Columns that are orthonormal under a real, positive definite overlap. */
export function orthonormalFrame(overlap: Matrix): Matrix {
  const { values, vectors } = balancedEigen(overlap);
  return scaleColumns(vectors, (j) => 1 / Math.sqrt(values[j]));
}

/** Solves matrix x = value overlap x, given the overlap's `orthonormalFrame`. */
export function eigenInFrame(matrix: Matrix, frame: Matrix): Eigensystem {
  const { values, vectors } = eigen(restrict(matrix, frame));
  return { values, vectors: multiply(frame, vectors) };
}

/** Solves a real symmetric system, leaving out directions weaker than `cutoff` times the strongest. */
export const solveSymmetric = (matrix: Matrix, rightSide: Float64Array, cutoff?: number): Float64Array =>
  symmetricSolver(matrix, cutoff)(rightSide);

/** The same for many right sides. */
export function symmetricSolver(matrix: Matrix, cutoff = 1e-13): (rightSide: Float64Array) => Float64Array {
  const { values, vectors } = balancedEigen(matrix);
  const floor = cutoff * Math.max(...values.map(Math.abs));
  return (rightSide) => {
    const components = gram(vectors, view(rightSide, matrix.rows, 1));
    values.forEach((value, i) => (components.data[i] = Math.abs(value) > floor ? components.data[i] / value : 0));
    return multiply(vectors, components).data;
  };
}
