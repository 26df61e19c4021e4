// Products of three 1D matrices, applied one axis at a time as matrix products.
//
// On the grid, axis 0 runs fastest and axis 2 slowest. A box of modes is ordered 2, 0, 1: the first two products each
// move the slowest index to the front, and the last and largest leaves the order alone, so that a real matrix (an open
// axis) can act on complex data at half the cost.

import { asComplex, view, type Matrix, type Reals } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import type { Triple } from "../../linalg/vector3.js";
import { isLong, multiplyFactors, type Factor } from "./long-axis.js";

export interface TensorProduct<Data extends Reals = Float64Array> {
  /** Storage for a box of modes. It and both results last until the next transform of any product. */
  box(): Data;
  toGrid(box: Data): Data;
  /** The adjoint. */
  toBox(grid: Data): Data;
}

/** Storage for the box, the two stages between, and the grid. */
const STAGES = Array.from({ length: 4 }, createScratch);

export function complexFactor(matrix: Factor): Matrix {
  if (isLong(matrix)) throw new Error("A long axis has real modes only.");
  return asComplex(matrix);
}

function conjugate(matrix: Factor): Factor {
  if (!matrix.complex) return matrix;
  const data = matrix.data.slice();
  for (let i = 1; i < data.length; i += 2) data[i] = -data[i];
  return { ...matrix, data };
}

/** How many numbers each of the four stages has. */
export function stageLengths([x, y, z]: Triple<Factor>): number[] {
  const parts = x.complex || y.complex || z.complex ? 2 : 1;
  const areas = [x.columns * y.columns, x.columns * y.rows, x.rows * y.rows];
  return [...areas.map((area) => parts * area * z.columns), parts * areas[2] * z.rows];
}

function build<Data extends Reals>(
  factors: Triple<Factor>,
  convert: (data: Float64Array) => Data,
  stage: (index: number) => Data,
): TensorProduct<Data> {
  const complex = factors.some((factor) => factor.complex);
  const promoted = factors.map((factor, axis) => (complex && axis < 2 ? complexFactor(factor) : factor));
  const [x, y, z, backX, backY, backZ] = [...promoted, ...promoted.map(conjugate)].map((factor) =>
    isLong(factor) ? factor : { ...factor, data: convert(factor.data) },
  );
  const shape = (data: Data, rows: number, columns: number, isComplex = complex): Matrix<Data> => ({
    rows,
    columns,
    complex: isComplex,
    data,
  });
  const plane = x.rows * y.rows * (complex && !z.complex ? 2 : 1);
  const planes = (data: Data, count: number): Matrix<Data> => shape(data, plane, count, z.complex);
  const [lines, rods] = [z.columns * x.columns, y.rows * z.columns];
  return {
    box: () => stage(0),
    toGrid(box) {
      const first = stage(1);
      const second = stage(2);
      const grid = stage(3);
      multiplyFactors(shape(first, y.rows, lines), y, "plain", shape(box, lines, y.columns), "transpose");
      multiplyFactors(shape(second, x.rows, rods), x, "plain", shape(first, rods, x.columns), "transpose");
      multiplyFactors(planes(grid, z.rows), planes(second, z.columns), "plain", z, "transpose");
      return grid;
    },
    toBox(grid) {
      const box = stage(0);
      const first = stage(1);
      const second = stage(2);
      multiplyFactors(planes(second, z.columns), planes(grid, z.rows), "plain", backZ, "plain");
      multiplyFactors(shape(first, rods, x.columns), shape(second, x.rows, rods), "transpose", backX, "plain");
      multiplyFactors(shape(box, lines, y.columns), shape(first, y.rows, lines), "transpose", backY, "plain");
      return box;
    },
  };
}

/** Each factor has a row for each point of its axis, and a column for each mode. */
export function tensorProduct(factors: Triple<Factor>): TensorProduct {
  const lengths = stageLengths(factors);
  const stage = (index: number): Float64Array => STAGES[index](lengths[index], 1, false).data;
  return build(factors, (data) => data, stage);
}

/** The same in single precision, on the caller's storage for each stage. */
export const singleTensorProduct = (
  factors: Triple<Factor>,
  stage: (index: number) => Float32Array,
): TensorProduct<Float32Array> => build<Float32Array>(factors, (data) => new Float32Array(data), stage);

/** Applies a real matrix along one axis of a real field on a grid with the given counts. */
export function alongAxis(matrix: Factor, axis: number, counts: Triple<number>, field: Float64Array): Float64Array {
  const before = counts.slice(0, axis).reduce((a, b) => a * b, 1);
  const after = field.length / (before * counts[axis]);
  const result = new Float64Array(before * matrix.rows * after);
  if (axis === 0)
    multiplyFactors(view(result, matrix.rows, after), matrix, "plain", view(field, counts[0], after), "plain");
  for (let slice = 0; axis > 0 && slice < after; slice++) {
    const input = view(field.subarray(slice * before * counts[axis]), before, counts[axis]);
    const output = view(result.subarray(slice * before * matrix.rows), before, matrix.rows);
    multiplyFactors(output, input, "plain", matrix, "transpose");
  }
  return result;
}
