// What a task needs of a model: energy, forces and virial for any structure.

import type { Vector3 } from "../linalg/vector3.js";
import type { Rank } from "../parallel/rank.js";
import type { Evaluation } from "../physics/derivatives.js";
import type { Polarisation } from "../physics/studies.js";
import type { Flight } from "../scf/flight.js";
import type { Supercell } from "../structure/commensurate.js";
import type { Structure } from "../structure/structure.js";
import type { SymmetryOperation } from "../structure/symmetry.js";

export interface Calculator {
  /** Keeps its discretisation, so that the energy is smooth, and starts from the last solution. */
  evaluate(structure: Structure): Evaluation;
  /** Chooses the discretisation anew if the structure has moved or strained too far; says whether it changed. */
  adapt(structure: Structure): boolean;
}

/** How a calculator for structures of less symmetry differs from the one that it is made from. */
export interface Variation {
  /** The operations that still hold. */
  keeps(operation: SymmetryOperation): boolean;
  /** How many times more precise the forces are to be than the accuracy level asks. */
  readonly sharpening?: number;
  /** The ranks that it runs on, if they are fewer. */
  readonly rank?: Rank;
  /** Structures that are to share one mesh, and the one that this calculator is for. */
  readonly among?: { readonly all: readonly Structure[]; readonly own: Structure };
  /** For molecular dynamics: where it keeps all that its next step starts from. */
  readonly flight?: Flight;
}

/** What a study needs beyond that. It moves the atoms in ways that the first structure's symmetry would forbid. */
export interface StudyCalculator extends Calculator {
  /** Those that the energy has. The identity comes first. */
  readonly operations: readonly SymmetryOperation[];
  /** Whether a rigid motion leaves the energy as it is. */
  readonly isFloating: boolean;
  /** It has the same mesh and the same sampling of the zone, and starts from this one's solution. */
  varied(variation: Variation): StudyCalculator;
  /** `from` is the structure that was repeated. */
  repeated(from: Structure, supercell: Supercell): StudyCalculator;
  /** Chooses the discretisation for this structure, needed or not. */
  remesh(structure: Structure): void;
  /** Of the last evaluation, where the model has them: a molecule's dipole about the origin, and the solver's steps. */
  readonly dipole?: Vector3;
  readonly solverSteps?: number;
  /** Of the last evaluation, if the job asks for it. */
  polarisation?(): Polarisation | undefined;
}
