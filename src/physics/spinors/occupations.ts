// The Hubbard occupations of spinors: (n + m . sigma) / 2, for four Hermitian matrices over a shell's orbitals (Dudarev et
// al., Phys. Rev. Materials 3, 083802, 2019). Each is kept as one real matrix, its real part plus its imaginary part. That
// has the same trace and sum of squares, turns as a real matrix does, and is transposed by time reversal. They are held as
// the four channels of channels.ts even without a magnetisation, since spin-orbit coupling then leaves m imaginary, not zero.

import { multiply, scaleColumns } from "../../linalg/dense.js";
import { adjointOf, clone, place, rowRange, zeros, type Matrix } from "../../linalg/matrix.js";
import { addScaled, concatenate } from "../../linalg/vectors.js";
import { reversesTime } from "../../structure/magnetic-group.js";
import type { SymmetryOperation } from "../../structure/symmetry.js";
import { functionCount } from "../atom-centred.js";
import type { Separable } from "../separable.js";
import type { Quantity } from "../state/quantity.js";
import { siteMatrices, type AtomShells } from "../state/state.js";
import { densityChannels, evenParts, potentialParts } from "./channels.js";
import { magneticSymmetriser } from "./on-site.js";

/** The identity and Pauli's matrices. Each has two entries, as (row, column, real, imaginary). */
// prettier-ignore
const PAULI = [
  [[0, 0, 1, 0], [1, 1, 1, 0]],
  [[0, 1, 1, 0], [1, 0, 1, 0]],
  [[0, 1, 0, -1], [1, 0, 0, 1]],
  [[0, 0, 1, 0], [1, 1, -1, 0]],
];

/** The sum of each of the four matrices times its Pauli matrix. Rows 2m and 2m + 1 are orbital m, up and down. */
export function overBothSpins(parts: readonly Matrix[]): Matrix {
  const size = parts[0].rows;
  const whole = zeros(2 * size, 2 * size, true);
  parts.forEach(({ data }, part) =>
    data.forEach((entry, index) => {
      const [i, j] = [index % size, Math.floor(index / size)];
      const [real, imaginary] = [(entry + data[i * size + j]) / 2, (entry - data[i * size + j]) / 2];
      for (const [row, column, a, b] of PAULI[part]) {
        const at = 2 * (2 * i + row + (2 * j + column) * whole.rows);
        whole.data[at] += a * real - b * imaginary;
        whole.data[at + 1] += a * imaginary + b * real;
      }
    }),
  );
  return whole;
}

/** The adjoint of that map: adds the trace over the spins of each Pauli matrix times `whole`. */
function addPauliTraces(parts: readonly Matrix[], whole: Matrix): void {
  parts.forEach(({ rows: size, data }, part) => {
    for (let index = 0; index < data.length; index++) {
      for (const [row, column, a, b] of PAULI[part]) {
        const at = 2 * (2 * (index % size) + row + (2 * Math.floor(index / size) + column) * whole.rows);
        data[index] += (a - b) * whole.data[at] + (a + b) * whole.data[at + 1];
      }
    }
  });
}

/** By atom, the four matrices among `parts`. */
export function byAtomAndPart(shells: AtomShells, parts: readonly Float64Array[]): Matrix[][] {
  const matrices = parts.map((part) => siteMatrices(shells, part));
  return shells.map((_, atom) => matrices.map((own) => own[atom]));
}

/**
 * `functions` are spinors, two for each orbital. `meanOver` gives the mean of one real matrix for each atom over some
 * operations, and `metric` is that of one channel.
 */
export function spinorOccupations(
  shells: AtomShells,
  functions: Separable,
  operations: readonly SymmetryOperation[],
  meanOver: (some: readonly SymmetryOperation[]) => Quantity["symmetrise"],
  { metric, guess }: Pick<Quantity, "metric" | "guess">,
): Quantity {
  const ranges: [atom: number, first: number, end: number][] = [];
  shells.map(functionCount).forEach((count, atom) => {
    const first = ranges.at(-1)?.[2] ?? 0;
    if (count > 0) ranges.push([atom, first, first + 2 * count]);
  });
  const couplingsOf = (slopes: Float64Array): Matrix[] =>
    byAtomAndPart(shells, potentialParts(evenParts(slopes, 4))).map(overBothSpins);
  const transposed = (values: Float64Array): Float64Array =>
    concatenate(siteMatrices(shells, values).map((matrix) => adjointOf(matrix).data));
  return {
    need: shells,
    isField: false,
    weights: new Float64Array(4 * metric.length).fill(1),
    metric: concatenate(Array<Float64Array>(4).fill(metric)),
    guess,

    add(values, { basis, vectors, weights }, use = "exact") {
      if (weights.length === 0) return;
      const overlaps = functions.projectors(basis, use).overlaps(vectors);
      const parts = PAULI.map(() => new Float64Array(metric.length));
      const matrices = byAtomAndPart(shells, parts);
      for (const [atom, first, end] of ranges) {
        const own = rowRange(overlaps, first, end);
        const weighted = scaleColumns(clone(own), (band) => weights[band]);
        addPauliTraces(matrices[atom], multiply(weighted, own, "plain", "adjoint"));
      }
      addScaled(values, 1, concatenate(densityChannels(parts)));
    },

    symmetrise: magneticSymmetriser(operations, (some) => {
      const mean = meanOver(some);
      return reversesTime(some[0]) ? (values) => transposed(mean(values)) : mean;
    }),

    operator(slopes, basis, use) {
      const [{ overlaps, expand }, couplings] = [functions.projectors(basis, use), couplingsOf(slopes)];
      return (input, output) => {
        const own = overlaps(input);
        for (const [atom, first, end] of ranges)
          place(own, multiply(couplings[atom], rowRange(own, first, end)), first, 0);
        expand(own, output);
      };
    },

    addDerivatives(slopes, orbitals, total) {
      const couplings = couplingsOf(slopes);
      functions.addDerivatives(orbitals, total, (atom, overlaps) => multiply(couplings[atom], overlaps));
    },
  };
}
