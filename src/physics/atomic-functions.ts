// An atom's projectors or orbitals, as integrals against a basis.

import { column, zeros, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import type { Vector3 } from "../linalg/vector3.js";
import type { Basis, Neighbourhood, Space } from "../space/space.js";
import { functionCount, multiplyAt, shellsRadius, type Shell } from "./atom-centred.js";
import { addPolynomial, SOLID_HARMONICS } from "./harmonics.js";
import { sampleTable } from "./radial-table.js";
import { unfolding } from "./unfolding.js";

export interface AtomicFunctions {
  readonly points: Pick<Neighbourhood, "indices" | "images" | "shifts">;
  /** One column for each function: its values at the points, times their weights. */
  readonly weighted: Matrix;
}

const storage = createScratch();

/** Zeroed storage for one function of a basis at the points. It lasts until the next call. */
export const blankValues = (space: Space, basis: Basis): Float64Array =>
  storage(space.weights.length, 1, basis.complex).data.fill(0);

export function atomicFunctions(space: Space, position: Vector3, shells: readonly Shell[]): AtomicFunctions {
  const near = space.pointsNear(position, shellsRadius(shells));
  const { indices, images, shifts } = near;
  const { weights } = space;
  const weighted = zeros(indices.length, functionCount(shells));
  let next = 0;
  for (const { angularMomentum, table } of shells) {
    const radial = multiplyAt(sampleTable(table, near.distances), weights, indices);
    for (const harmonic of SOLID_HARMONICS[angularMomentum])
      addPolynomial(column(weighted, next++), harmonic, near.offsets, radial);
  }
  return { points: { indices: indices.slice(), images: images.slice(), shifts }, weighted };
}

/** Writes the integrals of each function's Bloch sum against the basis into the columns of `out`, from `first` on. */
export function integrateInto(
  out: Matrix,
  first: number,
  space: Space,
  basis: Basis,
  functions: AtomicFunctions,
): void {
  const { scatter } = unfolding(functions.points, basis);
  for (let j = 0; j < functions.weighted.columns; j++) {
    const values = blankValues(space, basis);
    scatter(column(functions.weighted, j), 0, values);
    basis.fromPoints(values, column(out, first + j));
  }
}

/** For each basis, the integrals of all the atoms' functions. Each atom is sampled once, and then forgotten. */
export function integrateShells(
  space: Space,
  bases: readonly Basis[],
  positions: readonly Vector3[],
  shells: readonly (readonly Shell[])[],
): Matrix[] {
  const integrals = bases.map(({ size, complex }) => zeros(size, functionCount(shells.flat()), complex));
  let first = 0;
  positions.forEach((position, atom) => {
    const functions = atomicFunctions(space, position, shells[atom]);
    bases.forEach((basis, i) => integrateInto(integrals[i], first, space, basis, functions));
    first += functions.weighted.columns;
  });
  return integrals;
}
