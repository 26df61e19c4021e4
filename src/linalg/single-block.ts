// Blocks of long vectors in single precision, whose products run twice as fast. Coefficients stay in double precision.

import { eigen, multiplyInto, scaleColumns } from "./dense.js";
import { columnRange, view, zeros, type Matrix } from "./matrix.js";
import type { Completion } from "./orthonormalise.js";
import type { Scratch } from "./scratch.js";

export type Singles = Matrix<Float32Array>;

/** As in orthonormalise.ts, for an error of 1e-7. */
const [DEPENDENT, WEAK] = [1e-6, 1e-3];

export function singlesIn(storage: Scratch, rows: number, columns: number, complex: boolean): Singles {
  return view(new Float32Array(storage(rows, Math.ceil(columns / 2), complex).data.buffer), rows, columns, complex);
}

/** out = alpha (the block's leading columns) coefficients + beta out */
export function combineSingles(out: Singles, block: Singles, coefficients: Matrix, alpha = 1, beta = 0): void {
  const rounded = { ...coefficients, data: new Float32Array(coefficients.data) };
  multiplyInto(out, columnRange(block, 0, coefficients.rows), "plain", rounded, "plain", alpha, beta);
}

/** The inner products of a's columns with b's. */
export function singleGram(a: Singles, b: Singles, sum?: Completion): Matrix {
  const products = zeros(a.columns, b.columns, a.complex);
  const rounded = { ...products, data: new Float32Array(products.data.length) };
  multiplyInto(rounded, a, "adjoint", b, "plain");
  products.data.set(rounded.data);
  sum?.(products.data);
  return products;
}

/**
 * Writes the part of `fresh` that is orthogonal to the block's first `size` columns after them, orthonormal, and returns
 * the new size. The fresh vectors have unit length, and are overwritten.
 */
export function appendOrthonormal(block: Singles, size: number, fresh: Singles, sum?: Completion): number {
  for (let pass = 0; ; pass++) {
    combineSingles(fresh, block, singleGram(columnRange(block, 0, size), fresh, sum), -1, 1);
    const { values, vectors } = eigen(singleGram(fresh, fresh, sum));
    const dropped = values.filter((value) => value < DEPENDENT).length;
    const turn = scaleColumns(columnRange(vectors, dropped, values.length), (j) => 1 / Math.sqrt(values[dropped + j]));
    const added = columnRange(block, size, size + turn.columns);
    combineSingles(added, fresh, turn);
    if (pass > 0 || !(values[dropped] < WEAK)) return size + turn.columns;
    fresh = columnRange(fresh, 0, turn.columns);
    fresh.data.set(added.data);
  }
}
