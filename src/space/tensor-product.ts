// Products of three 1D matrices, applied one axis at a time as matrix products.
//
// On the grid, axis 0 runs fastest and axis 2 slowest. A box of modes is ordered 2, 0, 1: the first two products each
// move the slowest index to the front, and the last and largest leaves the order alone, so that a real matrix (an open
// axis) can act on complex data at half the cost.

import { multiplyInto } from "../linalg/dense.js";
import { view, zeros, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import type { Triple } from "../linalg/vector3.js";

export interface TensorProduct {
  /** Storage for a box of modes. It and both results last until the next transform of any product. */
  box(): Float64Array;
  toGrid(box: Float64Array): Float64Array;
  /** The adjoint. */
  toBox(grid: Float64Array): Float64Array;
}

const [boxStorage, firstStorage, secondStorage, gridStorage] = Array.from({ length: 4 }, createScratch);

function asComplex(matrix: Matrix): Matrix {
  if (matrix.complex) return matrix;
  const result = zeros(matrix.rows, matrix.columns, true);
  matrix.data.forEach((value, i) => (result.data[2 * i] = value));
  return result;
}

function conjugate(matrix: Matrix): Matrix {
  return matrix.complex ? { ...matrix, data: matrix.data.map((value, i) => (i % 2 ? -value : value)) } : matrix;
}

const reshape = ({ data, complex }: Matrix, rows: number, columns: number): Matrix =>
  view(data, rows, columns, complex);

/** Each factor has a row for each point of its axis, and a column for each mode. */
export function tensorProduct(factors: Triple<Matrix>): TensorProduct {
  const complex = factors.some((factor) => factor.complex);
  const [x, y, z] = factors.map((factor, axis) => (complex && axis < 2 ? asComplex(factor) : factor));
  const [backX, backY, backZ] = [x, y, z].map(conjugate);
  const plane = x.rows * y.rows * (complex && !z.complex ? 2 : 1);
  return {
    box: () => boxStorage(z.columns * x.columns, y.columns, complex).data,
    toGrid(box) {
      const first = firstStorage(y.rows, z.columns * x.columns, complex);
      multiplyInto(first, y, "plain", view(box, first.columns, y.columns, complex), "transpose");
      const second = secondStorage(x.rows, y.rows * z.columns, complex);
      multiplyInto(second, x, "plain", reshape(first, second.columns, x.columns), "transpose");
      const grid = gridStorage(plane, z.rows, z.complex);
      multiplyInto(grid, view(second.data, plane, z.columns, z.complex), "plain", z, "transpose");
      return grid.data;
    },
    toBox(grid) {
      const second = secondStorage(plane, z.columns, z.complex);
      multiplyInto(second, view(grid, plane, z.rows, z.complex), "plain", backZ, "plain");
      const first = firstStorage(y.rows * z.columns, x.columns, complex);
      multiplyInto(first, view(second.data, x.rows, first.rows, complex), "transpose", backX, "plain");
      const box = boxStorage(z.columns * x.columns, y.columns, complex);
      multiplyInto(box, reshape(first, y.rows, box.rows), "transpose", backY, "plain");
      return box.data;
    },
  };
}

/** Applies a real matrix along one axis of a real field on a grid with the given counts. */
export function alongAxis(matrix: Matrix, axis: number, counts: Triple<number>, field: Float64Array): Float64Array {
  const before = counts.slice(0, axis).reduce((a, b) => a * b, 1);
  const after = field.length / (before * counts[axis]);
  const result = new Float64Array(before * matrix.rows * after);
  if (axis === 0)
    multiplyInto(view(result, matrix.rows, after), matrix, "plain", view(field, counts[0], after), "plain");
  for (let slice = 0; axis > 0 && slice < after; slice++) {
    const input = view(field.subarray(slice * before * counts[axis]), before, counts[axis]);
    const output = view(result.subarray(slice * before * matrix.rows), before, matrix.rows);
    multiplyInto(output, input, "plain", matrix, "transpose");
  }
  return result;
}
