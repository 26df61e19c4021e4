// Shells' functions and their gradients at a list of offsets, in real space or in reciprocal space.

import { column, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import { triple, type Triple } from "../linalg/vector3.js";
import { pointwise } from "../linalg/vectors.js";
import type { Neighbourhood } from "../space/space.js";
import type { Shell } from "./atom-centred.js";
import { addPolynomial, differentiate, SOLID_HARMONICS } from "./harmonics.js";
import { sampleSlope, sampleTable } from "./radial-table.js";

type Points = Pick<Neighbourhood, "offsets" | "distances">;

const storage = createScratch();

function workspace({ distances }: Points, count: number): Float64Array[] {
  const block = storage(distances.length, count, false);
  return Array.from({ length: count }, (_, j) => column(block, j));
}

/** Fills a column of `out` for each function. `weigh` may scale each radial part, in place. */
export function shellValues(
  shells: readonly Shell[],
  points: Points,
  out: Matrix,
  weigh?: (radial: Float64Array) => void,
): Matrix {
  const [radial] = workspace(points, 1);
  let next = 0;
  for (const { angularMomentum, table } of shells) {
    sampleTable(table, points.distances, radial);
    weigh?.(radial);
    for (const harmonic of SOLID_HARMONICS[angularMomentum])
      addPolynomial(column(out, next++).fill(0), harmonic, points.offsets, radial);
  }
  return out;
}

/**
 * At each point, the sum over the functions of share * gradient. `sharesOf` gives one function's shares, and is lent
 * storage for them. The result lasts until the next call.
 */
export function shellGradient(
  shells: readonly Shell[],
  points: Points,
  sharesOf: (index: number, storage: Float64Array) => Float64Array,
): Triple<Float64Array> {
  const { offsets, distances } = points;
  const [radial, radialSlope, scaled, lent, ...sums] = workspace(points, 8);
  const [outward, ...rest] = sums.map((vector) => vector.fill(0));
  const slopes = triple((axis) => rest[axis]);
  let index = 0;
  for (const { angularMomentum, table } of shells) {
    sampleTable(table, distances, radial);
    sampleSlope(table, distances, radialSlope);
    for (const harmonic of SOLID_HARMONICS[angularMomentum]) {
      const shares = sharesOf(index++, lent);
      addPolynomial(outward, harmonic, offsets, pointwise(shares, radialSlope, scaled));
      pointwise(shares, radial, scaled);
      slopes.forEach((slope, axis) => addPolynomial(slope, differentiate(harmonic, axis), offsets, scaled));
    }
  }
  slopes.forEach((slope, axis) => addPolynomial(slope, [[1, "xyz"[axis]]], offsets, outward));
  return slopes;
}
