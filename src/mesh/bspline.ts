// B-splines of one variable (de Boor, A Practical Guide to Splines, 2001).

import { zeros, type Matrix } from "../linalg/matrix.js";
import { tabulate } from "../linalg/vectors.js";

/** The knot vector whose splines are as smooth as can be at the inner breaks, and interpolate at both ends. */
export function clampedKnots(breaks: Float64Array, degree: number): Float64Array {
  return tabulate(breaks.length + 2 * degree, (i) => breaks[Math.min(Math.max(i - degree, 0), breaks.length - 1)]);
}

/** The degree + 1 splines that are alive at x, which lies between knots[span] and knots[span + 1] (Cox-de Boor). */
function aliveSplines(knots: Float64Array, degree: number, span: number, x: number): Float64Array {
  const values = new Float64Array(degree + 1);
  values[0] = 1;
  for (let order = 1; order <= degree; order++) {
    let carried = 0;
    for (let i = 0; i < order; i++) {
      const left = x - knots[span + 1 - order + i];
      const right = knots[span + 1 + i] - x;
      const share = values[i] / (left + right);
      values[i] = carried + right * share;
      carried = left * share;
    }
    values[order] = carried;
  }
  return values;
}

export interface SplineSamples {
  /** One row for each point, one column for each spline. */
  readonly values: Matrix;
  readonly slopes: Matrix;
}

/** All the splines of a clamped knot vector, at ascending points. */
export function sampleSplines(knots: Float64Array, degree: number, points: Float64Array): SplineSamples {
  const [rows, count] = [points.length, knots.length - degree - 1];
  const [values, slopes] = [zeros(rows, count), zeros(rows, count)];
  for (let row = 0, span = degree; row < rows; row++) {
    while (span < count - 1 && points[row] >= knots[span + 1]) span++;
    const first = (span - degree) * rows + row;
    const alive = aliveSplines(knots, degree, span, points[row]);
    const lower = aliveSplines(knots, degree - 1, span, points[row]);
    for (let i = 0; i <= degree; i++) values.data[first + i * rows] = alive[i];
    for (let i = 0; i < degree; i++) {
      const slope = (degree * lower[i]) / (knots[span + 1 + i] - knots[span + 1 + i - degree]);
      slopes.data[first + i * rows] -= slope;
      slopes.data[first + (i + 1) * rows] += slope;
    }
  }
  return { values, slopes };
}

const INTEGER_KNOTS = tabulate(64, (i) => i - 31);

/** The splines on unit knots that are alive at x. The first is centred on the integer `first`, the next on first + 1. */
export function cardinalSplines(degree: number, x: number): { first: number; values: Float64Array } {
  const shifted = x - (degree - 1) / 2;
  const first = Math.floor(shifted);
  return { first, values: aliveSplines(INTEGER_KNOTS, degree, 31, shifted - first) };
}
