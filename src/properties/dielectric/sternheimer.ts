// How an insulator's filled bands at one k-point change under a perturbation, with no sum over the empty ones (Baroni, de
// Gironcoli, Dal Corso and Giannozzi, Rev. Mod. Phys. 73, 515, 2001, section II.C).

import { conjugateGradients, type LinearMap } from "../../linalg/conjugate-gradients.js";
import { gram, multiply, multiplyInto } from "../../linalg/dense.js";
import type { Eigenpairs } from "../../linalg/eigenproblem.js";
import { clone, column, columnRange, view, zeros, type Matrix } from "../../linalg/matrix.js";
import { add, IDENTITY, scale, transform, triple, type Triple, type Vector3 } from "../../linalg/vector3.js";
import { addScaled, innerProduct } from "../../linalg/vectors.js";
import { ALONE } from "../../parallel/communicator.js";
import { distributedPairs } from "../../parallel/distributed-eigen.js";
import { hamiltonian } from "../../scf/hamiltonian.js";
import { startingOrbitals } from "../../scf/start.js";
import type { System } from "../../scf/system.js";
import { transfer } from "../../scf/transfer.js";
import type { Basis } from "../../space/space.js";

/** The filled bands of one k-point and spin. */
export interface Filled {
  readonly basis: Basis;
  readonly vectors: Matrix;
  readonly levels: Float64Array;
  /** Along each Cartesian axis: the part of position times orbital that lies in the empty bands. */
  readonly positions: Triple<Matrix>;
  readonly converged: boolean;
}

/** In inverse bohr. A difference over this step errs by about 1e-4, and the orbitals' residual adds as much. */
const [STEP, RESIDUAL] = [3e-3, 3e-7];
const SPARE_BANDS = 2;

/** Takes away, in place, what lies in the filled bands. */
function projectOut(block: Matrix, filled: Matrix): Matrix {
  multiplyInto(block, filled, "plain", gram(filled, block), "plain", -1, 1);
  return block;
}

/**
 * In a crystal, position acts as i d/dk on the periodic parts. The derivative is that of the projector on the filled bands,
 * which has no phases to match, and holds whatever in the Hamiltonian is not local.
 */
export function filledAt(
  system: System,
  potential: Float64Array,
  kpoint: Vector3,
  count: number,
  seed: number,
): Filled {
  const tolerance = (band: number): number => (band < count ? RESIDUAL : Infinity);
  const solve = (basis: Basis, start: Matrix): Eigenpairs =>
    distributedPairs(
      hamiltonian(system, basis, potential),
      start,
      { count: count + SPARE_BANDS, tolerance, maxIterations: 400 },
      ALONE,
    );
  const basis = system.basisAt(kpoint, true);
  const centre = solve(basis, startingOrbitals(system, [basis], [seed], count + SPARE_BANDS)[0]);
  const vectors = clone(columnRange(centre.vectors, 0, count));
  let { converged } = centre;
  const positions = triple((axis) => {
    const slope = zeros(basis.size, count, true);
    let start = centre.vectors;
    for (const step of [STEP, -STEP]) {
      const shift = scale(transform(system.sites.structure.cell, IDENTITY[axis]), step / (2 * Math.PI));
      const near = system.basisAt(add(kpoint, shift), true);
      const found = solve(near, transfer(system.space, basis, start, near));
      converged &&= found.converged;
      const back = transfer(system.space, near, columnRange(found.vectors, 0, count), basis);
      addScaled(slope.data, 1 / (2 * step), multiply(back, gram(back, vectors)).data);
      // The other side lies as far the opposite way.
      start = clone(centre.vectors);
      addScaled(columnRange(start, 0, count).data, -2 * step, projectOut(clone(slope), vectors).data);
    }
    const { data } = projectOut(slope, vectors);
    return { ...slope, data: data.map((_, i) => (i & 1 ? data[i - 1] : -data[i + 1])) };
  });
  return { basis, vectors, levels: centre.values.slice(0, count), positions, converged };
}

/**
 * Improves `change` in place, so that (H - level) change = -perturbed in the empty bands, where that operator is positive.
 * `perturbed` is the perturbation times the orbitals. Returns whether the residual came to about `precision`.
 */
export function solveSternheimer(
  system: System,
  potential: Float64Array,
  { basis, vectors, levels }: Filled,
  perturbed: Matrix,
  change: Matrix,
  precision: number,
): boolean {
  const { apply } = hamiltonian(system, basis, potential, "single");
  const block = (values: Float64Array): Matrix => view(values, basis.size, levels.length, true);
  const shifted: LinearMap = (input, output) => {
    apply(block(input), block(output));
    levels.forEach((level, band) => addScaled(column(block(output), band), -level, column(block(input), band)));
    projectOut(block(output), vectors);
  };
  const precondition: LinearMap = (input, output) => {
    output.set(input);
    levels.forEach((_, band) => basis.precondition(column(block(output), band), column(vectors, band)));
    projectOut(block(output), vectors);
  };
  const residual = new Float64Array(change.data.length);
  shifted(change.data, residual);
  addScaled(residual, 1, projectOut(clone(perturbed), vectors).data);
  const size = Math.sqrt(innerProduct(residual, residual));
  const options = { tolerance: Math.min(precision / size, 0.3), maxIterations: 300 };
  const { solution, converged } = conjugateGradients(shifted, precondition, residual, options);
  addScaled(change.data, -1, solution);
  return converged;
}
