// Molecular dynamics and a reaction's path, as a result holds them.

import type { Vector3 } from "../linalg/vector3.js";

/** The lists have an entry for each frame of the trajectory. Energies are of the whole cell. */
export interface Dynamics {
  readonly ensemble: "nve" | "nvt";
  readonly thermostat?: "csvr" | "langevin";
  readonly steps: number;
  readonly timesFs: readonly number[];
  readonly potentialEnergies: readonly number[];
  readonly kineticEnergies: readonly number[];
  /** Their sum, less what the thermostat and any change of mesh have added. */
  readonly conservedEnergies: readonly number[];
  readonly temperaturesK: readonly number[];
  /** Of a crystal, with the atoms' motion. */
  readonly pressuresGPa?: readonly number[];
  /** Over the second half of the run. */
  readonly meanTemperatureK: number;
  /** The conserved energy's slope, per atom and picosecond. */
  readonly driftPerAtomPerPs: number;
  /** For each step of the atoms, on average. */
  readonly solverSteps?: number;
  /** At the last step. */
  readonly velocities: readonly Vector3[];
}

/** Energies are above the start's. */
export interface Barrier {
  readonly barrier: number;
  readonly reactionEnergy: number;
  /** For each image: how far along the path it lies, its energy, and the energy's slope along the path. */
  readonly distances: readonly number[];
  readonly energies: readonly number[];
  readonly slopes: readonly number[];
  /** The highest image, counted from 0, and its atoms. */
  readonly highest: number;
  readonly positions: readonly Vector3[];
  /** Whether that image climbed to the saddle. */
  readonly climbed: boolean;
  /** The largest force on the band, at each step. */
  readonly maxForces: readonly number[];
}
