// Preconditions a relaxation with the stiffness of springs between neighbours, which has the structure's symmetry. A
// spring of stiffness k along n has the Hessian k (n (x) n + SIDEWAYS); compare Packwood et al., J. Chem. Phys. 144,
// 164109, 2016.

import { conjugateGradients, type LinearMap } from "../linalg/conjugate-gradients.js";
import type { Vector3 } from "../linalg/vector3.js";
import { sum } from "../linalg/vectors.js";
import { forEachPair } from "../structure/neighbours.js";
import type { Structure } from "../structure/structure.js";
import { STRAIN_LENGTH } from "./coordinates.js";

type Operator = (vector: Float64Array) => Float64Array;

interface Spring {
  readonly first: number;
  readonly second: number;
  readonly separation: Vector3;
  readonly distance: number;
  readonly stiffness: number;
}

/** Within a factor of a few from O-H (1.8 bohr, 0.5 Ha/bohr^2) to Al-Al (5.4 bohr, 0.015 Ha/bohr^2). */
const bondStiffness = (length: number): number => 6 / length ** 3;
const LONGEST_BOND = 8;

/** Springs fade smoothly to nothing at this many bond lengths, so that round-off cannot tell equal pairs apart. */
const REACH = 2;

/** Shares of a bond's stiffness: against sideways motion, and tying each atom to its place. */
const SIDEWAYS = 0.05;
const TETHER = 0.01;

/** An early stop would leave an error that lacks the symmetry. */
const TO_ROUND_OFF = { tolerance: 1e-13, maxIterations: 1000 };

/** The inverse of the springs' Hessian, on the part of the relaxation's coordinates that `constrain` leaves free. */
export function springPreconditioner(structure: Structure, constrain: Operator): Operator {
  const bonds = shortestBonds(structure);
  const springs: Spring[] = [];
  const radius = REACH * bonds.reduce((a, b) => Math.max(a, b));
  forEachPair(structure, radius, (first, second, [x, y, z], distance) => {
    const fade = REACH - (2 * distance) / (bonds[first] + bonds[second]);
    if (fade <= 0 || first > second) return;
    // An atom meets each of its own images from both sides.
    const stiffness = (first === second ? 0.5 : 1) * bondStiffness(distance) * fade ** 2;
    springs.push({ first, second, separation: [x, y, z], distance, stiffness });
  });

  const tethers = new Float64Array(3 * bonds.length + 9);
  bonds.forEach((length, atom) => tethers.fill(TETHER * bondStiffness(length), 3 * atom, 3 * atom + 3));
  tethers.fill(sum(bonds.map((length) => TETHER * bondStiffness(length) * (length / STRAIN_LENGTH) ** 2)), -9);
  const hessian: LinearMap = (x, image) => image.set(constrain(applyHessian(springs, tethers, x)));
  // Round-off along what is not free would meet no stiffness, and grow without bound.
  const keepFree: LinearMap = (x, copy) => copy.set(constrain(x.slice()));
  return (gradient) => conjugateGradients(hessian, keepFree, gradient, TO_ROUND_OFF).solution;
}

/** Each atom's distance to its nearest neighbour, up to the longest bond. */
function shortestBonds(structure: Structure): Float64Array {
  const bonds = new Float64Array(structure.positions.length).fill(LONGEST_BOND);
  forEachPair(structure, LONGEST_BOND, (first, _second, _separation, distance) => {
    bonds[first] = Math.min(bonds[first], distance);
  });
  return bonds;
}

function applyHessian(springs: readonly Spring[], tethers: Float64Array, x: Float64Array): Float64Array {
  const result = x.map((value, i) => tethers[i] * value);
  const strain = x.length - 9;
  const motion = new Float64Array(3);
  for (const { first, second, separation, distance, stiffness } of springs) {
    let extension = 0;
    for (let i = 0; i < 3; i++) {
      motion[i] = x[3 * second + i] - x[3 * first + i];
      for (let j = 0; j < 3; j++) motion[i] += (x[strain + 3 * i + j] * separation[j]) / STRAIN_LENGTH;
      extension += (motion[i] * separation[i]) / (distance * distance);
    }
    for (let i = 0; i < 3; i++) {
      const tension = stiffness * (extension * separation[i] + SIDEWAYS * motion[i]);
      result[3 * second + i] += tension;
      result[3 * first + i] -= tension;
      for (let j = 0; j < 3; j++) result[strain + 3 * i + j] += (tension * separation[j]) / STRAIN_LENGTH;
    }
  }
  return result;
}
