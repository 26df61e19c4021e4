// Fields on a tensor grid as people look at them: on an even grid, averaged over planes, or as a moment.

import { fromEntries, zeros, type Matrix } from "../linalg/matrix.js";
import { combine, dot, dual, scale, triple, AXES, type Vector3 } from "../linalg/vector3.js";
import { tabulate } from "../linalg/vectors.js";
import type { EvenGrid } from "./space.js";
import type { TensorGrid } from "./tensor-grid.js";
import { alongAxis } from "./tensor-product.js";

/** How far an even grid reaches beyond the atoms, and the most points it has along an open axis. */
const [MARGIN, MOST_POINTS] = [8, 200];
const STENCIL = 6;

/** Lagrange interpolation from the nearest of `points` to each of `places`. */
function interpolation(points: Float64Array, places: Float64Array): Matrix {
  const matrix = zeros(places.length, points.length);
  const width = Math.min(STENCIL, points.length);
  places.forEach((place, row) => {
    const below = points.findLastIndex((point) => point <= place);
    const first = Math.min(Math.max(below + 1 - (width >> 1), 0), points.length - width);
    const nodes = points.subarray(first, first + width);
    nodes.forEach((node, i) => {
      const share = nodes.reduce(
        (total, other, j) => (i === j ? total : (total * (place - other)) / (node - other)),
        1,
      );
      matrix.data[(first + i) * places.length + row] = share;
    });
  });
  return matrix;
}

/** Of a whole field. Periodic axes are even already; open ones are resampled around the atoms. */
export function onEvenGrid(grid: TensorGrid, positions: readonly Vector3[], field: Float64Array): EvenGrid {
  const places = triple((axis) => {
    const { points, weights } = grid.rules[axis];
    if (!grid.mesh.axes[axis].grading) return points;
    const heights = positions.map((position) => dot(dual(grid.cell)[axis], position)).sort((a, b) => a - b);
    const lower = Math.max(heights[0] - MARGIN, points[0]);
    const upper = Math.min(heights[heights.length - 1] + MARGIN, points[points.length - 1]);
    const count = Math.min(
      Math.ceil((upper - lower) / (1.5 * Math.min(...weights))),
      Math.max(MOST_POINTS, points.length),
    );
    return tabulate(count, (i) => lower + ((upper - lower) * i) / (count - 1));
  });
  let values = field;
  for (const axis of AXES.filter((open) => grid.mesh.axes[open].grading)) {
    const counts = triple((other) => (other < axis ? places[other].length : grid.mesh.axes[other].points));
    values = alongAxis(interpolation(grid.rules[axis].points, places[axis]), axis, counts, values);
  }
  return {
    origin: combine(
      triple((axis) => places[axis][0]),
      grid.cell,
    ),
    steps: triple((axis) => scale(grid.cell[axis], places[axis][1] - places[axis][0])),
    counts: triple((axis) => places[axis].length),
    values,
  };
}

/** The field's mean over each plane of constant last coordinate. */
export function planeAverage({ counts }: TensorGrid, field: Float64Array): Float64Array {
  const area = counts[0] * counts[1];
  return alongAxis(
    fromEntries(1, area, () => 1 / area),
    0,
    [area, 1, counts[2]],
    field,
  );
}

/** The integral of position * field. */
export function firstMoment({ cell, counts, rules, weights }: TensorGrid, field: Float64Array): Vector3 {
  const strides = [1, counts[0], counts[0] * counts[1]];
  const moments = triple((axis) => {
    const { points } = rules[axis];
    let total = 0;
    for (let i = 0; i < field.length; i++) {
      total += weights[i] * field[i] * points[Math.floor(i / strides[axis]) % counts[axis]];
    }
    return total;
  });
  return combine(moments, cell);
}
