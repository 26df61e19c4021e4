// The points of a tensor grid within a sphere, found line by line.

import { dot, dual, norm, triple, type Vector3 } from "../linalg/vector3.js";
import type { Neighbourhood } from "./space.js";
import type { TensorGrid } from "./tensor-grid.js";

/** One axis's points near a place: their indices, offsets in its coordinate, and periods counted from `firstPeriod`. */
interface Stretch {
  readonly indices: number[];
  readonly offsets: number[];
  readonly periods: number[];
  readonly firstPeriod: number;
  /** Of periods. */
  readonly count: number;
}

function stretchNear(grid: TensorGrid, axis: number, centre: Vector3, radius: number): Stretch {
  const direction = dual(grid.cell)[axis];
  const [middle, reach] = [dot(direction, centre), radius * norm(direction)];
  const points = grid.rules[axis].points.subarray(axis === 2 ? grid.firstPlane : 0);
  const [firstPeriod, lastPeriod] = grid.mesh.axes[axis].grading
    ? [0, 0]
    : [middle - reach, middle + reach].map(Math.floor);
  const stretch: Stretch = { indices: [], offsets: [], periods: [], firstPeriod, count: lastPeriod - firstPeriod + 1 };
  for (let period = firstPeriod; period <= lastPeriod; period++) {
    for (let i = 0; i < grid.counts[axis]; i++) {
      if (Math.abs(points[i] + period - middle) > reach) continue;
      stretch.indices.push(i);
      stretch.offsets.push(points[i] + period - middle);
      stretch.periods.push(period - firstPeriod);
    }
  }
  return stretch;
}

let integers = [new Int32Array(0)];
let reals = [new Float64Array(0)];

/** Fills the storage, and returns how many points there are. */
function collect(grid: TensorGrid, a: Stretch, b: Stretch, c: Stretch, radius: number): number {
  const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = grid.cell;
  const [[indices, images], [xs, ys, zs, distances]] = [integers, reals];
  const [along, steps, periods] = [
    Float64Array.from(a.offsets),
    Int32Array.from(a.indices),
    Int32Array.from(a.periods),
  ];
  const square = ax * ax + ay * ay + az * az;
  let count = 0;
  for (let k = 0; k < c.indices.length; k++) {
    for (let j = 0; j < b.indices.length; j++) {
      const x = b.offsets[j] * bx + c.offsets[k] * cx;
      const y = b.offsets[j] * by + c.offsets[k] * cy;
      const z = b.offsets[j] * bz + c.offsets[k] * cz;
      // Where the line passes nearest to the centre, and how near.
      const nearest = -(x * ax + y * ay + z * az) / square;
      const miss = Math.max(x * x + y * y + z * z - nearest * nearest * square, 0);
      if (miss > radius * radius) continue;
      const half = Math.sqrt((radius * radius - miss) / square);
      const line = grid.counts[0] * (b.indices[j] + grid.counts[1] * c.indices[k]);
      const image = a.count * (b.periods[j] + b.count * c.periods[k]);
      let i = 0;
      while (i < along.length && along[i] < nearest - half) i++;
      for (; i < along.length && along[i] <= nearest + half; i++, count++) {
        const offset = along[i];
        indices[count] = line + steps[i];
        images[count] = image + periods[i];
        xs[count] = x + offset * ax;
        ys[count] = y + offset * ay;
        zs[count] = z + offset * az;
        distances[count] = Math.sqrt(miss + square * (offset - nearest) * (offset - nearest));
      }
    }
  }
  return count;
}

export function pointsNear(grid: TensorGrid, centre: Vector3, radius: number): Neighbourhood {
  const [a, b, c] = triple((axis) => stretchNear(grid, axis, centre, radius));
  const most = a.indices.length * b.indices.length * c.indices.length;
  if (most >= integers[0].length) {
    integers = Array.from({ length: 2 }, () => new Int32Array(2 * most + 1));
    reals = Array.from({ length: 4 }, () => new Float64Array(2 * most + 1));
  }
  const count = collect(grid, a, b, c, radius);
  const [indices, images] = integers.map((values) => values.subarray(0, count));
  const [xs, ys, zs, distances] = reals.map((values) => values.subarray(0, count));
  const shifts = Array.from({ length: a.count * b.count * c.count }, (_, image): Vector3 => [
    a.firstPeriod + (image % a.count),
    b.firstPeriod + (Math.floor(image / a.count) % b.count),
    c.firstPeriod + Math.floor(image / (a.count * b.count)),
  ]);
  return { indices, offsets: [xs, ys, zs], distances, images, shifts };
}
