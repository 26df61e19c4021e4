// The modes of an open axis, split by parity where the axis is its own mirror image, as any that holds one dense piece
// of matter is. The even and the odd modes each need only half of the points, which halves the work of a transform
// (Solomonoff, J. Comput. Phys. 98, 174, 1992).

import { eigenInFrame, multiply, orthonormalFrame } from "../../linalg/dense.js";
import { columnRange, type Matrix } from "../../linalg/matrix.js";
import { norm, type Triple } from "../../linalg/vector3.js";
import { scaleInPlace } from "../../linalg/vectors.js";
import type { Grading } from "../../mesh/tensor/grading.js";
import type { TensorMesh } from "../../mesh/tensor/mesh.js";
import { openSplines, splinesOfParity, type OpenSplines } from "./axis-modes.js";
import type { TensorGrid } from "./grid.js";

/** Modes by rising wavenumber, in bohr. */
export interface Family {
  readonly values: Matrix;
  readonly squares: Float64Array;
}

export interface OpenAxis {
  /** One for each point. */
  readonly weights: Float64Array;
  /** All the modes that the grid's fields have; or the even and then the odd ones, at the points up to the middle. */
  readonly families: readonly Family[];
}

/** Undefined if an axis is periodic. */
export function allGradings({ axes }: TensorMesh): Triple<Grading> | undefined {
  const [x, y, z] = axes.map(({ grading }) => grading);
  return x && y && z && [x, y, z];
}

/** As a share of the axis's length, this is no more than the rounding in its map. */
const ASYMMETRY = 1e-12;

function isMirrored(places: Float64Array): boolean {
  const last = places.length - 1;
  const [low, high] = [places[0], places[last]];
  return places.every((place, i) => Math.abs(place + places[last - i] - low - high) < ASYMMETRY * (high - low));
}

/** The modes of splines on `breaks`, up to a wavenumber, at the points of one of a grid's axes. */
export function openAxis(
  { mesh, rules, cell, halved }: TensorGrid,
  axis: number,
  breaks: Float64Array,
  degree: number,
  cutoff = Infinity,
): OpenAxis {
  const { points, weights } = rules[axis];
  const length = norm(cell[axis]);
  const splines = openSplines(breaks, degree);

  function family({ overlap, stiffness, at }: OpenSplines, places: Float64Array): Family {
    const { values, vectors } = eigenInFrame(stiffness, orthonormalFrame(overlap));
    const squares = values.map((value) => value / length ** 2).filter((square) => square <= cutoff ** 2);
    scaleInPlace(vectors.data, 1 / Math.sqrt(length));
    return { values: multiply(at(places), columnRange(vectors, 0, squares.length)), squares };
  }

  function families(): Family[] {
    if (halved.includes(axis)) return [family(splinesOfParity(splines, 1), points)];
    // The map decides, and not the points, so that a coarser grid has the same modes.
    if (![breaks, mesh.axes[axis].grading?.samples ?? points].every(isMirrored)) return [family(splines, points)];
    return [1, -1].map((sign) => family(splinesOfParity(splines, sign), points.subarray(0, (points.length + 1) >> 1)));
  }
  return { weights: weights.map((weight) => weight * length), families: families() };
}
