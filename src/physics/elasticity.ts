// Elastic constants in Voigt's notation, and the moduli that follow from them (Hill, Proc. Phys. Soc. A 65, 349, 1952).

import { eigen, symmetricSolver } from "../linalg/dense.js";
import { fromEntries } from "../linalg/matrix.js";
import { dot, matrix3, transform, type Matrix3, type Vector3 } from "../linalg/vector3.js";
import { innerProduct, sum } from "../linalg/vectors.js";
import {
  GPA_PER_ATOMIC_PRESSURE,
  NANONEWTONS_PER_ATOMIC_FORCE,
  NEWTONS_PER_METRE_PER_ATOMIC_TENSION,
} from "../units.js";

export type Constants = readonly (readonly number[])[];

export interface Averages {
  readonly voigt: number;
  readonly reuss: number;
  readonly hill: number;
}

/** A crystal has the keys in GPa, a sheet those in N/m, and a wire that in nN. An unstable one has no moduli. */
export interface Elastic {
  /** The Cartesian directions that Voigt's indices refer to. */
  readonly axes: readonly Vector3[];
  /** With the atoms relaxed, and with them carried along by the strain. */
  readonly constantsGPa?: Constants;
  readonly clampedGPa?: Constants;
  readonly bulkModulusGPa?: Averages;
  readonly shearModulusGPa?: Averages;
  readonly youngsModulusGPa?: number;
  /** In the order 11, 22, 12. */
  readonly constantsNPerM?: Constants;
  readonly clampedNPerM?: Constants;
  readonly layerModulusNPerM?: number;
  /** Along each of the two axes. */
  readonly youngsModuliNPerM?: readonly number[];
  readonly stiffnessNN?: number;
  /** A crystal's is Hill's average, and a sheet's is for a pull along its first axis. */
  readonly poissonRatio?: number;
  /** Ranganathan and Ostoja-Starzewski's index, which is 0 for an isotropic crystal. */
  readonly anisotropy?: number;
  /** Of the constants, in their unit. Born's criterion is that all are positive. */
  readonly eigenvalues: readonly number[];
  readonly stable: boolean;
  /** Each was applied with both signs. */
  readonly strains: Constants;
}

/** By the number of periodic axes, the two indices that each of Voigt's stands for. */
// prettier-ignore
const PAIRS = [[], [[0, 0]], [[0, 0], [1, 1], [0, 1]], [[0, 0], [1, 1], [2, 2], [1, 2], [0, 2], [0, 1]]];

export const voigtCount = (axes: readonly Vector3[]): number => PAIRS[axes.length].length;

/** A strain's shears count twice, and a stress's once. */
export const toVoigt = (tensor: Matrix3, axes: readonly Vector3[], shear: 1 | 2): number[] =>
  PAIRS[axes.length].map(([i, j]) => (i === j ? 1 : shear) * dot(axes[i], transform(tensor, axes[j])));

export const strainOf = (voigt: readonly number[], axes: readonly Vector3[]): Matrix3 =>
  matrix3((a, b) =>
    sum(PAIRS[axes.length].map(([i, j], n) => (voigt[n] * (axes[i][a] * axes[j][b] + axes[j][a] * axes[i][b])) / 2)),
  );

function compliance(constants: Constants): Float64Array[] {
  const solve = symmetricSolver(fromEntries(constants.length, constants.length, (i, j) => constants[i][j]));
  return constants.map((row, i) => solve(Float64Array.from(row, (_, j) => Number(i === j))));
}

/** For a pull along a unit vector, which has a component for each of the axes. */
export function youngsModulusAlong(constants: Constants, direction: readonly number[]): number {
  const stress = Float64Array.from(PAIRS[direction.length], ([i, j]) => direction[i] * direction[j]);
  return 1 / sum(compliance(constants).map((row, i) => stress[i] * innerProduct(row, stress)));
}

function crystalModuli(constants: Constants): Partial<Elastic> {
  const sums = (matrix: readonly ArrayLike<number>[]): number[] =>
    [(i: number) => matrix[i][i], (i: number) => matrix[i][(i + 1) % 3], (i: number) => matrix[i + 3][i + 3]].map(
      (entry) => entry(0) + entry(1) + entry(2),
    );
  const [[a, b, c], [d, e, f]] = [sums(constants), sums(compliance(constants))];
  const averages = (voigt: number, reuss: number): Averages => ({ voigt, reuss, hill: (voigt + reuss) / 2 });
  const [bulk, shear] = [
    averages((a + 2 * b) / 9, 1 / (d + 2 * e)),
    averages((a - b + 3 * c) / 15, 15 / (4 * d - 4 * e + 3 * f)),
  ];
  return {
    bulkModulusGPa: bulk,
    shearModulusGPa: shear,
    youngsModulusGPa: (9 * bulk.hill * shear.hill) / (3 * bulk.hill + shear.hill),
    poissonRatio: (3 * bulk.hill - 2 * shear.hill) / (6 * bulk.hill + 2 * shear.hill),
    anisotropy: (5 * shear.voigt) / shear.reuss + bulk.voigt / bulk.reuss - 6,
  };
}

function sheetModuli(constants: Constants): Partial<Elastic> {
  const [first, second] = compliance(constants);
  return {
    layerModulusNPerM: (constants[0][0] + constants[1][1] + 2 * constants[0][1]) / 4,
    youngsModuliNPerM: [1 / first[0], 1 / second[1]],
    poissonRatio: -first[1] / first[0],
  };
}

/** The constants are given in atomic units. */
export function elasticResult(
  axes: readonly Vector3[],
  relaxed: Constants,
  clamped: Constants,
  strains: Constants,
): Elastic {
  const unit = [NANONEWTONS_PER_ATOMIC_FORCE, NEWTONS_PER_METRE_PER_ATOMIC_TENSION, GPA_PER_ATOMIC_PRESSURE][
    axes.length - 1
  ];
  const [constants, carried] = [relaxed, clamped].map((own) =>
    own.map((row, i) => row.map((value, j) => (unit * (value + own[j][i])) / 2)),
  );
  const eigenvalues = [...eigen(fromEntries(constants.length, constants.length, (i, j) => constants[i][j])).values];
  const stable = eigenvalues[0] > 0;
  const keys = [
    () => ({ stiffnessNN: constants[0][0] }),
    () => ({ constantsNPerM: constants, clampedNPerM: carried, ...(stable && sheetModuli(constants)) }),
    () => ({ constantsGPa: constants, clampedGPa: carried, ...(stable && crystalModuli(constants)) }),
  ][axes.length - 1]();
  return { axes, ...keys, eigenvalues, stable, strains };
}
