// The dense algebra that all hot work goes through, and the choice of its back end.

import type { Matrix, Reals } from "./matrix.js";

/** How a factor enters a product: as it is, transposed, or conjugated and transposed. */
export type Form = "plain" | "transpose" | "adjoint";

export interface Eigensystem {
  /** Ascending. */
  readonly values: Float64Array;
  /** Orthonormal columns. */
  readonly vectors: Matrix;
}

export interface Kernels {
  readonly name: string;
  /** out = alpha formA(a) formB(b) + beta out. The three are alike in precision and in being real; `out` overlaps neither factor. */
  multiply(
    out: Matrix<Reals>,
    a: Matrix<Reals>,
    formA: Form,
    b: Matrix<Reals>,
    formB: Form,
    alpha: number,
    beta: number,
  ): void;
  /** Of a real symmetric or complex Hermitian matrix, read from its upper triangle and left unchanged. */
  eigen(matrix: Matrix): Eigensystem;
}
