// Sum factorisation: a Kronecker product applied one factor at a time, each as a single matrix product. Every factor
// takes the fastest index and puts its own last, so a batch that comes in slowest goes out fastest.

import { multiplyInto } from "./dense.js";
import { fromEntries, view, type Matrix } from "./matrix.js";
import { createScratch } from "./scratch.js";

const storage = [createScratch(), createScratch()];

/** output = factor applied to the fastest index of input, which becomes the slowest, + keep * output */
export function applyFactor(factor: Matrix, input: Float64Array, output: Float64Array, keep = 0): void {
  const rest = input.length / factor.columns;
  const out = view(output, rest, factor.rows);
  multiplyInto(out, view(input, factor.columns, rest), "transpose", factor, "transpose", 1, keep);
}

/** From input[i, j, k, batch] to output[batch, a, b, c], where the first index runs fastest. */
export function applyKronecker(factors: readonly Matrix[], input: Float64Array, output?: Float64Array): Float64Array {
  return factors.reduce((from, factor, step) => {
    const length = (from.length / factor.columns) * factor.rows;
    const isLast = step === factors.length - 1;
    const to = isLast
      ? (output?.subarray(0, length) ?? new Float64Array(length))
      : storage[step](length, 1, false).data;
    applyFactor(factor, from, to);
    return to;
  }, input);
}

/** The transpose of `applyKronecker`, added to keep * output. */
export function applyTransposed(factors: readonly Matrix[], input: Float64Array, output: Float64Array, keep = 0): void {
  factors.reduceRight((from, factor, step) => {
    const rest = from.length / factor.rows;
    const to = step === 0 ? view(output, factor.columns, rest) : storage[step - 1](factor.columns, rest, false);
    multiplyInto(to, factor, "transpose", view(from, rest, factor.rows), "transpose", 1, step === 0 ? keep : 0);
    return to.data;
  }, input);
}

/** The product written out. */
export function kronecker(factors: readonly Matrix[]): Matrix {
  return factors.reduce((fast, slow) =>
    fromEntries(
      fast.rows * slow.rows,
      fast.columns * slow.columns,
      (i, j) =>
        fast.data[(j % fast.columns) * fast.rows + (i % fast.rows)] *
        slow.data[Math.floor(j / fast.columns) * slow.rows + Math.floor(i / fast.rows)],
    ),
  );
}
