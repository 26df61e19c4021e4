// The quadrature points of a tensor mesh: their weights, and derivatives of fields on them.

import { multiply, multiplyInto } from "../../linalg/dense.js";
import { fromEntries, view, type Matrix } from "../../linalg/matrix.js";
import { AXES, determinant, dot, dual, triple } from "../../linalg/vector3.js";
import type { Matrix3, Triple, Vector3 } from "../../linalg/vector3.js";
import { addScaled, sum, tabulate } from "../../linalg/vectors.js";
import { gradedRule } from "../../mesh/tensor/grading.js";
import { periodicRule, type Rule } from "../../mesh/quadrature.js";
import type { MeshAxis, TensorMesh } from "../../mesh/tensor/mesh.js";
import { ALONE, type Communicator } from "../../parallel/communicator.js";
import { ownRange } from "../../parallel/ranges.js";
import { blochMoments } from "./axis-modes.js";
import { isLong, isLongPeriod, type Factor } from "./long-axis.js";
import { acrossPlanes } from "./planes.js";
import type { Space } from "../space.js";
import { alongAxis } from "./product.js";

/** Fields are represented by splines of this degree, with one element for each point. */
export const FIELD_DEGREE = 9;

export interface TensorGrid {
  readonly mesh: TensorMesh;
  /** The axes' present directions, which a strain may have moved from the mesh's own. */
  readonly cell: Matrix3;
  readonly rules: Triple<Rule>;
  /** Mirrored axes of which it has the first half alone, with the weights of both. Its fields are even across them. */
  readonly halved: readonly number[];
  /** The ranks that share out the planes. The rest describes this rank's own. */
  readonly partition: Communicator;
  readonly firstPlane: number;
  readonly counts: Triple<number>;
  readonly weights: Float64Array;
}

export const ruleOf = ({ grading, points }: MeshAxis): Rule =>
  grading ? gradedRule(grading, points) : periodicRule(points);

/** The middle point, if there is one, is its own image. */
function firstHalf({ points, weights }: Rule): Rule {
  const count = Math.ceil(points.length / 2);
  return {
    points: points.slice(0, count),
    weights: tabulate(count, (i) => (2 * i + 1 === points.length ? 1 : 2) * weights[i]),
  };
}

export function tensorGrid(
  mesh: TensorMesh,
  cell: Matrix3,
  partition: Communicator = ALONE,
  halved: readonly number[] = [],
): TensorGrid {
  const rules = triple((axis) =>
    halved.includes(axis) ? firstHalf(ruleOf(mesh.axes[axis])) : ruleOf(mesh.axes[axis]),
  );
  const [firstPlane, end] = ownRange(rules[2].points.length, partition);
  const [x, y, z] = [rules[0].weights, rules[1].weights, rules[2].weights.subarray(firstPlane, end)];
  const volume = Math.abs(determinant(cell));
  const weights = new Float64Array(x.length * y.length * z.length);
  const plane = multiply(view(x, x.length, 1), view(y, 1, y.length));
  multiplyInto(
    view(weights, plane.data.length, z.length),
    view(plane.data, plane.data.length, 1),
    "plain",
    view(z, 1, z.length),
    "plain",
    volume,
  );
  return { mesh, cell, rules, halved, partition, firstPlane, counts: [x.length, y.length, z.length], weights };
}

export function heights({ cell, rules, counts, weights, firstPlane }: TensorGrid, direction: Vector3): Float64Array {
  const [x, y, z] = triple((axis) => rules[axis].points.map((point) => point * dot(cell[axis], direction)));
  return tabulate(weights.length, (i) => {
    const line = Math.floor(i / counts[0]);
    return x[i % counts[0]] + y[line % counts[1]] + z[firstPlane + Math.floor(line / counts[1])];
  });
}

export function planeWave({ rules, weights, firstPlane }: TensorGrid, kpoint: Vector3): Float64Array {
  const [x, y, z] = triple((axis) => rules[axis].points.map((point) => 2 * Math.PI * kpoint[axis] * point));
  const [cosines, sines] = [x.map(Math.cos), x.map(Math.sin)];
  const wave = new Float64Array(2 * weights.length);
  for (let line = 0, entry = 0; entry < wave.length; line++) {
    const angle = y[line % y.length] + z[firstPlane + Math.floor(line / y.length)];
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    for (let i = 0; i < x.length; i++) {
      wave[entry++] = cosine * cosines[i] - sine * sines[i];
      wave[entry++] = sine * cosines[i] + cosine * sines[i];
    }
  }
  return wave;
}

/**
 * The Galerkin derivative of the field splines. An open axis wraps round in s too, since fields vanish at its ends. The
 * matrix is antisymmetric under the weights, which makes the divergence the gradient's exact adjoint. It comes as
 * factors to apply in turn.
 */
function derivativeFactors({ weights }: Rule, isPeriodic: boolean): Factor[] {
  const count = weights.length;
  const moments = blochMoments(FIELD_DEGREE);
  const angles = tabulate(count, (mode) => (2 * Math.PI * mode) / count);
  const means = angles.map((angle) => moments(angle)[1]);
  if (isPeriodic && isLongPeriod(count)) {
    // The slope of cas(x) is cas(-x).
    const splines = Array.from(weights, (_, first) => ({ first, values: Float64Array.of(1) }));
    const shape = { rows: count, columns: count, complex: false, period: count, splines } as const;
    return [
      { ...shape, frequencies: tabulate(count, (mode) => mode), scales: tabulate(count, () => 1) },
      { ...shape, frequencies: tabulate(count, (mode) => -mode), scales: means },
    ];
  }
  const stencil = tabulate(
    count,
    (step) => sum(means.map((mean, mode) => mean * Math.sin(angles[mode] * step))) / count,
  );
  return [fromEntries(count, count, (i, j) => stencil[(j - i + count) % count] / weights[i])];
}

/** The derivative on the first half of a mirrored axis, of a field that is even (1) or odd (-1). */
function halvedDerivative(axis: MeshAxis, parity: number): Matrix {
  const { rows, data } = derivativeFactors(ruleOf(axis), false)[0] as Matrix;
  const count = Math.ceil(rows / 2);
  const ofImage = (i: number, j: number): number => (2 * j + 1 === rows ? 0 : parity * data[i + rows * (rows - 1 - j)]);
  return fromEntries(count, count, (i, j) => data[i + rows * j] + ofImage(i, j));
}

/** A cosine under this is rounding. */
const RIGHT_ANGLE = 1e-14;

/** The factors of one derivative and then another. */
const inOne = (first: readonly Factor[], second: readonly Factor[]): Factor[] =>
  isLong(first[0]) || isLong(second[0]) ? [...first, ...second] : [multiply(second[0], first[0])];

export function gridDerivatives(grid: TensorGrid): Pick<Space, "gradient" | "divergence" | "laplacian"> {
  const { counts, partition, mesh, halved } = grid;
  const known: Factor[][] = [];
  const factorsOf = (axis: number, parity: number): Factor[] =>
    halved.includes(axis)
      ? (known[parity > 0 ? axis : axis + 3] ??= [halvedDerivative(mesh.axes[axis], parity)])
      : (known[axis] ??= derivativeFactors(grid.rules[axis], !mesh.axes[axis].grading));
  const derive = (axis: number, field: Float64Array, factors = factorsOf(axis, 1)): Float64Array =>
    factors.reduce(
      (values, factor) =>
        axis === 2 && partition.size > 1
          ? acrossPlanes(factor, counts[0] * counts[1], values, partition)
          : alongAxis(factor, axis, counts, values),
      field,
    );
  const duals = dual(grid.cell);
  const combine = (fields: Triple<Float64Array>, factor: (i: number) => number): Float64Array => {
    const total = new Float64Array(grid.weights.length);
    for (const i of AXES) if (factor(i) !== 0) addScaled(total, factor(i), fields[i]);
    return total;
  };
  return {
    gradient(field) {
      const slopes = triple((axis) => derive(axis, field));
      return triple((component) => combine(slopes, (axis) => duals[axis][component]));
    },
    divergence(flux) {
      const parts = triple((axis) =>
        derive(
          axis,
          combine(flux, (component) => duals[axis][component]),
          factorsOf(axis, -1),
        ),
      );
      return combine(parts, () => 1);
    },
    laplacian(field) {
      const total = new Float64Array(field.length);
      for (const a of AXES) {
        addScaled(total, dot(duals[a], duals[a]), derive(a, field, inOne(factorsOf(a, 1), factorsOf(a, -1))));
        for (const b of AXES.slice(0, a)) {
          const skew = dot(duals[a], duals[b]);
          if (Math.abs(skew) > RIGHT_ANGLE * dot(duals[a], duals[a]))
            addScaled(total, 2 * skew, derive(a, derive(b, field)));
        }
      }
      return total;
    },
  };
}
