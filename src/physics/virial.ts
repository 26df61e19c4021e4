// The virial of a structure with any number of periodic axes.

import { add, matrix3, subtract, transform, symmetricPart, type Matrix3 } from "../linalg/vector3.js";
import { sum } from "../linalg/vectors.js";
import { periodicProjector } from "../structure/cell.js";
import type { Structure } from "../structure/structure.js";
import type { Derivatives } from "./derivatives.js";

/**
 * dE/d(strain), for a strain about the origin that leaves any electrodes where they are. The terms give the part along
 * the periodic axes. Up to a rigid turn, every other strain leaves the cell as it is and moves each atom in proportion
 * to its place along the open axes, so the forces give the rest.
 */
export function wholeVirial({ virial, forces }: Pick<Derivatives, "virial" | "forces">, structure: Structure): Matrix3 {
  const projector = periodicProjector(structure);
  const periodic = symmetricPart(virial, projector);
  const places = structure.positions.map((position) => subtract(position, transform(projector, position)));
  // A shear between a periodic and an open axis appears twice in a symmetric strain, and both times slides the atoms.
  const loads = forces.map((force) => add(force, transform(projector, force)));
  const work = matrix3((i, j) => sum(loads.map((load, atom) => load[i] * places[atom][j])));
  return matrix3((i, j) => periodic[i][j] - (work[i][j] + work[j][i]) / 2);
}
