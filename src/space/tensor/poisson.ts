// Poisson's equation on a tensor grid, solved directly in modes: Fourier's along a periodic axis, and along an open one
// those of splines with one element for each point. In a mode, -Laplacian V = 4 pi charge is V = 4 pi charge / q^2.
//
// - Crystals: the mean is left out.
// - Slabs: each lateral mode obeys its exact condition on the faces (slab-faces.ts).
// - Wires and molecules: the elements grow geometrically to a wall so far off that only the monopole reaches it.

import { fieldStorage } from "../../linalg/scratch.js";
import { matrix3, triple, type Matrix3 } from "../../linalg/vector3.js";
import { addConstant, addScaled, innerProduct, pointwise } from "../../linalg/vectors.js";
import { extendBreaks, gradedBreaks, type Grading } from "../../mesh/tensor/grading.js";
import type { TensorMesh } from "../../mesh/tensor/mesh.js";
import { sumNumber } from "../../parallel/communicator.js";
import { fourierModes, mirroredModes, openModes } from "./axis-modes.js";
import { modeSet, type ModeSet } from "./mode-set.js";
import { addOutsideWeights, faceMatcher, type Faces } from "./slab-faces.js";
import type { PoissonSolver, Response, Space } from "../space.js";
import { FIELD_DEGREE, type TensorGrid } from "./grid.js";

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

function fieldModes(
  { mesh, cell, rules, partition, halved }: TensorGrid,
  electrodes: Electrodes,
): { modes: ModeSet; faces?: Faces } {
  const isSlab = mesh.axes.filter((axis) => axis.grading).length === 1;
  let faces: Faces | undefined;
  const axes = triple((axis) => {
    const { grading, points: count } = mesh.axes[axis];
    const { points } = rules[axis];
    if (!grading) return fourierModes(points);
    const breaks = gradedBreaks(grading, count);
    if (!isSlab) {
      const walled = extendBreaks(breaks, (wallSide(mesh) - spanOf(grading)) / 2, WALL_GROWTH);
      return halved.includes(axis)
        ? mirroredModes(walled, FIELD_DEGREE, points, [1])
        : openModes(walled, FIELD_DEGREE, points);
    }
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
      const amplitudes = analyse(charge);
      const solution = pointwise(amplitudes, greens);
      matchFaces?.(solution);
      const energy = innerProduct(amplitudes, solution) / 2;
      const populations = pointwise(solution, solution, amplitudes);
      if (faces) addOutsideWeights(populations, solution, greens, faces);
      const tensor = modes.waveTensor(populations);
      return matrix3((i, j) => tensor[i][j] / (4 * Math.PI) - (i === j ? energy : 0));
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
