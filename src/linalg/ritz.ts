// The Rayleigh-Ritz step: the best approximations to an operator's lowest eigenpairs within the span of some vectors.

import { eigen, multiply, scaleColumns } from "./dense.js";
import type { BlockProblem, DenseAlgebra } from "./eigenproblem.js";
import { column, columnRange, type Matrix } from "./matrix.js";
import { innerProduct, tabulate } from "./vectors.js";

/** A direction of the span with less squared length than this is mostly the operator's round-off. */
const DEPENDENT = 1e-6;

const WHOLE: DenseAlgebra = { eigen, multiply };

export interface RitzPairs {
  readonly values: Float64Array;
  /** Each pair's vector, as a combination of the given ones. */
  readonly turn: Matrix;
}

/** From the vectors' overlaps, unless they are orthonormal, and the operator between them. Fewer if they span too little. */
export function ritzPairs(
  overlaps: Matrix | undefined,
  projection: Matrix,
  count: number,
  dependent = DEPENDENT,
  { eigen, multiply }: DenseAlgebra = WHOLE,
): RitzPairs {
  if (!overlaps) {
    const { values, vectors } = eigen(projection);
    return { values: values.slice(0, count), turn: columnRange(vectors, 0, count) };
  }
  const { values: squares, vectors } = eigen(overlaps);
  const weak = squares.filter((square) => square <= dependent * squares[squares.length - 1]).length;
  const frame = scaleColumns(columnRange(vectors, weak, squares.length), (j) => 1 / Math.sqrt(squares[weak + j]));
  const { values, vectors: rotation } = eigen(multiply(frame, multiply(projection, frame), "adjoint"));
  const kept = Math.min(count, frame.columns);
  return { values: values.slice(0, kept), turn: multiply(frame, columnRange(rotation, 0, kept)) };
}

/** The real part of each column's inner product with its partner. */
export function columnProducts({ sum }: Pick<BlockProblem, "sum">, a: Matrix, b: Matrix): Float64Array {
  const products = tabulate(a.columns, (j) => innerProduct(column(a, j), column(b, j)));
  sum?.(products);
  return products;
}
