// Frequencies and normal modes at any wave vector, from the force constants at those of a grid.

import { eigen, restrict, scaleColumns, scaleRows } from "../../linalg/dense.js";
import type { Eigensystem } from "../../linalg/kernels.js";
import { clone, type Matrix } from "../../linalg/matrix.js";
import type { Matrix3, Vector3 } from "../../linalg/vector3.js";
import { addScaled, tabulate } from "../../linalg/vectors.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import type { Polarisation } from "../studies.js";
import { imagesOf, sumCouplings } from "./couplings.js";
import { dipoleSum } from "./dipoles.js";
import { gridWaves, toCells } from "./force-constants.js";
import { asColumns, imposeRotations, rigidMotions } from "./sum-rules.js";

export interface HarmonicModel {
  readonly structure: Structure;
  readonly masses: readonly number[];
  readonly grid: Vector3;
  /** At `gridWaves`. */
  readonly matrices: readonly Matrix[];
  readonly polarisation?: Polarisation;
  /** Given if the rules for rotation are to be imposed. */
  readonly virial?: Matrix3;
}

/** Its values are frequencies, the imaginary ones negative. Its vectors are displacements times the roots of the masses. */
export type Modes = (wave: Vector3, approach?: Vector3) => Eigensystem;

/** In bohr: how much further than a pair's nearest image another may lie, and still take a share for the rules' sake. */
const MARGIN = 12;

const signedRoot = (square: number): number => Math.sign(square) * Math.sqrt(Math.abs(square));

/** In place. */
function overMasses(matrix: Matrix, masses: readonly number[]): Matrix {
  const factors = tabulate(matrix.rows, (row) => 1 / Math.sqrt(masses[Math.floor(row / 3)]));
  return scaleColumns(scaleRows(matrix, factors), (j) => factors[j]);
}

export function modesOf({ structure, masses, grid, matrices, polarisation, virial }: HarmonicModel): Modes {
  const dipoles = polarisation && dipoleSum(structure, grid, polarisation);
  const short = gridWaves(grid).map((wave, index) => {
    const matrix = clone(matrices[index]);
    if (dipoles) addScaled(matrix.data, -1, dipoles(wave).data);
    return matrix;
  });
  const mayBend = virial !== undefined && periodicCount(structure) % 3 !== 0;
  const families = imagesOf({ structure, grid, cells: toCells(short, grid) }, mayBend ? MARGIN : 0);
  if (mayBend) imposeRotations(families, masses.length, virial);
  const couplings = families.flat();
  return (wave, approach) => {
    const matrix = sumCouplings(couplings, masses.length, wave);
    if (dipoles) addScaled(matrix.data, 1, dipoles(wave, approach).data);
    const { values, vectors } = eigen(overMasses(matrix, masses));
    return { values: values.map(signedRoot), vectors };
  };
}

/** The frequencies that a matrix at Gamma gives the rigid motions. They should be zero. */
export const rigidFrequencies = (matrix: Matrix, structure: Structure, masses: readonly number[]): number[] =>
  Array.from(
    eigen(restrict(overMasses(clone(matrix), masses), asColumns(rigidMotions(structure, masses.map(Math.sqrt)))))
      .values,
    signedRoot,
  );
