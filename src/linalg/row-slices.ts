// Products of tall blocks, a slice of the rows at a time: they then work in place, and in either precision.

import { multiplyInto } from "./dense.js";
import { columnLength, columnRange, extendHermitian, place, zeros, type Matrix, type Reals } from "./matrix.js";
import { createScratch } from "./scratch.js";
import { singlesIn } from "./single-block.js";

/** How many rows make a slice, and in how many panels of columns the upper half of a Hermitian product is taken. */
const [SLICE, PANELS] = [1024, 4];

export type Slice = Matrix<Reals>;

const storage = Array.from({ length: 3 }, createScratch);

/** Visits each slice's first row, with room for three slices of so many columns. */
export function eachSlice(
  { rows, complex }: Slice,
  columns: number,
  isRough: boolean,
  visit: (first: number, slices: Slice[]) => void,
): void {
  for (let first = 0; first < rows; first += SLICE) {
    const shape = [Math.min(SLICE, rows - first), columns, complex] as const;
    visit(
      first,
      storage.map((own) => (isRough ? singlesIn(own, ...shape) : own(...shape))),
    );
  }
}

/** Copies between a slice and the part of a block whose first entry is at (first, from). */
const copier =
  (copy: (whole: Reals, part: Reals) => void) =>
  (block: Slice, first: number, from: number, slice: Slice): Slice => {
    const [stride, length] = [columnLength(block), columnLength(slice)];
    for (let j = 0, at = from * stride + (block.complex ? 2 : 1) * first; j < slice.columns; j++, at += stride)
      copy(block.data.subarray(at, at + length), slice.data.subarray(j * length, (j + 1) * length));
    return slice;
  };

export const readSlice = copier((whole, part) => part.set(whole));
export const writeSlice = copier((whole, part) => whole.set(part));

export const inPrecision = (matrix: Matrix, isRough: boolean): Slice =>
  isRough ? { ...matrix, data: new Float32Array(matrix.data) } : matrix;

/** Each column of `target` += its factor times that of `source`. */
export function addColumns(target: Slice, factors: Float64Array, source: Slice): void {
  const [to, from, length] = [target.data, source.data, columnLength(target)];
  for (let j = 0; j < target.columns; j++) {
    const factor = factors[j];
    for (let i = j * length, end = i + length; i < end; i++) to[i] += factor * from[i];
  }
}

/** Adds each column's squared length to its total. */
export function addSquaredLengths(totals: Float64Array, slice: Slice): void {
  const [{ data }, length] = [slice, columnLength(slice)];
  for (let j = 0; j < slice.columns; j++) {
    let total = 0;
    for (let i = j * length, end = i + length; i < end; i++) total += data[i] * data[i];
    totals[j] += total;
  }
}

/** Adds up adjoint(a) b over slices, on and above the diagonal. What `upper` gives below that means nothing. */
export function upperProduct(
  size: number,
  complex: boolean,
  isRough: boolean,
): { add(a: Slice, b: Slice): void; upper(): Matrix } {
  const edge = (panel: number): number => Math.ceil((panel * size) / PANELS);
  const panels = Array.from({ length: PANELS }, (_, i) =>
    inPrecision(zeros(edge(i + 1), edge(i + 1) - edge(i), complex), isRough),
  );
  return {
    add(a, b) {
      panels.forEach((panel, i) => {
        const [left, right] = [columnRange(a, 0, edge(i + 1)), columnRange(b, edge(i), edge(i + 1))];
        multiplyInto(panel, left, "adjoint", right, "plain", 1, 1);
      });
    },
    upper() {
      const upper = zeros(size, size, complex);
      panels.forEach((panel, i) => place(upper, { ...panel, data: new Float64Array(panel.data) }, 0, edge(i)));
      return upper;
    },
  };
}

export const fromUpper = (upper: Matrix): Matrix => extendHermitian(zeros(0, 0, upper.complex), upper);
