// Sums over the whole zone of a harmonic crystal: the density of its modes, and its thermodynamic functions.

import type { Vector3 } from "../../linalg/vector3.js";
import { sum, tabulate } from "../../linalg/vectors.js";
import { reduceGrid, type KPoint } from "../../structure/kpoints.js";
import type { Structure } from "../../structure/structure.js";
import type { SymmetryOperation } from "../../structure/symmetry.js";
import { cutGrid, gridImages, shortestDiagonal } from "../../structure/tetrahedra.js";
import { KELVIN_PER_HARTREE, TERAHERTZ_PER_HARTREE } from "../../units.js";
import { interpolatedBand } from "../tetrahedra.js";
import type { Modes } from "./modes.js";

export interface PhononDos {
  readonly frequenciesTHz: readonly number[];
  /** Modes per terahertz and cell. */
  readonly total: readonly number[];
}

/** Per cell, of the vibrations alone. The entropy and the heat capacity are in units of Boltzmann's constant. */
export interface Thermal {
  readonly zeroPointEnergy: number;
  readonly temperaturesK: readonly number[];
  readonly freeEnergies: readonly number[];
  readonly entropies: readonly number[];
  readonly heatCapacities: readonly number[];
}

export interface Sampled {
  readonly points: readonly KPoint[];
  readonly frequencies: readonly Float64Array[];
  densityOfStates(): PhononDos;
}

const BINS = 200;
/** In hartree: 0.4 cm^-1. A rigid motion has less, and an imaginary mode has no thermodynamics. */
export const LEAST_FREQUENCY = 2e-6;

export function sampleZone(
  modes: Modes,
  structure: Structure,
  grid: Vector3,
  symmetry: readonly SymmetryOperation[],
): Sampled {
  const { points, operations } = reduceGrid(structure, grid, [0, 0, 0], symmetry, false);
  const frequencies = points.map(({ fractional }) => modes(fractional).values);
  function densityOfStates(): PhononDos {
    const images = gridImages(structure, grid, [0, 0, 0], points, operations);
    const tetrahedra = cutGrid(grid, images, shortestDiagonal(structure, grid), false);
    const lowest = frequencies.reduce((least, own) => Math.min(least, own[0]), 0);
    const highest = frequencies.reduce((most, own) => Math.max(most, own[own.length - 1]), LEAST_FREQUENCY);
    const step = (highest - lowest) / (BINS - 4);
    const edges = tabulate(BINS + 1, (edge) => lowest + (edge - 1.5) * step);
    const below = new Float64Array(edges.length);
    for (const branch of frequencies[0].keys()) {
      const band = interpolatedBand(
        tetrahedra,
        tabulate(points.length, (q) => frequencies[q][branch]),
        false,
      );
      edges.forEach((edge, i) => (below[i] += band.statesBelow(edge)));
    }
    return {
      frequenciesTHz: Array.from(edges.subarray(1), (edge) => (edge - step / 2) * TERAHERTZ_PER_HARTREE),
      total: Array.from(below.subarray(1), (count, bin) => (count - below[bin]) / (step * TERAHERTZ_PER_HARTREE)),
    };
  }
  return { points, frequencies, densityOfStates };
}

/** `temperatures` are energies. */
export function thermalFunctions({ points, frequencies }: Sampled, temperatures: readonly number[]): Thermal {
  const total = (term: (frequency: number) => number): number =>
    sum(frequencies.map((own, q) => points[q].weight * sum(own.filter((x) => x > LEAST_FREQUENCY).map(term))));
  const warm = (term: (ratio: number) => number): number[] =>
    temperatures.map((temperature) => (temperature > 0 ? total((frequency) => term(frequency / temperature)) : 0));
  const zeroPointEnergy = total((frequency) => frequency / 2);
  const logarithm = (x: number): number => Math.log(-Math.expm1(-x));
  return {
    zeroPointEnergy,
    temperaturesK: temperatures.map((temperature) => Number((temperature * KELVIN_PER_HARTREE).toPrecision(12))),
    freeEnergies: warm(logarithm).map((value, i) => zeroPointEnergy + temperatures[i] * value),
    entropies: warm((x) => x / Math.expm1(x) - logarithm(x)),
    heatCapacities: warm((x) => (x / (2 * Math.sinh(x / 2))) ** 2),
  };
}
