// The atoms' projectors as one block in a basis: dense for small cells, and on each atom's own points for large ones.

import { gram, multiplyInto } from "../linalg/dense.js";
import { column, view, zeros, type Matrix } from "../linalg/matrix.js";
import { addScaled } from "../linalg/vectors.js";
import type { Basis, Space } from "../space/space.js";
import { unfolding } from "./atom-centred.js";
import { blankValues, integrateInto, type AtomicFunctions } from "./atomic-functions.js";

/** The block P of all projectors in a basis. */
export interface Projectors {
  /** adjoint(P) vectors */
  overlaps(vectors: Matrix): Matrix;
  /** output += P amplitudes */
  expand(amplitudes: Matrix, output: Matrix): void;
}

export const projectorCount = (atoms: readonly AtomicFunctions[]): number =>
  atoms.reduce((count, { weighted }) => count + weighted.columns, 0);

export function denseProjectors(space: Space, basis: Basis, atoms: readonly AtomicFunctions[]): Projectors {
  const block = zeros(basis.size, projectorCount(atoms), basis.complex);
  let first = 0;
  for (const functions of atoms) {
    integrateInto(block, first, space, basis, functions);
    first += functions.weighted.columns;
  }
  return {
    overlaps: (vectors) => gram(block, vectors),
    expand: (amplitudes, output) => multiplyInto(output, block, "plain", amplitudes, "plain", 1, 1),
  };
}

/** Each projector touches only its own points, so the cost per orbital is linear in the atom count. */
export function localProjectors(space: Space, basis: Basis, atoms: readonly AtomicFunctions[]): Projectors {
  const parts = basis.complex ? 2 : 1;
  const views = atoms.map(({ points, weighted }) => ({ weighted, ...unfolding(points, basis) }));
  const storage = new Float64Array(parts * atoms.reduce((most, { weighted }) => Math.max(most, weighted.rows), 0));
  // Real and imaginary parts are the two columns of a real matrix here, and the two rows of the overlaps.
  const localValues = ({ rows }: Matrix): Matrix => view(storage, rows, parts);
  const slice = (data: Float64Array, start: number, { columns }: Matrix): Matrix =>
    view(data.subarray(start), parts, columns);
  return {
    overlaps(vectors) {
      const overlaps = zeros(projectorCount(atoms), vectors.columns, basis.complex);
      for (let band = 0, start = 0; band < vectors.columns; band++) {
        const values = basis.toPoints(column(vectors, band));
        for (const { weighted, gather } of views) {
          const local = localValues(weighted);
          for (let part = 0; part < parts; part++) gather(values, part, column(local, part).fill(0));
          multiplyInto(slice(overlaps.data, start, weighted), local, "transpose", weighted, "plain");
          start += parts * weighted.columns;
        }
      }
      return overlaps;
    },
    expand(amplitudes, output) {
      const coefficients = new Float64Array(parts * basis.size);
      for (let band = 0, start = 0; band < output.columns; band++) {
        const values = blankValues(space, basis);
        for (const { weighted, scatter } of views) {
          const local = localValues(weighted);
          multiplyInto(local, weighted, "plain", slice(amplitudes.data, start, weighted), "transpose");
          for (let part = 0; part < parts; part++) scatter(column(local, part), part, values);
          start += parts * weighted.columns;
        }
        basis.fromPoints(values, coefficients);
        addScaled(column(output, band), 1, coefficients);
      }
    },
  };
}
