// Spherical functions on a tensor grid by the compiled loops, which go straight along its lines and list no points.

import { layOut, simdWith } from "../../linalg/simd.js";
import { combine, dot, dual, matrix3, norm, product, transpose } from "../../linalg/vector3.js";
import type { Spheres, SphereOperators } from "../space.js";
import type { TensorGrid } from "./grid.js";
import { stretchesNear } from "./neighbours.js";

/** A field passes through the loops' memory in slabs of about this many points. */
const SLAB_POINTS = 1 << 20;

/**
 * Visits the part of each sphere in each slab of the field. It is spread into the field if there are `factors`, and
 * else weighed with it. Returns nine sums for each sphere, or undefined if the loops cannot be had.
 */
function visit(
  grid: TensorGrid,
  spheres: Spheres,
  field: Float64Array,
  factors?: readonly number[],
): Float64Array | undefined {
  const { cell, counts, rules, mesh } = grid;
  const strides = [8, 8 * counts[0], 8 * counts[0] * counts[1]];
  const planes = Math.min(Math.ceil((8 * SLAB_POINTS) / strides[2]), counts[2]);
  const tables = [...new Set(spheres.flatMap(({ table }) => table ?? []))];
  const widest = Math.max(0, ...tables.map(({ step, values }) => step * values.length));
  const mostNear = dual(cell).map(
    (row, axis) => rules[axis].points.length * (mesh.axes[axis].grading ? 1 : Math.ceil(2 * widest * norm(row)) + 2),
  );
  const sizes = [planes * strides[2], 72 * spheres.length, 32 * mostNear.reduce((a, b) => a + b)];
  const [fieldAt, sumsAt, stretchesAt, ...tablesAt] = layOut([
    ...sizes,
    ...tables.map(({ values }) => 40 * values.length),
  ]);
  const simd = simdWith(tablesAt[tables.length]);
  if (!simd) return undefined;
  const { loops, doubles, buffer } = simd;
  const integers = new Int32Array(buffer);
  simd.holder = undefined;
  tables.forEach(({ values }, i) => {
    doubles.set(values, tablesAt[i] / 8 + 4 * values.length);
    loops.fitCubics(tablesAt[i], tablesAt[i] + 32 * values.length, values.length);
  });
  const metrics = tables.map(({ step }) => cell.flatMap((a, i) => cell.slice(i).map((b) => dot(a, b) / step ** 2)));
  const sums = new Float64Array(buffer, sumsAt, 9 * spheres.length).fill(0);

  for (let first = 0; first < counts[2]; first += planes) {
    const slab = field.subarray((first * strides[2]) / 8, ((first + planes) * strides[2]) / 8);
    doubles.set(slab, fieldAt / 8);
    const near = stretchesNear(grid, first, Math.min(first + planes, counts[2]));
    spheres.forEach(({ position, table }, sphere) => {
      const stretches = table && near(position, table.step * (table.values.length - 1));
      if (!table || !stretches || stretches[2].length === 0) return;
      const ends = [stretchesAt, stretches[0].writePairs(doubles, integers, stretchesAt)];
      for (let axis = 1; axis < 3; axis++)
        ends.push(stretches[axis].write(doubles, integers, ends[axis], strides[axis]));
      const kind = tables.indexOf(table);
      loops.chooseSphere(fieldAt, tablesAt[kind], table.values.length - 1, ...metrics[kind]);
      loops.visitSphere(...ends, factors?.[sphere] ?? 1, factors ? 0 : sumsAt + 72 * sphere);
    });
    if (factors) slab.set(new Float64Array(buffer, fieldAt, slab.length));
  }
  return sums;
}

export const tensorSpheres = (grid: TensorGrid): SphereOperators => ({
  spread: (spheres, field, factors) => visit(grid, spheres, field, factors) !== undefined,

  weigh(spheres, field) {
    const sums = visit(grid, spheres, field);
    if (!sums) return undefined;
    const { cell } = grid;
    return spheres.map(({ table }, sphere) => {
      // The loops measure slopes and distances in steps, and offsets along the axes.
      const own = Array.from(sums.subarray(9 * sphere, 9 * sphere + 9), (sum) => sum / (table?.step ?? 1) ** 2);
      const second = matrix3((i, j) => own[3 + i + j + Math.min(i, j, 1)]);
      return {
        first: combine([own[0], own[1], own[2]], cell),
        second: product(transpose(cell), product(second, cell)),
      };
    });
  },
});
