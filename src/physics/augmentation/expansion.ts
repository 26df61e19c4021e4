// The work at an atom's points for functions that are sums of f_LM(r) R_LM. A table has a row for each harmonic and a
// column for each radius, from one step below zero to three beyond the last, and is read by cubic interpolation. The
// points between two radii read the same four columns, so each such layer takes one matrix product for all the tables.

import { multiplyInto } from "../../linalg/dense.js";
import { columnRange, zeros, type Matrix } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import type { Neighbourhood } from "../../space/space.js";
import { fillHarmonics, momentumOf } from "./sphere.js";

/** How many more columns a table has than the function has radii. */
export const PADDING = 4;

const [harmonicStorage, nodeStorage] = [createScratch(), createScratch()];
let order = new Int32Array(0);

/** Sorts the points by layer into `order`, and returns where each layer ends there. */
function sortByLayer(distances: Float64Array, perStep: number, layers: number): Int32Array {
  if (order.length < distances.length) order = new Int32Array(2 * distances.length);
  const ends = new Int32Array(layers + 1);
  for (let point = 0; point < distances.length; point++) ends[((distances[point] * perStep) | 0) + 1]++;
  for (let layer = 1; layer < layers; layer++) ends[layer] += ends[layer - 1];
  for (let point = 0; point < distances.length; point++) order[ends[(distances[point] * perStep) | 0]++] = point;
  return ends.subarray(0, layers);
}

/** The tables' columns take turns, so that the four radii of a layer are one block for them all. */
function interleaved(tables: readonly Matrix[]): Matrix {
  const [{ rows, columns }, count] = [tables[0], tables.length];
  const whole = zeros(rows, columns * count);
  tables.forEach(({ data }, own) => {
    for (let j = 0; j < columns; j++)
      for (let i = 0; i < rows; i++) whole.data[(j * count + own) * rows + i] = data[j * rows + i];
  });
  return whole;
}

/**
 * Visits each layer, with its points' place in `order`, their harmonics, the layer's block of the interleaved tables, and
 * room for a value of each of that block's columns at each point.
 */
function eachLayer(
  whole: Matrix,
  count: number,
  step: number,
  { offsets: [x, y, z], distances }: Neighbourhood,
  visit: (first: number, harmonics: Matrix, block: Matrix, nodes: Matrix) => void,
): void {
  const [{ rows }, highest] = [whole, momentumOf(whole.rows - 1)];
  const ends = sortByLayer(distances, 1 / step, whole.columns / count - 3);
  for (let layer = 0, first = 0; layer < ends.length; first = ends[layer++]) {
    const size = ends[layer] - first;
    if (size === 0) continue;
    const harmonics = harmonicStorage(rows, size, false);
    for (let j = 0; j < size; j++) {
      const point = order[first + j];
      fillHarmonics(harmonics.data, highest, x[point], y[point], z[point], j * rows);
    }
    visit(
      first,
      harmonics,
      columnRange(whole, layer * count, (layer + 4) * count),
      nodeStorage(4 * count, size, false),
    );
  }
}

/** Writes a column of `out` for each table: its function at the points or, if `asSlope`, the sum of R_LM times the slope of f_LM. */
export function sampleExpansions(
  tables: readonly Matrix[],
  step: number,
  near: Neighbourhood,
  out: Matrix,
  asSlope = false,
): Matrix {
  const [count, perStep, { distances }, { data: values }] = [tables.length, 1 / step, near, out];
  eachLayer(interleaved(tables), count, step, near, (first, harmonics, block, nodes) => {
    multiplyInto(nodes, block, "transpose", harmonics, "plain");
    const { columns, data } = nodes;
    for (let j = 0; j < columns; j++) {
      const point = order[first + j];
      const place = distances[point] * perStep;
      const t = place - (place | 0);
      for (let own = 0, at = 4 * count * j; own < count; own++, at++) {
        const a = data[at];
        const b = data[at + count];
        const c = data[at + 2 * count];
        const cubic = (data[at + 3 * count] - a) * (1 / 6) + (b - c) * 0.5;
        const square = (a + c) * 0.5 - b;
        const linear = c - b - square - cubic;
        values[own * distances.length + point] = asSlope
          ? (linear + t * (2 * square + 3 * t * cubic)) * perStep
          : b + t * (linear + t * (square + t * cubic));
      }
    }
  });
  return out;
}

/** The adjoint. For each field, a table of this shape: what each entry would add to the sum of field * function. */
export function weighExpansions(
  [rows, radii]: readonly [number, number],
  step: number,
  near: Neighbourhood,
  fields: readonly Float64Array[],
): Matrix[] {
  const [count, perStep, { indices, distances }] = [fields.length, 1 / step, near];
  const whole = zeros(rows, radii * count);
  eachLayer(whole, count, step, near, (first, harmonics, block, nodes) => {
    const { columns, data } = nodes;
    for (let j = 0; j < columns; j++) {
      const point = order[first + j];
      const place = distances[point] * perStep;
      const t = place - (place | 0);
      for (let own = 0, at = 4 * count * j; own < count; own++, at++) {
        const value = fields[own][indices[point]];
        const outer = value * t * (t - 1) * (1 / 6);
        const inner = value * (t + 1) * (t - 2) * 0.5;
        data[at] = outer * (2 - t);
        data[at + count] = inner * (t - 1);
        data[at + 2 * count] = -inner * t;
        data[at + 3 * count] = outer * (t + 1);
      }
    }
    multiplyInto(block, harmonics, "plain", nodes, "transpose", 1, 1);
  });
  return fields.map((_, own) => {
    const table = zeros(rows, radii);
    for (let j = 0; j < radii; j++)
      for (let i = 0; i < rows; i++) table.data[j * rows + i] = whole.data[(j * count + own) * rows + i];
    return table;
  });
}
