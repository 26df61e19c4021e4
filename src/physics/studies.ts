// What the tasks ask for that study a structure by moving its atoms, as plain values in atomic units.

import type { Vector3 } from "../linalg/vector3.js";
import type { BandPath } from "../structure/band-path.js";

export const STUDY_TASKS = ["phonons", "elastic", "md", "neb"] as const;
export const TASKS = ["energy", "relax", "relax-cell", "eos", ...STUDY_TASKS] as const;

export interface PhononRequest {
  readonly task: "phonons";
  readonly grid: Vector3;
  /** Of each atom. */
  readonly masses: readonly number[];
  readonly displacement: number;
  /** The checkpoint's fingerprint leaves out a key of this name, so these may change at a restart. */
  readonly properties: {
    readonly qpoints: readonly Vector3[];
    /** If they lie along a path. */
    readonly line?: Omit<BandPath, "kpoints">;
    /** As energies. */
    readonly temperatures: readonly number[];
  };
}

export interface ElasticRequest {
  readonly task: "elastic";
  readonly strain: number;
}

export interface Thermostat {
  readonly kind: "csvr" | "langevin";
  /** As an energy. */
  readonly temperature: number;
  /** In which the kinetic energy relaxes. */
  readonly time: number;
}

export interface DynamicsRequest {
  readonly task: "md";
  readonly masses: readonly number[];
  readonly timestep: number;
  /** It may be raised at a restart. */
  readonly maxSteps: number;
  readonly thermostat?: Thermostat;
  /** The velocities to start with, or the temperature to draw them at. */
  readonly start: readonly Vector3[] | number;
  readonly seed: number;
  /** Every so many steps go into the trajectory. */
  readonly interval: number;
}

export interface BarrierRequest {
  readonly task: "neb";
  /** With both ends. */
  readonly images: number;
  readonly end: readonly Vector3[];
  /** Positions that the first path goes through, half way along. */
  readonly via?: readonly Vector3[];
  readonly climb: boolean;
}

export type Study = PhononRequest | ElasticRequest | DynamicsRequest | BarrierRequest;

/** How an insulator answers a uniform field, with its atoms held. */
export interface Polarisation {
  readonly dielectric: readonly [Vector3, Vector3, Vector3];
  /** For each atom, the force along the column's axis for a field along the row's. */
  readonly bornCharges: readonly (readonly [Vector3, Vector3, Vector3])[];
}
