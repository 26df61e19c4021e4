// Sparse matrices in compressed rows (CSR).

export interface Pattern {
  readonly rows: number;
  readonly columns: number;
  /** Row i holds the entries from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** Each entry's column. */
  readonly indices: Int32Array;
}

export interface Sparse extends Pattern {
  readonly values: Float64Array;
  /** Present in a complex matrix. The functions here are for real ones. */
  readonly imaginary?: Float64Array;
}

/** output = matrix input, in the rows from `first` up to `end`. */
export function multiplySparse(
  { rows, starts, indices, values }: Sparse,
  input: Float64Array,
  output: Float64Array,
  first = 0,
  end = rows,
): void {
  for (let row = first; row < end; row++) {
    let total = 0;
    for (let k = starts[row], last = starts[row + 1]; k < last; k++) total += values[k] * input[indices[k]];
    output[row] = total;
  }
}

export function diagonalOf({ rows, starts, indices, values }: Sparse): Float64Array {
  const diagonal = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) if (indices[k] === row) diagonal[row] += values[k];
  }
  return diagonal;
}

/** For each key from 0 to `count`, the places in `keys` that hold it. Negative keys are left out. */
export function groupByKey(keys: Int32Array, count: number): { starts: Int32Array; places: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) starts[keys[i] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const places = new Int32Array(starts[count]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) places[next[keys[i]]++] = i;
  return { starts, places };
}

export function transposeSparse(matrix: Sparse): Sparse {
  const rowOf = new Int32Array(matrix.indices.length);
  for (let row = 0; row < matrix.rows; row++) rowOf.fill(row, matrix.starts[row], matrix.starts[row + 1]);
  const { starts, places } = groupByKey(matrix.indices, matrix.columns);
  const values = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) {
    values[k] = matrix.values[places[k]];
    places[k] = rowOf[places[k]];
  }
  return { rows: matrix.columns, columns: matrix.rows, starts, indices: places, values };
}

/** Builds a matrix row by row; what is added to one place is summed. `capacity` is a guess at the number of entries. */
export function fromRows(
  rows: number,
  columns: number,
  capacity: number,
  fill: (row: number, add: (column: number, value: number) => void) => void,
): Sparse {
  const starts = new Int32Array(rows + 1);
  const placeOf = new Int32Array(columns).fill(-1);
  let [indices, values] = [new Int32Array(capacity + 1), new Float64Array(capacity + 1)];
  let [first, count] = [0, 0];
  const add = (column: number, value: number): void => {
    if (placeOf[column] >= first) {
      values[placeOf[column]] += value;
      return;
    }
    if (count === indices.length) {
      const [moreIndices, moreValues] = [new Int32Array(2 * count), new Float64Array(2 * count)];
      moreIndices.set(indices);
      moreValues.set(values);
      [indices, values] = [moreIndices, moreValues];
    }
    placeOf[column] = count;
    indices[count] = column;
    values[count++] = value;
  };
  for (let row = 0; row < rows; row++) {
    fill(row, add);
    starts[row + 1] = first = count;
  }
  return { rows, columns, starts, indices: indices.subarray(0, count), values: values.subarray(0, count) };
}

/** Gustavson's product (ACM Trans. Math. Softw. 4, 250, 1978). */
export function sparseProduct(a: Sparse, b: Sparse): Sparse {
  return fromRows(a.rows, b.columns, a.values.length, (row, add) => {
    for (let k = a.starts[row]; k < a.starts[row + 1]; k++) {
      const middle = a.indices[k];
      for (let l = b.starts[middle]; l < b.starts[middle + 1]; l++) add(b.indices[l], a.values[k] * b.values[l]);
    }
  });
}
