// Subspaces of a few dimensions, held as orthonormal vectors, and linear maps that are known from samples.

import { symmetricSolver } from "./dense.js";
import { fromEntries } from "./matrix.js";
import { addScaled, innerProduct, sum, tabulate } from "./vectors.js";

export type Span = readonly Float64Array[];

/** The part of a vector that lies outside a span. */
export function outside(vector: ArrayLike<number>, span: Span): Float64Array {
  const rest = Float64Array.from(vector);
  for (const unit of span) addScaled(rest, -innerProduct(unit, rest), unit);
  return rest;
}

/** The span with more vectors. One that leaves it by less than `slack` of its length adds nothing. */
export function extended(span: Span, vectors: readonly ArrayLike<number>[], slack = 1e-6): Span {
  const units = [...span];
  for (const vector of vectors) {
    if (units.length === vector.length) break;
    const [rest, whole] = [outside(vector, units), Float64Array.from(vector)];
    const length = Math.sqrt(innerProduct(rest, rest));
    if (length > slack * Math.sqrt(innerProduct(whole, whole))) units.push(rest.map((value) => value / length));
  }
  return units;
}

/** All that is at right angles to a span. */
export function complement(span: Span, dimension: number): Span {
  const axes = Array.from({ length: dimension }, (_, axis) => tabulate(dimension, (i) => Number(i === axis)));
  return extended(span, axes, 1e-3).slice(span.length);
}

export const intersection = (spans: readonly Span[], dimension: number): Span =>
  complement(
    extended(
      [],
      spans.flatMap((span) => complement(span, dimension)),
      1e-4,
    ),
    dimension,
  );

export interface Sample {
  readonly input: ArrayLike<number>;
  readonly output: ArrayLike<number>;
}

/** The linear map that fits the samples best: for each component of the input, the output that it gives. */
export function fitLinear(samples: readonly Sample[]): Float64Array[] {
  const size = samples[0].input.length;
  const solve = symmetricSolver(
    fromEntries(size, size, (i, j) => sum(samples.map(({ input }) => input[i] * input[j]))),
  );
  const rows = Array.from({ length: size }, () => new Float64Array(samples[0].output.length));
  for (const { input, output } of samples) {
    const values = Float64Array.from(output);
    solve(Float64Array.from(input)).forEach((share, i) => addScaled(rows[i], share, values));
  }
  return rows;
}
