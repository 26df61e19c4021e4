// Up minus down, from the total density n and the magnetisation m at each point.

import { eigen } from "../../linalg/dense.js";
import { column, fromEntries } from "../../linalg/matrix.js";
import { add, AXES, dot, scale, triple, ZERO, type Triple, type Vector3 } from "../../linalg/vector3.js";
import { addProduct, addScaled, pointwise, weightedProduct } from "../../linalg/vectors.js";
import { ALONE } from "../../parallel/communicator.js";
import type { Space } from "../../space/space.js";
import type { PauliParts } from "./channels.js";

/** A weaker magnetisation is rounding, and has no direction. */
export const LEAST_MAGNETISATION = 1e-13;
/** The share of the density over which a signed length changes its sign. At a tenth of this, antiferromagnets stall. */
const SIGN_WIDTH = 0.01;

type Field = Triple<Float64Array>;

export interface Polarisation {
  readonly values: Float64Array;
  /** Adds to an energy's slopes by n and m, given that by the values. */
  addSlopes(byValues: Float64Array, slopes: PauliParts): void;
}

export type Polariser = (parts: PauliParts) => Polarisation;

function partAlong(axis: Vector3, field: Field): Float64Array {
  const values = new Float64Array(field[0].length);
  for (const i of AXES) addScaled(values, axis[i], field[i]);
  return values;
}

/** |m|, with its direction: a unit vector, or zero. */
export function plainLength([, x, y, z]: PauliParts): Polarisation & { readonly direction: Field } {
  const [values, inverses] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (let i = 0; i < x.length; i++) {
    values[i] = Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
    inverses[i] = values[i] > LEAST_MAGNETISATION ? 1 / values[i] : 0;
  }
  const direction = triple((axis) => pointwise([x, y, z][axis], inverses));
  return {
    values,
    direction,
    addSlopes: (byValues, slopes) => AXES.forEach((axis) => addProduct(slopes[1 + axis], 1, byValues, direction[axis])),
  };
}

/** For a magnetisation that nothing turns away from an axis. What lies across it is rounding. */
export const alongAxis =
  (axis: Vector3): Polariser =>
  ([, ...field]) => ({
    values: partAlong(axis, field),
    addSlopes: (byValues, slopes) => AXES.forEach((i) => addScaled(slopes[1 + i], axis[i], byValues)),
  });

/** The integral of each component of one field times each of some others. */
function integrals({ weights, partition = ALONE }: Space, field: Field, others: readonly Float64Array[]): Float64Array {
  const sums = Float64Array.from(others.flatMap((other) => field.map((own) => weightedProduct(weights, own, other))));
  partition.sum(sums);
  return sums;
}

/** The first eigenvector of T, the integral of m m. For an energy's slope by it, `response` is u in dE = u . dT axis. */
function principalAxis(space: Space, field: Field): { axis: Vector3; response(slope: Vector3): Vector3 } {
  const moments = integrals(space, field, field);
  const { values, vectors } = eigen(fromEntries(3, 3, (i, j) => moments[3 * i + j]));
  const axes = triple((i) => triple((j) => column(vectors, i)[j]));
  const across = (slope: Vector3, i: number): Vector3 =>
    values[2] > values[i] ? scale(axes[i], dot(axes[i], slope) / (values[2] - values[i])) : ZERO;
  return { axis: axes[2], response: (slope) => add(across(slope, 0), across(slope, 1)) };
}

/**
 * |m| has a kink wherever a collinear magnetisation changes its sign, and a GGA would feel that. So pw.x gives |m| the sign
 * of p, the part of m along the starting moments. But that jumps where p alone vanishes, which stalls the SCF. This is
 * p sqrt((m^2 + d^2) / (p^2 + d^2)) for a small d: smooth, and exactly p if m is collinear. Its axis is the magnetisation's
 * own, so that it favours no direction.
 */
export const signedLength =
  (space: Space): Polariser =>
  ([total, ...field]) => {
    const [[x, y, z], { axis, response }] = [field, principalAxis(space, field)];
    const along = partAlong(axis, field);
    // The slope by m is byLength m + byAlong axis.
    const [values, byTotal, byLength, byAlong] = Array.from({ length: 4 }, () => new Float64Array(total.length));
    for (let i = 0; i < total.length; i++) {
      const width = (SIGN_WIDTH * total[i]) ** 2 + LEAST_MAGNETISATION ** 2;
      const whole = x[i] * x[i] + y[i] * y[i] + z[i] * z[i] + width;
      const part = along[i] * along[i] + width;
      const ratio = Math.sqrt(whole / part);
      values[i] = along[i] * ratio;
      byTotal[i] = values[i] * SIGN_WIDTH ** 2 * total[i] * (1 / whole - 1 / part);
      byLength[i] = values[i] / whole;
      byAlong[i] = (ratio * width) / part;
    }
    return {
      values,
      addSlopes(byValues, slopes) {
        const [ofLength, ofAlong] = [pointwise(byValues, byLength), pointwise(byValues, byAlong)];
        const byAxis = integrals(space, field, [ofAlong]);
        const turn = response(triple((i) => byAxis[i]));
        addScaled(ofAlong, 1, partAlong(turn, field));
        addProduct(slopes[0], 1, byValues, byTotal);
        for (const i of AXES) {
          addProduct(slopes[1 + i], 1, ofLength, field[i]);
          addScaled(slopes[1 + i], axis[i], ofAlong);
          addScaled(slopes[1 + i], turn[i], along);
        }
      },
    };
  };
