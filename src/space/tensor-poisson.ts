// Poisson's equation on a tensor grid, solved directly in the modes of a spline space with one element for each point.
//
// - Crystals: the mean is left out.
// - Slabs: each lateral mode g obeys dV/dn = -kappa V on the faces, exactly: kappa is g towards vacuum, and
//   g coth(g d) towards a grounded plane at distance d (Hamada et al., Phys. Rev. B 80, 165411, 2009).
// - Wires and molecules: the elements grow geometrically to a wall so far off that only the monopole reaches it.

import { multiply, multiplyInto } from "../linalg/dense.js";
import { fromEntries, view, zeros, type Matrix } from "../linalg/matrix.js";
import { fieldStorage } from "../linalg/scratch.js";
import { matrix3, triple, type Matrix3 } from "../linalg/vector3.js";
import { addConstant, addProduct, addScaled, innerProduct, pointwise, scaleInPlace } from "../linalg/vectors.js";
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

/** For each lateral mode, the 2 x 2 matrix from its solution at the faces to the fluxes that give it its own kappas. */
function faceResponses(greens: Float64Array, { ends, squares, spring, gaps }: Faces): Float64Array {
  const count = ends.columns;
  const products = fromEntries(3, count, (i, k) => ends.data[2 * k + (i >> 1)] * ends.data[2 * k + Math.min(i, 1)]);
  // The Green function between the faces: lower, mixed and upper.
  const between = multiply(products, view(greens, count, greens.length / count));
  const matrices = new Float64Array(4 * between.columns);
  for (let mode = 0; mode < between.columns; mode++) {
    const g = Math.sqrt(Math.max((4 * Math.PI) / greens[mode * count] - squares[0], 0));
    const kappas = gaps.map((gap) => (g > 1e-6 ? g / Math.tanh(g * gap) : 1 / gap));
    // With vacuum on both sides the mean has no zero of its own: take the upper vacuum level.
    if (kappas[0] + kappas[1] === 0) kappas[1] = spring;
    const below = (kappas[0] - spring) / (4 * Math.PI);
    const above = (kappas[1] - spring) / (4 * Math.PI);
    const lower = 1 + below * between.data[3 * mode];
    const upper = 1 + above * between.data[3 * mode + 2];
    const mixed = below * above * between.data[3 * mode + 1];
    const determinant = lower * upper - mixed * between.data[3 * mode + 1];
    matrices[4 * mode] = (below * upper) / determinant;
    matrices[4 * mode + 1] = matrices[4 * mode + 2] = -mixed / determinant;
    matrices[4 * mode + 3] = (above * lower) / determinant;
  }
  return matrices;
}

function applyPairwise(matrices: Float64Array, pairs: Float64Array): void {
  for (let i = 0; i < pairs.length; i += 2) {
    const lower = pairs[i];
    pairs[i] = matrices[2 * i] * lower + matrices[2 * i + 1] * pairs[i + 1];
    pairs[i + 1] = matrices[2 * i + 2] * lower + matrices[2 * i + 3] * pairs[i + 1];
  }
}

/** Corrects each lateral mode's solution for its own kappa on the two faces, by Woodbury's formula. */
function faceMatcher(greens: Float64Array, faces: Faces): (solution: Float64Array) => void {
  const { ends } = faces;
  const matrices = faceResponses(greens, faces);
  const sources = zeros(ends.columns, greens.length / ends.columns);
  return (solution) => {
    const fluxes = multiply(ends, view(solution, sources.rows, sources.columns));
    applyPairwise(matrices, fluxes.data);
    multiplyInto(sources, ends, "transpose", fluxes, "plain");
    addProduct(solution, -1, sources.data, greens);
  };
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

function coulombKernel(squares: Float64Array): Float64Array {
  const greens = new Float64Array(squares.length);
  for (let i = 0; i < squares.length; i++) greens[i] = squares[i] > 0 ? (4 * Math.PI) / squares[i] : 0;
  return greens;
}

function responses(squares: Float64Array, response: Response, atZero: number): Float64Array {
  const values = new Float64Array(squares.length);
  for (let i = 0; i < squares.length; i++) values[i] = squares[i] > 0 ? response(squares[i]) : atZero;
  return values;
}

export type FieldOperators = Required<Pick<Space, "poisson" | "filter" | "spectralTensor">>;

export function tensorPoisson(grid: TensorGrid, electrodes: Electrodes): FieldOperators {
  const { modes, faces } = fieldModes(grid, electrodes);
  const { squares } = modes;
  const { weights } = grid;
  const isMolecule = grid.mesh.axes.every((axis) => axis.grading);
  const greens = coulombKernel(squares);
  const matchFaces = faces && faceMatcher(greens, faces);
  const analyse = (field: Float64Array): Float64Array =>
    modes.analyse(pointwise(weights, field, fieldStorage(weights.length)));

  function spectralTensor(field: Float64Array, response: Response): Matrix3 {
    const amplitudes = analyse(field);
    return modes.waveTensor(pointwise(pointwise(amplitudes, amplitudes), responses(squares, response, 0)));
  }

  const poisson: PoissonSolver = {
    solve(charge, potential = new Float64Array(charge.length)) {
      const monopole = isMolecule ? sumNumber(grid.partition, innerProduct(weights, charge)) : 0;
      const coefficients = analyse(charge);
      pointwise(coefficients, greens, coefficients);
      matchFaces?.(coefficients);
      potential.set(modes.toPoints(coefficients));
      addConstant(potential, (MADELUNG * monopole) / wallSide(grid.mesh));
      return potential;
    },

    virial(charge) {
      const potential = pointwise(analyse(charge), greens);
      scaleInPlace(pointwise(potential, potential, potential), 1 / (4 * Math.PI));
      const tensor = modes.waveTensor(potential);
      const energy = (tensor[0][0] + tensor[1][1] + tensor[2][2]) / 2;
      return matrix3((i, j) => tensor[i][j] - (i === j ? energy : 0));
    },
  };

  let known: { response: Response; changes: Float64Array } | undefined;
  // Only the change goes through the modes, so that a response of 1 leaves the field exactly as it is.
  const filter: Space["filter"] = (field, response) => {
    if (known?.response !== response) {
      known = { response, changes: responses(squares, response, response(0)) };
      addConstant(known.changes, -1);
    }
    const coefficients = analyse(field);
    const filtered = modes.toPoints(pointwise(coefficients, known.changes, coefficients)).slice();
    addScaled(filtered, 1, field);
    return filtered;
  };
  return { poisson, filter, spectralTensor };
}
