// Where a crystal's orbitals can have real coefficients (space/tensor/real-form.ts), and the way into and out of that form.

import { carry } from "../discretisation/tensor/frame.js";
import type { Matrix } from "../linalg/matrix.js";
import { add, norm, scale, subtract, ZERO, type Vector3 } from "../linalg/vector3.js";
import { innerProduct } from "../linalg/vectors.js";
import type { Basis } from "../space/space.js";
import { lessWholePeriods } from "../structure/cell.js";
import { periodicCount, type Structure } from "../structure/structure.js";
import type { Setup } from "./setup.js";

/** In bohr. A centre this near the origin is taken to lie on it, which the grid then has too. */
const ON_ORIGIN = 1e-7;
/** Vectors that would lose more than this share of their squared norm are not in the real form. */
const MOST_LOST = 1e-4;

export const findInversion = (operations: Setup["operations"]): Setup["operations"][number] | undefined =>
  operations.find(({ rotation }) => rotation[0][0] + rotation[1][1] + rotation[2][2] < -2.5);

/**
 * The centre of a crystal's inversion, if the run uses one. The real form is wrong to first order in the atoms' misfit, so it
 * forgives less than the search for symmetry does.
 */
export function inversionCentre({ operations, job, accuracy }: Setup, structure: Structure): Vector3 | undefined {
  const inversion = findInversion(operations);
  const given = job.model.structure;
  if (!inversion || periodicCount(given) < 3) return undefined;
  const { translation, permutation } = inversion;
  const misfits = given.positions.map((position, atom) =>
    norm(lessWholePeriods(subtract(add(position, given.positions[permutation[atom]]), translation), given)),
  );
  if (misfits.some((misfit) => misfit > accuracy.force / 100)) return undefined;
  const twice = lessWholePeriods(translation, given);
  return norm(twice) < ON_ORIGIN ? ZERO : scale(carry(twice, given, structure), 0.5);
}

export const generalBasis = (basis: Basis): Basis => basis.general?.basis ?? basis;

/** Whole vectors, in the basis that `generalBasis` gives. */
export const generalVectors = (basis: Basis, vectors: Matrix): Matrix => basis.general?.expand(vectors) ?? vectors;

/** The way back. Orbitals from a run without this centre stay complex. */
export function inOwnForm(basis: Basis, vectors: Matrix): { basis: Basis; vectors: Matrix } {
  const real = basis.general?.restrict(vectors);
  const isReal =
    real && innerProduct(real.data, real.data) > (1 - MOST_LOST) * innerProduct(vectors.data, vectors.data);
  return isReal ? { basis, vectors: real } : { basis: generalBasis(basis), vectors };
}
