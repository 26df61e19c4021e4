// The quadrature points of a tensor mesh: their weights, those near a place, and derivatives of fields on them.

import { fromEntries, type Matrix } from "../linalg/matrix.js";
import { AXES, determinant, dot, dual, norm, triple } from "../linalg/vector3.js";
import type { Matrix3, Triple, Vector3 } from "../linalg/vector3.js";
import { addScaled, sum, tabulate } from "../linalg/vectors.js";
import { gradedRule } from "../mesh/grading.js";
import { periodicRule, type Rule } from "../mesh/quadrature.js";
import type { TensorMesh } from "../mesh/tensor-mesh.js";
import { blochMoments } from "./axis-modes.js";
import type { Neighbourhood, Space } from "./space.js";
import { alongAxis } from "./tensor-product.js";

/** Fields are represented by splines of this degree, with one element for each point. */
export const FIELD_DEGREE = 9;

export interface TensorGrid {
  readonly mesh: TensorMesh;
  /** The axes' present directions, which a strain may have moved from the mesh's own. */
  readonly cell: Matrix3;
  readonly rules: Triple<Rule>;
  readonly counts: Triple<number>;
  readonly weights: Float64Array;
}

export function tensorGrid(mesh: TensorMesh, cell: Matrix3): TensorGrid {
  const rules = triple((axis) => {
    const { grading, points } = mesh.axes[axis];
    return grading ? gradedRule(grading, points) : periodicRule(points);
  });
  const [x, y, z] = rules.map((rule) => rule.weights);
  const volume = Math.abs(determinant(cell));
  const weights = new Float64Array(x.length * y.length * z.length);
  let point = 0;
  for (const wz of z) for (const wy of y) for (let i = 0; i < x.length; i++) weights[point++] = volume * x[i] * wy * wz;
  return { mesh, cell, rules, counts: [x.length, y.length, z.length], weights };
}

export function planeWave({ rules, weights }: TensorGrid, kpoint: Vector3): Float64Array {
  const [x, y, z] = triple((axis) => rules[axis].points.map((point) => 2 * Math.PI * kpoint[axis] * point));
  const [cosines, sines] = [x.map(Math.cos), x.map(Math.sin)];
  const wave = new Float64Array(2 * weights.length);
  for (let line = 0, entry = 0; entry < wave.length; line++) {
    const angle = y[line % y.length] + z[Math.floor(line / y.length)];
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    for (let i = 0; i < x.length; i++) {
      wave[entry++] = cosine * cosines[i] - sine * sines[i];
      wave[entry++] = sine * cosines[i] + cosine * sines[i];
    }
  }
  return wave;
}

/** One axis's points near a place: their indices, offsets in its coordinate, and periods counted from `firstPeriod`. */
function stretchNear({ mesh, cell, rules }: TensorGrid, axis: number, centre: Vector3, radius: number): Stretch {
  const direction = dual(cell)[axis];
  const [middle, reach] = [dot(direction, centre), radius * norm(direction)];
  const { points } = rules[axis];
  const [firstPeriod, lastPeriod] = mesh.axes[axis].grading ? [0, 0] : [middle - reach, middle + reach].map(Math.floor);
  const stretch: Stretch = { indices: [], offsets: [], periods: [], firstPeriod, count: lastPeriod - firstPeriod + 1 };
  for (let period = firstPeriod; period <= lastPeriod; period++) {
    for (let i = 0; i < points.length; i++) {
      if (Math.abs(points[i] + period - middle) > reach) continue;
      stretch.indices.push(i);
      stretch.offsets.push(points[i] + period - middle);
      stretch.periods.push(period - firstPeriod);
    }
  }
  return stretch;
}

interface Stretch {
  readonly indices: number[];
  readonly offsets: number[];
  readonly periods: number[];
  readonly firstPeriod: number;
  /** Of periods. */
  readonly count: number;
}

export function pointsNear(grid: TensorGrid, centre: Vector3, radius: number): Neighbourhood {
  const [a, b, c] = triple((axis) => stretchNear(grid, axis, centre, radius));
  const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = grid.cell;
  const most = a.indices.length * b.indices.length * c.indices.length;
  const [indices, images] = [new Int32Array(most), new Int32Array(most)];
  const [xs, ys, zs, distances] = Array.from({ length: 4 }, () => new Float64Array(most));
  let count = 0;
  for (let k = 0; k < c.indices.length; k++) {
    for (let j = 0; j < b.indices.length; j++) {
      const line = grid.counts[0] * (b.indices[j] + grid.counts[1] * c.indices[k]);
      const image = a.count * (b.periods[j] + b.count * c.periods[k]);
      const lineX = b.offsets[j] * bx + c.offsets[k] * cx;
      const lineY = b.offsets[j] * by + c.offsets[k] * cy;
      const lineZ = b.offsets[j] * bz + c.offsets[k] * cz;
      for (let i = 0; i < a.indices.length; i++) {
        const x = lineX + a.offsets[i] * ax;
        const y = lineY + a.offsets[i] * ay;
        const z = lineZ + a.offsets[i] * az;
        const square = x * x + y * y + z * z;
        if (square > radius * radius) continue;
        indices[count] = line + a.indices[i];
        images[count] = image + a.periods[i];
        xs[count] = x;
        ys[count] = y;
        zs[count] = z;
        distances[count++] = Math.sqrt(square);
      }
    }
  }
  const shifts = Array.from({ length: a.count * b.count * c.count }, (_, image): Vector3 => [
    a.firstPeriod + (image % a.count),
    b.firstPeriod + (Math.floor(image / a.count) % b.count),
    c.firstPeriod + Math.floor(image / (a.count * b.count)),
  ]);
  return {
    indices: indices.subarray(0, count),
    offsets: [xs.subarray(0, count), ys.subarray(0, count), zs.subarray(0, count)],
    distances: distances.subarray(0, count),
    images: images.subarray(0, count),
    shifts,
  };
}

/**
 * The Galerkin derivative of the field splines. An open axis wraps round in s too, since fields vanish at its ends. The
 * matrix is antisymmetric under the weights, which makes the divergence the gradient's exact adjoint.
 */
function derivativeMatrix({ weights }: Rule): Matrix {
  const count = weights.length;
  const moments = blochMoments(FIELD_DEGREE);
  const angles = tabulate(count, (mode) => (2 * Math.PI * mode) / count);
  const means = angles.map((angle) => moments(angle)[1]);
  const stencil = tabulate(
    count,
    (step) => sum(means.map((mean, mode) => mean * Math.sin(angles[mode] * step))) / count,
  );
  return fromEntries(count, count, (i, j) => stencil[(j - i + count) % count] / weights[i]);
}

export function gridDerivatives(grid: TensorGrid): Pick<Space, "gradient" | "divergence"> {
  let matrices: Matrix[] | undefined;
  const derive = (axis: number, field: Float64Array): Float64Array =>
    alongAxis((matrices ??= grid.rules.map(derivativeMatrix))[axis], axis, grid.counts, field);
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
        ),
      );
      return combine(parts, () => 1);
    },
  };
}
