// The job and the result of method = "nanotube". docs/nanotubes.md is the reference.

import type { AccuracyLevel } from "../../discretisation/accuracy.js";
import type { KohnShamJob } from "../../scf/job.js";
import type { Defect, Tube } from "../../structure/nanotube-defects.js";
import type { Structure } from "../../structure/structure.js";
import type { Study } from "../../physics/studies.js";

export type TubeModel = "stick-spiral" | "atomistic" | "multiscale";
export type TubePotential = "morse" | "rebo";

/** In atomic units. */
export interface NanotubeJob {
  readonly method: "nanotube";
  readonly title: string;
  readonly accuracy: AccuracyLevel;
  readonly model: TubeModel;
  readonly potential: TubePotential;
  /** A tube to build, or for the atomistic model the user's own atoms, periodic along z. */
  readonly tube: Tube | Structure;
  /** In place of the tensile test. */
  readonly study?: Study;
  /** Absent: pull until the tube fails. */
  readonly strains?: readonly number[];
  /** The largest force component at which to stop; set by the accuracy level when absent. */
  readonly tolerance?: number;
  readonly maxSteps: number;
  /** Whatever had to be chosen or guessed in reading the atoms. */
  readonly notes: readonly string[];
  /** Multiscale: coarse elements along and around the tube, and the length of a defect's atomistic segment. */
  readonly elements?: readonly [along: number, around: number];
  readonly segment?: number;
  /** Solved for the band gap at each strain, with the relaxed tube in place of its structure. */
  readonly electronic?: KohnShamJob;
}

/** One entry for each strain; null where the tube has failed. */
export type Curve = readonly (number | null)[];

export interface NanotubeResult {
  readonly model: TubeModel;
  readonly potential: TubePotential;
  readonly chirality?: readonly [number, number];
  /** How REBO's cut-off was kept from stiffening stretched bonds. */
  readonly cutoff?: "frozen-bonds";
  /** These four describe the stress-free state. */
  readonly atoms: number;
  readonly energyEV: number;
  readonly lengthAngstrom: number;
  readonly radiusAngstrom: number;
  readonly youngsModulusGPa: number;
  readonly poissonRatio: number;
  /** At the first peak of the force in tension; absent if the run stopped short of it. */
  readonly strengthGPa?: number;
  readonly failureStrain?: number;
  /** Atomistic, in compression: the last state before the tube buckled, if it did. Both are negative. */
  readonly bucklingStrain?: number;
  readonly bucklingForceNN?: number;
  readonly strains: readonly number[];
  readonly failed: readonly boolean[];
  readonly stressesGPa: Curve;
  readonly axialForcesNN: Curve;
  readonly tangentModuliGPa: Curve;
  readonly lateralStrains: Curve;
  readonly strainEnergiesEV: Curve;
  readonly bandGapsEV?: Curve;
  readonly defects?: readonly (Defect & { readonly formationEnergyEV?: number })[];
  /** Of all the defects together. */
  readonly formationEnergyEV?: number;
  readonly mesh?: {
    readonly elements: readonly [along: number, around: number];
    readonly superElements: number;
    readonly unknowns: number;
    readonly segmentAngstrom?: number;
  };
  /** Steps of the optimiser, or of Newton's method, over the whole run. */
  readonly steps: number;
}

/** The relaxed atoms at one strain, in angstrom and eV. */
export interface TubeFrame {
  readonly strain: number;
  readonly length: number;
  readonly positions: Float64Array;
  readonly energies: Float64Array;
}

/** The continuum at one strain, on quadrilaterals rolled into the tube at rest. Lengths are in angstrom. */
export interface TubeFields {
  readonly strain: number;
  readonly points: Float64Array;
  readonly quadrilaterals: Int32Array;
  readonly pointData: Record<string, Float64Array>;
  readonly cellData: Record<string, Float64Array>;
}

declare module "../../report/result.js" {
  interface Result {
    readonly nanotube?: NanotubeResult;
  }

  interface Outcome {
    readonly trajectory?: readonly TubeFrame[];
    readonly tubeFields?: TubeFields;
  }
}
