// Functions that are even or odd across the middle of open axes. Each such mirror halves their modes, and the points
// at which they need be known.

import { rowRange, type Matrix } from "../../linalg/matrix.js";
import { AXES, dot, transform, triple, type Triple, type Vector3 } from "../../linalg/vector3.js";
import { multiplyBy } from "../../linalg/vectors.js";
import type { SymmetryOperation } from "../../structure/symmetry.js";
import { selectModes, type AxisModes } from "./axis-modes.js";
import type { TensorGrid } from "./grid.js";
import type { Halving } from "../space.js";
import type { Symmetriser } from "./symmetriser.js";

/** Sets of axes are the bits of a number. */
const has = (axes: number, axis: number): boolean => ((axes >> axis) & 1) === 1;

export const bitsOf = (axes: readonly number[]): number => axes.reduce((bits, axis) => bits | (1 << axis), 0);

/** Each choice of the mirrored axes along which to be odd, none first. */
export const parityChoices = (mirrored: number): number[] =>
  [...Array(8).keys()].filter((odd) => (odd & ~mirrored) === 0);

/** For each point, the one that stands for it, and the axes across which it lies from there. */
function foldPoints([nx, ny, nz]: Vector3, [mx, my, mz]: Vector3): [places: Int32Array, crossed: Uint8Array] {
  const [places, crossed] = [new Int32Array(nx * ny * nz), new Uint8Array(nx * ny * nz)];
  for (let k = 0, point = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const line = mx * ((j < my ? j : ny - 1 - j) + my * (k < mz ? k : nz - 1 - k));
      const bits = (j < my ? 0 : 2) | (k < mz ? 0 : 4);
      for (let i = 0; i < nx; i++, point++) {
        places[point] = line + (i < mx ? i : nx - 1 - i);
        crossed[point] = i < mx ? bits : bits | 1;
      }
    }
  }
  return [places, crossed];
}

function sumImages(places: Int32Array, field: Float64Array, sums: Float64Array): Float64Array {
  if (field.length === places.length) for (let i = 0; i < places.length; i++) sums[places[i]] += field[i];
  else for (let i = 0; i < field.length; i++) sums[2 * places[i >> 1] + (i & 1)] += field[i];
  return sums;
}

function keepLines([nx, ny]: Vector3, [mx, my, mz]: Vector3, field: Float64Array): Float64Array {
  const kept = new Float64Array(mx * my * mz);
  for (let line = 0; line < my * mz; line++) {
    const start = nx * ((line % my) + ny * Math.floor(line / my));
    kept.set(field.subarray(start, start + mx), mx * line);
  }
  return kept;
}

/** Mirrors each line, then copies the lines of each plane, and then the planes. */
function unfoldLines([nx, ny, nz]: Vector3, [mx, my, mz]: Vector3, kept: Float64Array): Float64Array {
  const field = new Float64Array(nx * ny * nz);
  const copyBack = (start: number, count: number, half: number, length: number): void => {
    for (let i = half; i < count; i++)
      field.copyWithin(start + i * length, start + (count - 1 - i) * length, start + (count - i) * length);
  };
  for (let k = 0, from = 0; k < mz; k++) {
    for (let j = 0; j < my; j++, from += mx) {
      const start = nx * (j + ny * k);
      for (let i = 0; i < nx; i++) field[start + i] = kept[from + (i < mx ? i : nx - 1 - i)];
    }
    copyBack(nx * ny * k, ny, my, nx);
  }
  copyBack(0, nz, mz, nx * ny);
  return field;
}

function halve(counts: Vector3, mirrored: number): (odd: number) => Halving {
  const kept = triple((axis) => (has(mirrored, axis) ? Math.ceil(counts[axis] / 2) : counts[axis]));
  const [places, crossed] = foldPoints(counts, kept);
  const count = kept[0] * kept[1] * kept[2];
  const fold = (field: Float64Array): Float64Array =>
    sumImages(places, field, new Float64Array((count * field.length) / places.length));
  const known = new WeakMap<Float64Array, Float64Array>();
  return (odd) => ({
    count,
    places,
    // Bit n of 0x96 is the parity of the bits of n.
    isNegated: (point) => ((0x96 >> (crossed[point] & odd)) & 1) === 1,
    keep: (field) => keepLines(counts, kept, field),
    unfold: (values) => unfoldLines(counts, kept, values),
    fold,
    folded(field) {
      const sums = known.get(field) ?? fold(field);
      known.set(field, sums);
      return sums;
    },
  });
}

const halvings = new WeakMap<TensorGrid, ReturnType<typeof halve>[]>();

/** The first half of each mirrored axis stands for the whole. */
export function halvingOf(grid: TensorGrid, mirrored: number, odd = 0): Halving {
  const known = halvings.get(grid) ?? [];
  halvings.set(grid, known);
  return (known[mirrored] ??= halve(grid.counts, mirrored))(odd);
}

/** For the group of the grid's own mirrors: the mean of a field over its images. */
export function mirrorSymmetriser(grid: TensorGrid, operations: readonly SymmetryOperation[]): Symmetriser {
  const isFlipped = (row: Vector3): boolean =>
    operations.some(({ rotation }) => dot(row, transform(rotation, row)) < 0);
  const mirrored = bitsOf(AXES.filter((axis) => isFlipped(grid.cell[axis])));
  if (mirrored === 0) return (field) => field;
  const { fold, unfold } = halvingOf(grid, mirrored);
  const shares = fold(new Float64Array(grid.weights.length).fill(1)).map((images) => 1 / images);
  return (field) => unfold(multiplyBy(fold(field), shares));
}

/** For each mode of each axis, that axis's bit if the mode is odd. */
const oddBits = (axes: Triple<AxisModes>, mirrored: number): Triple<Uint8Array> =>
  triple((axis) => {
    const { parities, squares } = axes[axis];
    return Uint8Array.from(squares, (_, mode) => (has(mirrored, axis) && parities?.[mode] === -1 ? 1 << axis : 0));
  });

/** The modes of one parity, at the points that are kept. */
export function sectorAxes(axes: Triple<AxisModes>, mirrored: number, odd: number): Triple<AxisModes> {
  const bits = oddBits(axes, mirrored);
  return triple((axis) => {
    if (!has(mirrored, axis)) return axes[axis];
    const kept = [...bits[axis].keys()].filter((mode) => bits[axis][mode] === (odd & (1 << axis)));
    const modes = selectModes(axes[axis], kept);
    const [{ values, slopes }, half] = [modes, Math.ceil(modes.values.rows / 2)];
    // Only a periodic axis's factor is ever other than a matrix.
    return {
      ...modes,
      values: rowRange(values as Matrix, 0, half),
      slopes: slopes && (() => rowRange(slopes(), 0, half)),
    };
  });
}

/** For each choice of odd axes, which of the modes at `places` in the box of `axes` have it. */
export function sectorRows(axes: Triple<AxisModes>, places: Int32Array, mirrored: number): Int32Array[] {
  const [x, y, z] = oddBits(axes, mirrored);
  const rows = Array.from({ length: 8 }, (): number[] => []);
  for (let row = 0; row < places.length; row++) {
    const line = (places[row] / z.length) | 0;
    const j = (line / x.length) | 0;
    rows[x[line - j * x.length] | y[j] | z[places[row] - line * z.length]].push(row);
  }
  return rows.map((own) => new Int32Array(own));
}
