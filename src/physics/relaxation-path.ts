// The path of a relaxation, a trajectory or a reaction: its start, and one frame after each step.

import { matrix3, type Matrix3, type Triple } from "../linalg/vector3.js";
import type { Evaluation } from "./derivatives.js";
import { periodicMeasure } from "../structure/cell.js";
import { periodicCount, type Structure } from "../structure/structure.js";

/** Flat, since a long path of many atoms would otherwise be millions of small arrays. */
export interface Frame {
  readonly cell: Matrix3;
  readonly positions: Float64Array;
  readonly energy: number;
  readonly forces: Float64Array;
  /** Of a crystal. */
  readonly stress?: Matrix3;
  /** In molecular dynamics. */
  readonly time?: number;
  readonly velocities?: Float64Array;
}

export interface RelaxationPath {
  readonly frames: readonly Frame[];
  /** For each atom, the Cartesian components that were held. */
  readonly fixed?: readonly Triple<boolean>[];
}

export function frameOf(structure: Structure, { energy, forces, virial }: Evaluation): Frame {
  const volume = periodicCount(structure) === 3 ? periodicMeasure(structure) : undefined;
  return {
    cell: structure.cell,
    positions: Float64Array.from(structure.positions.flat()),
    energy,
    forces: Float64Array.from(forces.flat()),
    stress: volume === undefined ? undefined : matrix3((i, j) => virial[i][j] / volume),
  };
}
