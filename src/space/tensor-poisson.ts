// Poisson's equation on a tensor grid, solved directly in the modes of a spline space with one element for each point.
//
// - Crystals: the mean is left out.
// - Slabs: each lateral mode g obeys dV/dn = -kappa V on the faces, exactly: kappa is g towards vacuum, and
//   g coth(g d) towards a grounded plane at distance d (Hamada et al., Phys. Rev. B 80, 165411, 2009).
// - Wires and molecules: the elements grow geometrically to a wall so far off that only the monopole reaches it.

import type { Matrix } from "../linalg/matrix.js";
import { matrix3, triple, type Matrix3 } from "../linalg/vector3.js";
import { innerProduct } from "../linalg/vectors.js";
import { extendBreaks, gradedBreaks, type Grading } from "../mesh/grading.js";
import type { TensorMesh } from "../mesh/tensor-mesh.js";
import { sumNumber } from "../parallel/communicator.js";
import { openModes, periodicModes } from "./axis-modes.js";
import { modeSet, type ModeSet } from "./mode-set.js";
import type { PoissonSolver, Response, Space } from "./space.js";
import { FIELD_DEGREE, type TensorGrid } from "./tensor-grid.js";

/** The heights of grounded planes beside a slab, in its open axis's coordinate. */
export interface Electrodes {
  readonly below?: number;
  readonly above?: number;
}

/** Each element towards the wall is this many times the one before. */
const WALL_GROWTH = 2;
/** A charge at the centre of a grounded cube has the images of rock salt, hence Madelung's constant. */
const MADELUNG = 1.747564594633;

const spanOf = ({ samples }: Grading): number => samples[samples.length - 1] - samples[0];

/** The side of the square or cube that walls in a wire or a molecule. A dipole's images fall as its square, or cube. */
const wallSide = ({ axes }: TensorMesh): number =>
  Math.max(axes[0].grading ? 1000 : 10_000, ...axes.map(({ grading }) => (grading ? 20 * spanOf(grading) : 0)));

interface Faces {
  /** The open axis's modes at its two ends, and their eigenvalues. */
  readonly ends: Matrix;
  readonly squares: Float64Array;
  /** The kappa that those modes already obey. */
  readonly spring: number;
  /** From each face to its electrode; infinite towards vacuum. */
  readonly gaps: readonly number[];
}

/** One lateral mode's solution at the two faces, then the Green function between them: lower, mixed and upper. */
function atFaces(sums: Float64Array, ends: Float64Array, solution: Float64Array, greens: Float64Array): void {
  sums.fill(0);
  for (let k = 0; k < solution.length; k++) {
    const lower = ends[2 * k];
    const upper = ends[2 * k + 1];
    sums[0] += lower * solution[k];
    sums[1] += upper * solution[k];
    sums[2] += lower * lower * greens[k];
    sums[3] += lower * upper * greens[k];
    sums[4] += upper * upper * greens[k];
  }
}

/** Corrects each lateral mode's solution for its own kappa on the two faces, by Woodbury's formula. */
function matchFaces(solution: Float64Array, greens: Float64Array, { ends, squares, spring, gaps }: Faces): void {
  const count = ends.columns;
  const sums = new Float64Array(5);
  for (let start = 0; start < solution.length; start += count) {
    const g = Math.sqrt(Math.max((4 * Math.PI) / greens[start] - squares[0], 0));
    const kappas = gaps.map((gap) => (g > 1e-6 ? g / Math.tanh(g * gap) : 1 / gap));
    // With vacuum on both sides the mean has no zero of its own: take the upper vacuum level.
    if (kappas[0] + kappas[1] === 0) kappas[1] = spring;
    const below = (kappas[0] - spring) / (4 * Math.PI);
    const above = (kappas[1] - spring) / (4 * Math.PI);
    atFaces(sums, ends.data, solution.subarray(start, start + count), greens.subarray(start, start + count));
    const determinant = (1 + below * sums[2]) * (1 + above * sums[4]) - below * above * sums[3] ** 2;
    const lowerFlux = (below * ((1 + above * sums[4]) * sums[0] - above * sums[3] * sums[1])) / determinant;
    const upperFlux = (above * ((1 + below * sums[2]) * sums[1] - below * sums[3] * sums[0])) / determinant;
    for (let k = 0; k < count; k++) {
      solution[start + k] -= (lowerFlux * ends.data[2 * k] + upperFlux * ends.data[2 * k + 1]) * greens[start + k];
    }
  }
}

function fieldModes(
  { mesh, cell, rules, partition }: TensorGrid,
  electrodes: Electrodes,
): { modes: ModeSet; faces?: Faces } {
  const isSlab = mesh.axes.filter((axis) => axis.grading).length === 1;
  let faces: Faces | undefined;
  const axes = triple((axis) => {
    const { grading, points: count } = mesh.axes[axis];
    const { points } = rules[axis];
    if (!grading) return periodicModes(count, FIELD_DEGREE, points, 0, true);
    const breaks = gradedBreaks(grading, count);
    if (!isSlab)
      return openModes(extendBreaks(breaks, (wallSide(mesh) - spanOf(grading)) / 2, WALL_GROWTH), FIELD_DEGREE, points);
    const spring = 1 / (breaks[count] - breaks[0]);
    const modes = openModes(breaks, FIELD_DEGREE, points, spring);
    const gaps = [breaks[0] - (electrodes.below ?? -Infinity), (electrodes.above ?? Infinity) - breaks[count]];
    faces = { ...modes, spring, gaps: gaps.map((gap) => Math.max(gap, 1e-8)) };
    return modes;
  });
  return { modes: modeSet(axes, cell, undefined, partition), faces };
}

export type FieldOperators = Required<Pick<Space, "poisson" | "filter" | "spectralTensor">>;

export function tensorPoisson(grid: TensorGrid, electrodes: Electrodes): FieldOperators {
  const { modes, faces } = fieldModes(grid, electrodes);
  const { squares } = modes;
  const { weights } = grid;
  const isMolecule = grid.mesh.axes.every((axis) => axis.grading);
  const weighted = new Float64Array(weights.length);
  const coefficients = new Float64Array(squares.length);

  const greens = new Float64Array(squares.length);
  for (let i = 0; i < squares.length; i++) if (squares[i] > 0) greens[i] = (4 * Math.PI) / squares[i];

  const analyse = (field: Float64Array): Float64Array => {
    for (let i = 0; i < weights.length; i++) weighted[i] = weights[i] * field[i];
    modes.fromPoints(weighted, coefficients);
    return coefficients;
  };

  const spectralTensor = (field: Float64Array, response: Response): Matrix3 =>
    modes.waveTensor(analyse(field).map((value, i) => (squares[i] > 0 ? value * value * response(squares[i]) : 0)));

  const poisson: PoissonSolver = {
    solve(charge) {
      analyse(charge);
      for (let i = 0; i < squares.length; i++) coefficients[i] *= greens[i];
      if (faces) matchFaces(coefficients, greens, faces);
      const potential = modes.toPoints(coefficients).slice();
      const monopole = isMolecule ? sumNumber(grid.partition, innerProduct(weights, charge)) : 0;
      const wallValue = (MADELUNG * monopole) / wallSide(grid.mesh);
      if (wallValue !== 0) for (let i = 0; i < potential.length; i++) potential[i] += wallValue;
      return potential;
    },

    virial(charge) {
      const tensor = spectralTensor(charge, (square) => (4 * Math.PI) / square ** 2);
      const energy = (tensor[0][0] + tensor[1][1] + tensor[2][2]) / 2;
      return matrix3((i, j) => tensor[i][j] - (i === j ? energy : 0));
    },
  };

  let known: { response: Response; changes: Float64Array } | undefined;
  // Only the change goes through the modes, so that a response of 1 leaves the field exactly as it is.
  const filter: Space["filter"] = (field, response) => {
    analyse(field);
    if (known?.response !== response) known = { response, changes: squares.map((square) => response(square) - 1) };
    const { changes } = known;
    for (let i = 0; i < squares.length; i++) coefficients[i] *= changes[i];
    const filtered = modes.toPoints(coefficients).slice();
    for (let i = 0; i < field.length; i++) filtered[i] += field[i];
    return filtered;
  };
  return { poisson, filter, spectralTensor };
}
