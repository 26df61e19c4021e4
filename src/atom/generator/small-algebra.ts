// The algebra of a dozen unknowns, on plain arrays, by the built-in eigensolver alone.

import { hermitianEigen } from "../../linalg/hermitian-eigen.js";
import { column, fromEntries } from "../../linalg/matrix.js";
import { concatenate } from "../../linalg/vectors.js";

export type Vector = ArrayLike<number>;

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function combine(vectors: readonly Vector[], factors: Vector): Float64Array {
  const total = new Float64Array(vectors[0].length);
  for (let j = 0; j < vectors.length; j++) {
    for (let i = 0; i < total.length; i++) total[i] += factors[j] * vectors[j][i];
  }
  return total;
}

export interface Mode {
  readonly value: number;
  readonly vector: Float64Array;
}

/** The eigensystem of a symmetric matrix, of which only the lower triangle is asked for. Ascending. */
export function modesOf(size: number, entry: (row: number, column: number) => number): Mode[] {
  const lower = fromEntries(size, size, (i, j) => (i >= j ? entry(i, j) : 0)).data;
  const { values, vectors } = hermitianEigen(
    fromEntries(size, size, (i, j) => lower[Math.min(i, j) * size + Math.max(i, j)]),
  );
  return Array.from(values, (value, j) => ({ value, vector: column(vectors, j) }));
}

/** Gram and Schmidt's method, twice over, on the first `size` entries. The others are carried along. */
function orthonormalised(vectors: readonly Float64Array[], size: number): Float64Array[] {
  const done: Float64Array[] = [];
  for (let next of vectors) {
    for (const other of [...done, ...done]) next = combine([next, other], [1, -dot(other.subarray(0, size), next)]);
    const length = Math.sqrt(dot(next.subarray(0, size), next));
    done.push(next.map((entry) => entry / length));
  }
  return done;
}

/** The combinations of some sampled functions that are orthonormal. */
export function orthonormalCombinations(samples: readonly Float64Array[]): Float64Array[] {
  const size = samples[0].length;
  const tagged = samples.map((values, j) => concatenate([values, samples.map((_, i) => Number(i === j))]));
  return orthonormalised(tagged, size).map((vector) => vector.subarray(size));
}

export interface LinearCondition {
  readonly row: Vector;
  readonly value: number;
}

/** The shortest vector that meets the conditions, and an orthonormal basis of what may be added to it. */
export function solutionsOf(conditions: readonly LinearCondition[]): { shortest: Float64Array; free: Float64Array[] } {
  const size = conditions[0].row.length;
  const withValues = conditions.map(({ row, value }) => concatenate([row, [value]]));
  const rows = orthonormalised(withValues, size);
  const projector = modesOf(size, (i, j) => rows.reduce((total, row) => total + row[i] * row[j], 0));
  const values = rows.map((row) => row[size]);
  return {
    shortest: combine(rows, values).subarray(0, size),
    free: projector.slice(0, size - rows.length).map(({ vector }) => vector),
  };
}

/**
 * The x of the given length that minimises x·Ax + 2 force·x, from A's modes. It is -(A - shift)^-1 force, for the one
 * shift under A's lowest eigenvalue that gives that length (Hamann, section II).
 */
export function minimumOnSphere(modes: readonly Mode[], force: Vector, length: number): Float64Array {
  const forces = modes.map(({ vector }) => dot(vector, force));
  const amplitudes = (gap: number): number[] =>
    modes.map(({ value }, j) => -forces[j] / (value - modes[0].value + gap));
  let [low, high] = [Math.abs(forces[0]) / length, Math.hypot(...forces) / length];
  for (let step = 0; step < 60; step++) {
    const gap = Math.sqrt(low * high);
    const trial = amplitudes(gap);
    if (dot(trial, trial) > length * length) low = gap;
    else high = gap;
  }
  const vectors = modes.map(({ vector }) => vector);
  return combine(vectors, amplitudes(high));
}
