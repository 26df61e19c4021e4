// Products of three axes' modes. They are orthonormal and diagonalise the Laplacian, in skew cells too, because the
// skew axes are uniform and periodic.

import { dot, dual, determinant, matrix3, product, transpose, triple } from "../linalg/vector3.js";
import type { Matrix3, Triple } from "../linalg/vector3.js";
import { ALONE, type Communicator } from "../parallel/communicator.js";
import { mirrors, selectModes, type AxisModes } from "./axis-modes.js";
import { hartleyPlacement, plainPlacement } from "./placement.js";
import { splitProduct } from "./planes.js";
import { roughTensorProduct, tensorProduct, type TensorProduct } from "./tensor-product.js";

export interface ModeSet {
  readonly complex: boolean;
  /** Each mode's eigenvalue of minus the Laplacian. Axis 2's modes run fastest. */
  readonly squares: Float64Array;
  toPoints(coefficients: Float64Array): Float64Array;
  fromPoints(values: Float64Array, coefficients: Float64Array): void;
  /** fromPoints(factors * toPoints(input)), in single precision. */
  roughProduct(input: Float64Array, factors: Float32Array, output: Float64Array): void;
  /** The sum over the modes of weight * mean of (wave vector (x) wave vector), Cartesian. */
  waveTensor(weights: Float64Array): Matrix3;
}

/** Which modes to keep: those with a wavenumber up to `cutoff` in `cell`. */
export interface Truncation {
  readonly cell: Matrix3;
  readonly cutoff: number;
}

function fillLine(
  out: Float64Array,
  start: number,
  { means, squares }: AxisModes,
  base: number,
  skew: number,
  scale: number,
): void {
  for (let k = 0; k < means.length; k++) out[start + k] = base + skew * means[k] + scale * squares[k];
}

/** The eigenvalues of minus the Laplacian over the whole box of modes. */
function boxSquares([x, y, z]: Triple<AxisModes>, cell: Matrix3): Float64Array {
  const duals = dual(cell);
  const [xx, xy, xz, , yy, yz, , , zz] = Float64Array.from(matrix3((i, j) => dot(duals[i], duals[j])).flat());
  const squares = new Float64Array(x.means.length * y.means.length * z.means.length);
  for (let j = 0; j < y.means.length; j++) {
    for (let i = 0; i < x.means.length; i++) {
      const lateral = xx * x.squares[i] + yy * y.squares[j] + 2 * xy * x.means[i] * y.means[j];
      const skew = 2 * (xz * x.means[i] + yz * y.means[j]);
      fillLine(squares, (j * x.means.length + i) * z.means.length, z, lateral, skew, zz);
    }
  }
  return squares;
}

function placesUpTo(squares: Float64Array, limit: number): Int32Array {
  const places = new Int32Array(squares.length);
  let count = 0;
  for (let place = 0; place < squares.length; place++) if (squares[place] <= limit) places[count++] = place;
  return places.subarray(0, count);
}

function waveTensor([x, y, z]: Triple<AxisModes>, cell: Matrix3, places: Int32Array, weights: Float64Array): Matrix3 {
  let [xx, yy, zz, xy, xz, yz] = [0, 0, 0, 0, 0, 0];
  for (let mode = 0; mode < places.length; mode++) {
    const line = Math.floor(places[mode] / z.means.length);
    const i = line % x.means.length;
    const j = Math.floor(line / x.means.length);
    const k = places[mode] % z.means.length;
    xx += weights[mode] * x.squares[i];
    yy += weights[mode] * y.squares[j];
    zz += weights[mode] * z.squares[k];
    xy += weights[mode] * x.means[i] * y.means[j];
    xz += weights[mode] * x.means[i] * z.means[k];
    yz += weights[mode] * y.means[j] * z.means[k];
  }
  // prettier-ignore
  const alongAxes: Matrix3 = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
  return product(transpose(dual(cell)), product(alongAxes, dual(cell)));
}

function multiplySingles(values: Float32Array, factors: Float32Array): void {
  if (values.length === factors.length) for (let i = 0; i < factors.length; i++) values[i] *= factors[i];
  else {
    for (let i = 0; i < factors.length; i++) {
      values[2 * i] *= factors[i];
      values[2 * i + 1] *= factors[i];
    }
  }
}

/** Deals out an axis's modes in turn, keeping each with its mirror. */
function dealModes(axis: AxisModes, ranks: number): number[][] {
  const mirror = mirrors(axis);
  const pairs = [...mirror.keys()]
    .filter((mode) => mode <= mirror[mode])
    .sort((a, b) => axis.squares[a] - axis.squares[b]);
  return Array.from({ length: ranks }, (_, rank) =>
    [...new Set(pairs.filter((_, turn) => turn % ranks === rank).flatMap((mode) => [mode, mirror[mode]]))].sort(
      (a, b) => a - b,
    ),
  );
}

/** With a partition, the modes must be real, and each rank holds only some of them. */
export function modeSet(
  whole: Triple<AxisModes>,
  cell: Matrix3,
  truncation: Truncation = { cell, cutoff: Infinity },
  partition: Communicator = ALONE,
): ModeSet {
  const owners = partition.size > 1 ? dealModes(whole[1], partition.size) : undefined;
  const axes: Triple<AxisModes> = owners ? [whole[0], selectModes(whole[1], owners[partition.rank]), whole[2]] : whole;
  const complex = axes.some((axis) => axis.values.complex);
  const allSquares = boxSquares(axes, cell);
  const isStrained = cell.join() !== truncation.cell.join();
  const places = placesUpTo(isStrained ? boxSquares(axes, truncation.cell) : allSquares, truncation.cutoff ** 2);
  const isWhole = places.length === allSquares.length;
  const squares = isWhole ? allSquares : new Float64Array(places.length);
  if (!isWhole) for (let mode = 0; mode < places.length; mode++) squares[mode] = allSquares[places[mode]];

  const mixed = !complex && whole.filter((axis) => axis.means.some((mean) => mean !== 0)).length > 1;
  const placement = mixed
    ? hartleyPlacement(
        places,
        triple((axis) => mirrors(axes[axis])),
      )
    : plainPlacement(places, complex);
  // The axes' modes are normalised in their own coordinates; the first takes the cell's volume.
  const scale = 1 / Math.sqrt(Math.abs(determinant(cell)));
  const [x, y, z] = whole.map((axis) => axis.values);
  const factors = [{ ...x, data: x.data.map((value) => scale * value) }, y, z] as const;
  const transform = owners ? splitProduct(factors, owners, partition) : tensorProduct(factors);
  let rough: TensorProduct<Float32Array> | undefined;
  return {
    complex,
    squares,
    toPoints(coefficients) {
      if (isWhole && !mixed) return transform.toGrid(coefficients);
      const box = transform.box().fill(0);
      placement.scatter(coefficients, box);
      return transform.toGrid(box);
    },
    fromPoints(values, coefficients) {
      if (isWhole && !mixed) coefficients.set(transform.toBox(values));
      else placement.gather(transform.toBox(values), coefficients);
    },
    roughProduct(input, field, output) {
      rough ??= roughTensorProduct(factors);
      const box = rough.box().fill(0);
      placement.scatter(input, box);
      const values = rough.toGrid(box);
      multiplySingles(values, field);
      placement.gather(rough.toBox(values), output);
    },
    waveTensor: (weights) => waveTensor(axes, cell, places, weights),
  };
}
