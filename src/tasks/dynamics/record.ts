// What molecular dynamics keeps of a step, and the result that it makes of those.

import { matrix3, vectorsOf } from "../../linalg/vector3.js";
import { concatenate, sum } from "../../linalg/vectors.js";
import type { Evaluation } from "../../physics/derivatives.js";
import type { Frame } from "../../physics/relaxation-path.js";
import type { DynamicsRequest } from "../../physics/studies.js";
import type { Dynamics } from "../../physics/study-results.js";
import { periodicMeasure } from "../../structure/cell.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { FEMTOSECONDS_PER_ATOMIC_TIME, GPA_PER_ATOMIC_PRESSURE, KELVIN_PER_HARTREE } from "../../units.js";
import type { Motion } from "./snapshot.js";
import { kineticEnergy, type Inertia } from "./thermostats.js";

/** A record has these numbers, the virial, and then the positions, the velocities and the forces. */
const [TIME, POTENTIAL, KINETIC, HEAT, VIRIAL, ATOMS] = [0, 1, 2, 3, 4, 13];

export const recordLength = (atoms: number): number => ATOMS + 9 * atoms;

export function recordOf(
  motion: Motion,
  { energy, virial }: Evaluation,
  timestep: number,
  inertia: Inertia,
): Float64Array {
  const { step, heat, positions, velocities, forces } = motion;
  return concatenate([
    [step * timestep, energy, kineticEnergy(velocities, inertia), heat],
    virial.flat(),
    positions,
    velocities,
    forces,
  ]);
}

export function frameIn(record: Float64Array, structure: Structure): Frame {
  const count = 3 * structure.symbols.length;
  const [positions, velocities, forces] = [0, 1, 2].map((part) =>
    record.subarray(ATOMS + part * count, ATOMS + (part + 1) * count),
  );
  const stress =
    periodicCount(structure) === 3
      ? matrix3((i, j) => record[VIRIAL + 3 * i + j] / periodicMeasure(structure))
      : undefined;
  return { cell: structure.cell, positions, velocities, forces, stress, energy: record[POTENTIAL], time: record[TIME] };
}

const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Of the least-squares line. */
function slope(xs: readonly number[], ys: readonly number[]): number {
  const [x, y] = [mean(xs), mean(ys)];
  return sum(xs.map((own, i) => (own - x) * (ys[i] - y))) / (sum(xs.map((own) => (own - x) ** 2)) || 1);
}

export function dynamicsResult(
  records: readonly Float64Array[],
  { step, solverSteps, velocities }: Motion,
  { thermostat }: DynamicsRequest,
  structure: Structure,
  { freedoms }: Inertia,
): Dynamics {
  const timesFs = records.map((record) => record[TIME] * FEMTOSECONDS_PER_ATOMIC_TIME);
  const conservedEnergies = records.map((record) => record[POTENTIAL] + record[KINETIC] - record[HEAT]);
  const temperaturesK = records.map((record) => (2 * record[KINETIC] * KELVIN_PER_HARTREE) / freedoms);
  const pressure = (record: Float64Array): number =>
    (GPA_PER_ATOMIC_PRESSURE * (2 * record[KINETIC] - record[VIRIAL] - record[VIRIAL + 4] - record[VIRIAL + 8])) /
    (3 * periodicMeasure(structure));
  return {
    ensemble: thermostat ? "nvt" : "nve",
    thermostat: thermostat?.kind,
    steps: step,
    timesFs,
    potentialEnergies: records.map((record) => record[POTENTIAL]),
    kineticEnergies: records.map((record) => record[KINETIC]),
    conservedEnergies,
    temperaturesK,
    pressuresGPa: periodicCount(structure) === 3 ? records.map(pressure) : undefined,
    meanTemperatureK: mean(temperaturesK.slice(records.length >> 1)),
    driftPerAtomPerPs: (1000 * slope(timesFs, conservedEnergies)) / structure.symbols.length,
    solverSteps: solverSteps > 0 ? solverSteps / step : undefined,
    velocities: vectorsOf(velocities),
  };
}
