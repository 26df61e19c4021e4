// Products with the matrices of an open axis (open-axis.ts): one whole, or two halves for the even and the odd modes.
// Those act on the sums and the differences of the values at mirrored points.

import { column, columnRange, view, type Matrix } from "../../linalg/matrix.js";
import { multiplyAsAllowed } from "../../linalg/rough.js";
import { createScratch } from "../../linalg/scratch.js";
import { layOut, simdWith } from "../../linalg/simd.js";

/** A matrix whose columns lie `stride` numbers apart. */
export interface Strided extends Matrix {
  readonly stride: number;
}

/** Storage for the sums and the differences, and the loops on it. It lasts until the next is asked for. */
interface Halves {
  readonly parts: readonly Matrix[];
  /** From lines, which are columns, to the parts, and back. A middle point is its own mirror image. */
  fold(lines: Matrix): void;
  unfold(lines: Matrix): void;
  /** The parts become their own sum and difference. */
  butterfly(): void;
}

const storage = [createScratch(), createScratch()];

function plainHalves(rows: number, columns: number): Halves {
  const parts = storage.map((scratch) => scratch(rows, columns, false));
  const [even, odd] = parts.map(({ data }) => data);
  return {
    parts,
    fold({ data, rows: length }) {
      for (let j = 0, at = 0; j < columns; j++) {
        for (let first = j * length, last = first + length - 1; first <= last; first++, last--, at++) {
          even[at] = data[first] + data[last];
          odd[at] = data[first] - data[last];
        }
      }
    },
    unfold({ data, rows: length }) {
      for (let j = 0, at = 0; j < columns; j++) {
        for (let first = j * length, last = first + length - 1; first <= last; first++, last--, at++) {
          data[first] = even[at] + odd[at];
          data[last] = even[at] - odd[at];
        }
      }
    },
    butterfly() {
      for (let i = 0; i < even.length; i++) {
        const sum = even[i] + odd[i];
        odd[i] = even[i] - odd[i];
        even[i] = sum;
      }
    },
  };
}

/** Lines pass through the compiled loops' memory in chunks of about so many numbers, which stay in the first cache. */
const CHUNK = 2048;

function halves(rows: number, columns: number): Halves {
  const [half, size] = [8 * rows, 8 * rows * columns];
  const [evenAt, oddAt, linesAt, end] = layOut([size, size, 8 * CHUNK + 2 * half]);
  const simd = simdWith(end);
  if (!simd) return plainHalves(rows, columns);
  const { loops, doubles } = simd;
  simd.holder = undefined;
  const count = Math.ceil(CHUNK / (2 * rows));
  return {
    parts: [evenAt, oddAt].map((at) => view(doubles.subarray(at / 8), rows, columns)),
    fold({ data, rows: length }) {
      for (let j = 0; j < columns; j += count) {
        doubles.set(data.subarray(j * length, (j + count) * length), linesAt / 8);
        loops.foldLines(linesAt, evenAt + j * half, oddAt + j * half, 8 * length, half, Math.min(count, columns - j));
      }
    },
    unfold({ data, rows: length }) {
      for (let j = 0; j < columns; j += count) {
        const lines = Math.min(count, columns - j);
        loops.unfoldLines(linesAt, evenAt + j * half, oddAt + j * half, 8 * length, half, lines);
        data.set(doubles.subarray(linesAt / 8, linesAt / 8 + lines * length), j * length);
      }
    },
    butterfly: () => loops.butterfly(evenAt, oddAt, size),
  };
}

/** The columns of `modes` that belong to each factor. */
function shares(modes: Matrix, factors: readonly Matrix[]): Matrix[] {
  let end = 0;
  return factors.map(({ columns }) => columnRange(modes, end, (end += columns)));
}

/** modes = transpose(values) factors. A middle point is counted twice. */
export function analyseRows(modes: Matrix, values: Matrix, factors: readonly Matrix[]): void {
  if (factors.length === 1) return multiplyAsAllowed(modes, values, "transpose", factors[0], "plain");
  const { parts, fold } = halves(factors[0].rows, values.columns);
  fold(values);
  shares(modes, factors).forEach((out, i) => multiplyAsAllowed(out, parts[i], "transpose", factors[i], "plain"));
}

/** values = factors transpose(modes) */
export function synthesiseRows(modes: Matrix, values: Matrix, factors: readonly Matrix[]): void {
  if (factors.length === 1) return multiplyAsAllowed(values, factors[0], "plain", modes, "transpose");
  const { parts, unfold } = halves(factors[0].rows, values.columns);
  shares(modes, factors).forEach((own, i) => multiplyAsAllowed(parts[i], factors[i], "plain", own, "transpose"));
  unfold(values);
}

/** The column that goes with column j of a part: the second part counts from the end. */
function columnOf({ data, rows, columns, stride }: Strided, part: number, j: number): Float64Array {
  const start = (part === 0 ? j : columns - 1 - j) * stride;
  return data.subarray(start, start + rows);
}

/** modes = values factors. A middle point is counted twice. */
export function analyseColumns(modes: Matrix, values: Strided, factors: readonly Matrix[]): void {
  const { parts, butterfly } = halves(values.rows, factors[0].rows);
  factors.forEach(({ rows }, i) => {
    for (let j = 0; j < rows; j++) parts[i].data.set(columnOf(values, i, j), j * values.rows);
  });
  if (factors.length > 1) butterfly();
  shares(modes, factors).forEach((out, i) => multiplyAsAllowed(out, parts[i], "plain", factors[i], "plain"));
}

/** values = modes transpose(factors) */
export function synthesiseColumns(modes: Matrix, values: Strided, factors: readonly Matrix[]): void {
  const { parts, butterfly } = halves(values.rows, factors[0].rows);
  shares(modes, factors).forEach((own, i) => multiplyAsAllowed(parts[i], own, "plain", factors[i], "transpose"));
  if (factors.length > 1) butterfly();
  factors.forEach(({ rows }, i) => {
    for (let j = 0; j < rows; j++) columnOf(values, i, j).set(column(parts[i], j));
  });
}
