// Force constants on a grid of cells, and the same as matrices at the grid's wave vectors. A matrix has a row and a column
// for each atom and axis, and is the sum over cells R of Phi(first atom at 0, second at R) exp(i q . R).

import { zeros, type Matrix } from "../../linalg/matrix.js";
import { dot, triple, type Vector3 } from "../../linalg/vector3.js";
import { gridSteps } from "../../structure/commensurate.js";
import type { Structure } from "../../structure/structure.js";

export interface ForceConstants {
  readonly structure: Structure;
  readonly grid: Vector3;
  /** A real matrix for each cell of `gridSteps`. Each holds its images in all other supercells too. */
  readonly cells: readonly Matrix[];
}

/** In fractions of the reciprocal cell, in the order of `gridSteps`. */
export const gridWaves = (grid: Vector3): Vector3[] =>
  gridSteps(grid).map((steps) => triple((axis) => steps[axis] / grid[axis]));

/** The place in that order of a cell or a wave that may lie outside the grid. */
export const gridIndex = (steps: Vector3, grid: Vector3): number =>
  steps.reduce(
    (index, step, axis) => index * grid[axis] + (((Math.round(step) % grid[axis]) + grid[axis]) % grid[axis]),
    0,
  );

/** Where a pair's entry lies among a real matrix's numbers. A complex one has it at twice that. */
export const entryOf = ({ rows }: Matrix, first: number, second: number, entry: number): number =>
  (3 * second + (entry % 3)) * rows + 3 * first + Math.floor(entry / 3);

/** Adds a pair's nine numbers, row after row, times factor * exp(i angle) to a complex matrix. */
export function addBlock(
  matrix: Matrix,
  [first, second]: readonly [number, number],
  block: ArrayLike<number>,
  angle: number,
  factor = 1,
): void {
  const [cosine, sine] = [factor * Math.cos(angle), factor * Math.sin(angle)];
  for (let entry = 0; entry < 9; entry++) {
    const place = 2 * entryOf(matrix, first, second, entry);
    matrix.data[place] += cosine * block[entry];
    matrix.data[place + 1] += sine * block[entry];
  }
}

/** From the matrices at `gridWaves` to those of the cells. */
export function toCells(matrices: readonly Matrix[], grid: Vector3): Matrix[] {
  const waves = gridWaves(grid);
  return gridSteps(grid).map((cell) => {
    const real = zeros(matrices[0].rows, matrices[0].rows);
    matrices.forEach(({ data }, index) => {
      const angle = 2 * Math.PI * dot(waves[index], cell);
      const [cosine, sine] = [Math.cos(angle) / waves.length, Math.sin(angle) / waves.length];
      for (let i = 0; i < real.data.length; i++) real.data[i] += cosine * data[2 * i] + sine * data[2 * i + 1];
    });
    return real;
  });
}
