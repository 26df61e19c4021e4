// Between two grids on the same axes, one with more points. A density goes up by trigonometric interpolation of each
// point's charge, which keeps the total, and a potential comes down by the adjoint. An open axis takes cosines in its
// even coordinate, since the potentials at its two ends may differ.

import { multiply, scaleColumns } from "../../linalg/dense.js";
import { adjointOf, columnRange, fromEntries, type Matrix } from "../../linalg/matrix.js";
import { erfc } from "../../linalg/special.js";
import { triple, type Triple } from "../../linalg/vector3.js";
import { pointwise, scaleInPlace } from "../../linalg/vectors.js";
import { gatherRanges } from "../../parallel/ranges.js";
import type { Resampling } from "../space.js";
import { ruleOf, type TensorGrid } from "./grid.js";
import { alongAxis } from "./product.js";

/** The middle and the width of the roll-off, over the coarse grid's Nyquist wavenumber. A sharp edge would ring for far. */
const [EDGE, WIDTH] = [0.78, 0.11];

/** The coarse axis's waves at some points: the even rule's orthogonal functions, with a mean square of 1. */
function wavesAt(places: Float64Array, count: number, isOpen: boolean): Matrix {
  return fromEntries(places.length, count, (i, mode) => {
    if (mode === 0) return 1;
    if (isOpen) return Math.SQRT2 * Math.cos((Math.PI * mode * (i + 0.5)) / places.length);
    const angle = 2 * Math.PI * Math.ceil(mode / 2) * places[i];
    return Math.SQRT2 * (mode % 2 === 1 ? Math.cos(angle) : Math.sin(angle));
  });
}

/** From the charges of the coarse points to those of the fine ones, each wave times `share` of its relative wavenumber. */
function interpolation(
  coarse: TensorGrid,
  fine: TensorGrid,
  axis: number,
  share: (wavenumber: number) => number,
): Matrix {
  const [from, to] = [coarse, fine].map(({ mesh }) => ruleOf(mesh.axes[axis]).points);
  if (from.length === to.length) return fromEntries(to.length, to.length, (i, j) => (i === j ? 1 : 0));
  const isOpen = coarse.mesh.axes[axis].grading !== undefined;
  // An even period's shortest wave has no partner, and is left out.
  const count = isOpen ? from.length : from.length - 1 + (from.length % 2);
  const waves = scaleColumns(wavesAt(to, count, isOpen), (mode) => share(mode / from.length) / to.length);
  return multiply(waves, wavesAt(from, count, isOpen), "plain", "transpose");
}

/** The same between the first halves of a mirrored axis, whose points also hold their images' charges. */
function halved({ rows, columns, data }: Matrix): Matrix {
  return fromEntries(Math.ceil(rows / 2), Math.ceil(columns / 2), (i, j) => {
    const mean = (data[i + rows * j] + data[i + rows * (columns - 1 - j)]) / 2;
    return 2 * i + 1 === rows ? mean : 2 * mean;
  });
}

/** Both grids are shared out among the same ranks, and all of them must call each function together. */
export function tensorResampling(coarse: TensorGrid, fine: TensorGrid): Resampling {
  const { partition } = fine;
  const [nx, ny, nz] = coarse.rules.map(({ points }) => points.length);
  /** They have a column for each of this rank's fine points. */
  const downward = (share: (wavenumber: number) => number): Triple<Matrix> =>
    triple((axis) => {
      const first = axis === 2 ? fine.firstPlane : 0;
      const whole = interpolation(coarse, fine, axis, share);
      return columnRange(
        adjointOf(fine.halved.includes(axis) ? halved(whole) : whole),
        first,
        first + fine.counts[axis],
      );
    });
  const [sharp, soft] = [downward(() => 1), downward((q) => (q > 0 ? erfc((q - EDGE) / WIDTH) / 2 : 1))];
  const upward = sharp.map(adjointOf);
  const overWeights = (values: Float64Array, { weights }: TensorGrid): Float64Array => {
    for (let i = 0; i < values.length; i++) values[i] /= weights[i];
    return values;
  };

  function down([x, y, z]: Triple<Matrix>, field: Float64Array): Float64Array {
    const planes = fine.counts[2];
    const narrow = alongAxis(y, 1, [nx, fine.counts[1], planes], alongAxis(x, 0, fine.counts, field));
    const whole = planes > 0 ? alongAxis(z, 2, [nx, ny, planes], narrow) : new Float64Array(nx * ny * nz);
    partition.sum(whole);
    return whole.subarray(nx * ny * coarse.firstPlane).subarray(0, coarse.weights.length);
  }

  return {
    refine(density) {
      const charges = gatherRanges(pointwise(coarse.weights, density), nz, nx * ny, partition);
      const planes = alongAxis(upward[2], 2, [nx, ny, nz], charges);
      const rows = alongAxis(upward[1], 1, [nx, ny, fine.counts[2]], planes);
      return overWeights(alongAxis(upward[0], 0, [nx, fine.counts[1], fine.counts[2]], rows), fine);
    },
    restrict: (potential) => down(sharp, potential),
    longWaves(density) {
      const charges = down(soft, pointwise(fine.weights, density));
      scaleInPlace(charges, fine.rules.reduce((count, { points }) => count * points.length, 1) / (nx * ny * nz));
      return overWeights(charges, coarse);
    },
  };
}
