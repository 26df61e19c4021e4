// The atoms' projectors as one block in a basis: dense for small cells, and on each atom's own points for large ones.

import { gram, multiplyInto } from "../linalg/dense.js";
import { column, columnLength, view, zeros, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import { addScaled } from "../linalg/vectors.js";
import type { Basis, Space } from "../space/space.js";
import { blankValues, integrateInto, type AtomicFunctions } from "./atomic-functions.js";
import { unfolding } from "./unfolding.js";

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

const localStorage = createScratch();

/** One orbital at an atom's points. Its real and imaginary parts are two columns, as they are two rows of the overlaps. */
const localValues = ({ weighted }: AtomicFunctions, { complex }: Basis): Matrix =>
  localStorage(weighted.rows, complex ? 2 : 1, false);

/** Visits each atom, with its part of one band's column of `table`, which has a row for each projector. */
function eachAtom(
  table: Matrix,
  band: number,
  atoms: readonly AtomicFunctions[],
  visit: (atom: number, part: Matrix) => void,
): void {
  const parts = table.complex ? 2 : 1;
  let rest = column(table, band);
  atoms.forEach(({ weighted }, atom) => {
    visit(atom, view(rest, parts, weighted.columns));
    rest = rest.subarray(parts * weighted.columns);
  });
}

/** Visits each band at each atom's points, with the matching part of `table`. */
function eachLocalBand(
  basis: Basis,
  atoms: readonly AtomicFunctions[],
  vectors: Matrix,
  table: Matrix,
  visit: (atom: number, local: Matrix, part: Matrix) => void,
): void {
  const views = atoms.map(({ points }) => unfolding(points, basis));
  for (let band = 0; band < vectors.columns; band++) {
    const values = basis.toPoints(column(vectors, band));
    eachAtom(table, band, atoms, (atom, part) => {
      const local = localValues(atoms[atom], basis);
      for (let j = 0; j < local.columns; j++) views[atom].gather(values, j, column(local, j).fill(0));
      visit(atom, local, part);
    });
  }
}

/** For each atom, point and projector, adds the sum over the bands of the real part of orbital * conj(amplitude). */
export function addOuterProducts(
  sums: readonly Matrix[],
  basis: Basis,
  atoms: readonly AtomicFunctions[],
  vectors: Matrix,
  amplitudes: Matrix,
): void {
  eachLocalBand(basis, atoms, vectors, amplitudes, (atom, local, part) =>
    multiplyInto(sums[atom], local, "plain", part, "plain", 1, 1),
  );
}

/** Each projector touches only its own points, so the cost per orbital is linear in the atom count. */
export function localProjectors(space: Space, basis: Basis, atoms: readonly AtomicFunctions[]): Projectors {
  const views = atoms.map(({ points }) => unfolding(points, basis));
  return {
    overlaps(vectors) {
      const overlaps = zeros(projectorCount(atoms), vectors.columns, basis.complex);
      eachLocalBand(basis, atoms, vectors, overlaps, (atom, local, part) =>
        multiplyInto(part, local, "transpose", atoms[atom].weighted, "plain"),
      );
      return overlaps;
    },
    expand(amplitudes, output) {
      const coefficients = new Float64Array(columnLength(output));
      for (let band = 0; band < output.columns; band++) {
        const values = blankValues(space, basis);
        eachAtom(amplitudes, band, atoms, (atom, part) => {
          const local = localValues(atoms[atom], basis);
          multiplyInto(local, atoms[atom].weighted, "plain", part, "transpose");
          for (let j = 0; j < local.columns; j++) views[atom].scatter(column(local, j), j, values);
        });
        basis.fromPoints(values, coefficients);
        addScaled(column(output, band), 1, coefficients);
      }
    },
  };
}
