// From the force constants of a few supercells to the matrices at every wave vector of a grid, by symmetry.

import { adjointOf, zeros, type Matrix } from "../../linalg/matrix.js";
import { combine, dot, matrix3, rotated, scale, subtract, transform, triple } from "../../linalg/vector3.js";
import type { Matrix3, Vector3 } from "../../linalg/vector3.js";
import { addScaled, scaleInPlace } from "../../linalg/vectors.js";
import { reciprocalCell } from "../../structure/cell.js";
import { multiplesFor, repeatsIn, type Supercell } from "../../structure/commensurate.js";
import { matchPoints, reduceGrid } from "../../structure/kpoints.js";
import type { Structure } from "../../structure/structure.js";
import type { SymmetryOperation } from "../../structure/symmetry.js";
import { addBlock, entryOf, gridIndex, gridWaves } from "./force-constants.js";

/** A supercell, and the wave vectors that it is to give. */
export interface Cover {
  readonly multiples: Matrix3;
  readonly waves: readonly Vector3[];
}

/** For each original atom and each axis along which it moves, the energy's curvature with all the supercell's atoms. */
export type Rows = readonly (readonly Float64Array[])[];

export const cellCount = (multiples: Matrix3): number => multiples[0][0] * multiples[1][1] * multiples[2][2];

/** Those that map the grid onto itself. Force constants do not change with time reversal, so spins do not matter. */
export const keepingGrid = (
  structure: Structure,
  grid: Vector3,
  operations: readonly SymmetryOperation[],
): SymmetryOperation[] =>
  reduceGrid(
    structure,
    grid,
    [0, 0, 0],
    operations.map((operation) => ({ ...operation, spin: undefined })),
    false,
  ).operations;

/** The largest supercells come first, since they hold the waves of some smaller ones. */
export function coverGrid(structure: Structure, grid: Vector3, operations: readonly SymmetryOperation[]): Cover[] {
  const all = gridWaves(grid);
  let left = reduceGrid(structure, grid, [0, 0, 0], operations, false)
    .points.map(({ fractional }) => ({ wave: fractional, multiples: multiplesFor(fractional) }))
    .sort((a, b) => cellCount(b.multiples) - cellCount(a.multiples));
  const covers: Cover[] = [];
  while (left.length > 0) {
    const { multiples } = left[0];
    const held = all.filter((wave) => repeatsIn(wave, multiples));
    const wanted = left.map(({ wave }) => wave);
    const matches = matchPoints(structure, wanted, held, operations);
    covers.push({ multiples, waves: matches.flatMap((index) => (index === undefined ? [] : [held[index]])) });
    left = left.filter((_, index) => matches[index] === undefined);
  }
  return covers;
}

/** `atoms` are those that move, and `rows` has theirs. */
export function matrixAt(
  wave: Vector3,
  { structure, shifts }: Supercell,
  atoms: readonly number[],
  rows: Rows,
): Matrix {
  const [matrix, perCell] = [zeros(3 * atoms.length, 3 * atoms.length, true), structure.symbols.length / shifts.length];
  shifts.forEach((shift, copy) => {
    for (const first of atoms.keys()) {
      atoms.forEach((atom, second) => {
        const block = matrix3((i, j) => rows[first][i][3 * (copy * perCell + atom) + j]);
        addBlock(matrix, [first, second], block.flat(), 2 * Math.PI * dot(wave, shift));
      });
    }
  });
  addScaled(matrix.data, 1, adjointOf(matrix).data);
  scaleInPlace(matrix.data, 0.5);
  return matrix;
}

/**
 * The matrices at `gridWaves`, each the mean of all its images. With phases taken at the atoms and not at their cells, an
 * operation only turns each pair's block. `operations` permute the structure's atoms.
 */
export function unfoldMatrices(
  structure: Structure,
  grid: Vector3,
  operations: readonly SymmetryOperation[],
  known: readonly { readonly wave: Vector3; readonly matrix: Matrix }[],
): Matrix[] {
  const [{ positions, cell }, reciprocal] = [structure, reciprocalCell(structure)];
  const matrices = gridWaves(grid).map(() => zeros(3 * positions.length, 3 * positions.length, true));
  const counts = matrices.map(() => 0);
  for (const { wave, matrix } of known) {
    const from = combine(wave, reciprocal);
    for (const { rotation, permutation } of operations) {
      const to = transform(rotation, from);
      const steps = triple((axis) => (grid[axis] * dot(to, cell[axis])) / (2 * Math.PI));
      const indices = [1, -1].map((sign) => gridIndex(scale(steps, sign), grid));
      for (const index of indices) counts[index]++;
      permutation.forEach((firstImage, first) =>
        permutation.forEach((secondImage, second) => {
          const angle =
            dot(from, subtract(positions[second], positions[first])) -
            dot(to, subtract(positions[secondImage], positions[firstImage]));
          for (const part of [0, 1]) {
            const block = matrix3((i, j) => matrix.data[2 * entryOf(matrix, first, second, 3 * i + j) + part]);
            const [turned, whole] = [rotated(block, rotation).flat(), angle + (part * Math.PI) / 2];
            // Time reversal gives the conjugate at the opposite wave vector.
            indices.forEach((index, i) =>
              addBlock(matrices[index], [firstImage, secondImage], turned, i ? -whole : whole),
            );
          }
        }),
      );
    }
  }
  matrices.forEach(({ data }, index) => scaleInPlace(data, 1 / counts[index]));
  return matrices;
}
