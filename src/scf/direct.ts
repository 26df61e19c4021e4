// Direct minimisation of the energy over the occupied orbitals, for systems with a gap (Ismail-Beigi and Arias, Comput.
// Phys. Commun. 128, 1, 2000). The unknowns Y are free; the orbitals are Y (adjoint(Y) S Y)^(-1/2).

import { gram, inverseSquareRoot, multiply, multiplyInto } from "../linalg/dense.js";
import { minimise } from "../linalg/lbfgs.js";
import { column, place, view, zeros, type Matrix } from "../linalg/matrix.js";
import { innerProduct, scaleInPlace, sum } from "../linalg/vectors.js";
import { sumNumber } from "../parallel/communicator.js";
import { ownRows } from "../parallel/row-shares.js";
import type { Reporter } from "../progress.js";
import { overlapTimes } from "../space/overlap.js";
import type { Electrons } from "./electrons.js";
import { hamiltonian, overlapOf } from "./hamiltonian.js";
import { meanField } from "./mean-field.js";
import { stateOf } from "./state.js";

/** The kinetic energy above which the preconditioner damps. */
const KINETIC_SHIFT = 1;

/** Moves the occupied orbitals until their residual is under `tolerance`, and returns their state. */
export function minimiseDirectly(
  electrons: Electrons,
  tolerance: number,
  maxSteps: number,
  report: Reporter,
): Float64Array {
  const { system, blocks } = electrons;
  const { communicator } = system;
  // The ranks of a group all do the same, so each counts for its part only.
  const start = electrons
    .orbitals(undefined, false)
    .map((block) => ({ ...block, weights: block.weights.map((weight) => weight / electrons.group.size) }));
  const metrics = start.map(({ basis }) => ({ applyOverlap: overlapOf(system, basis) }));
  const length = sum(start.map(({ vectors }) => vectors.data.length));
  const split = (x: Float64Array): Matrix[] => {
    let offset = 0;
    return start.map(({ vectors: { rows, columns, complex, data } }) =>
      view(x.subarray(offset, (offset += data.length)), rows, columns, complex),
    );
  };

  let orbitals = start;
  let state!: Float64Array;
  let residual = Infinity;
  const evaluate = (x: Float64Array): { value: number; gradient: Float64Array } => {
    const free = split(x);
    const roots = free.map((vectors, i) => inverseSquareRoot(gram(vectors, overlapTimes(metrics[i], vectors))));
    orbitals = start.map((block, i) => ({ ...block, vectors: multiply(free[i], roots[i]) }));
    state = stateOf(electrons, "exact", orbitals);
    const { potentials, correction } = meanField(system, state);
    const gradient = new Float64Array(length);
    const sums = new Float64Array(2);
    split(gradient).forEach((target, i) => {
      const { basis, vectors, weights } = orbitals[i];
      if (weights.length === 0) return;
      const images = zeros(vectors.rows, vectors.columns, vectors.complex);
      hamiltonian(system, basis, potentials[blocks[i].spin], "exact", blocks[i].exchange).apply(vectors, images);
      sums[0] += weights[0] * innerProduct(vectors.data, images.data);
      multiplyInto(images, overlapTimes(metrics[i], vectors), "plain", gram(vectors, images), "plain", -1, 1);
      sums[1] += weights[0] * innerProduct(images.data, images.data);
      multiplyInto(target, images, "plain", roots[i], "plain", 2 * weights[0]);
    });
    communicator.sum(sums);
    residual = Math.sqrt(sums[1]);
    return { value: sums[0] + correction, gradient };
  };

  const precondition = (gradient: Float64Array): Float64Array => {
    const direction = gradient.slice();
    split(direction).forEach((block, i) => {
      for (let j = 0; j < block.columns; j++) start[i].basis.invertKinetic(column(block, j), KINETIC_SHIFT);
      scaleInPlace(block.data, 1 / (2 * start[i].weights[0]));
    });
    return direction;
  };

  const first = new Float64Array(length);
  split(first).forEach((block, i) => block.data.set(start[i].vectors.data));
  minimise(
    {
      evaluate,
      precondition,
      innerProduct: (a, b) => sumNumber(communicator, innerProduct(a, b)),
      done({ value }, step) {
        report({ kind: "scf", step, energy: value, residual });
        return residual <= tolerance;
      },
    },
    first,
    { maxSteps, history: 6, noise: 1e-12 * system.setup.electrons },
  );
  blocks.forEach((block, i) => {
    place(block.vectors, ownRows(orbitals[i].vectors, electrons.group), 0, 0);
    block.solved = 0;
  });
  return state;
}
