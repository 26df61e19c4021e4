// A Kohn-Sham step of molecular dynamics starts from the extrapolated state and orbitals of the steps before.

import { eigen, gram, multiply, multiplyInto, scaleColumns } from "../linalg/dense.js";
import { clone, view, type Matrix } from "../linalg/matrix.js";
import { addScaled } from "../linalg/vectors.js";
import { Electrons } from "./electrons.js";
import { defaultSmearing } from "./filling.js";
import type { Flight } from "./flight.js";
import type { Group } from "./groups.js";
import type { Solution } from "./measure.js";
import { densityIn } from "./state.js";
import type { System } from "./system.js";

export interface Start {
  readonly electrons: Electrons;
  readonly density: Float64Array;
  /** The rest of the state, if it is known. */
  readonly rest?: Float64Array;
  /** How far from self-consistency it may be. */
  readonly residual: number;
}

/** A step holds these two vectors, and then each block's orbitals. */
const [FACTS, BONDS, BLOCKS] = [0, 1, 2];
/** A band that shares less than this with an earlier step's bands has only just come among them. */
const LEAST_OVERLAP = 0.8;

export function stepOf({ electrons, state, atomic, history }: Solution): Float64Array[] {
  const bonds = state.slice();
  addScaled(densityIn(electrons.system, bonds), -1, atomic);
  const facts = Float64Array.of(history[0].residual, Number(electrons.smearing !== "none"));
  return [facts, bonds, ...electrons.blocks.map((block) => electrons.wholeVectors(block).data.slice())];
}

/** Each earlier set is first turned to lie nearest the latest (Arias, Payne and Joannopoulos, Phys. Rev. B 45, 1538, 1992). */
function extrapolate([latest, ...earlier]: readonly Matrix[], shares: readonly number[]): Matrix {
  const next = clone(latest);
  earlier.forEach((old, age) => {
    const overlaps = gram(old, latest);
    const { values, vectors } = eigen(gram(overlaps, overlaps));
    const power = (exponent: number): Matrix =>
      multiply(
        scaleColumns(clone(vectors), (j) =>
          values[j] > LEAST_OVERLAP * values[values.length >> 1] ? values[j] ** exponent : 0,
        ),
        vectors,
        "plain",
        "adjoint",
      );
    multiplyInto(next, old, "plain", multiply(overlaps, power(-0.5)), "plain", shares[age + 1], 1);
    multiplyInto(next, latest, "plain", power(0), "plain", -shares[age + 1], 1);
  });
  return next;
}

/** `atomic` is the free atoms' density. Undefined before the first step. */
export function predictedStart(flight: Flight, system: System, group: Group, atomic: Float64Array): Start | undefined {
  const { steps, shares } = flight;
  if (steps.length === 0) return undefined;
  const electrons = new Electrons(system, group, (spin, k, { size, complex }) => {
    const index = BLOCKS + group.blocks.findIndex((block) => block.spin === spin && block.k === k);
    const sets = steps.map((step) =>
      view(step[index], size, step[index].length / (complex ? 2 * size : size), complex),
    );
    return extrapolate(sets, shares);
  });
  const [residual, wasSmeared] = steps[0][FACTS];
  if (wasSmeared && electrons.smearing === "none") electrons.smearing = defaultSmearing(system.setup.job.model);
  const state = flight.predict(BONDS);
  const density = densityIn(system, state).slice();
  addScaled(density, 1, atomic);
  return { electrons, density, rest: state.subarray(density.length), residual };
}
