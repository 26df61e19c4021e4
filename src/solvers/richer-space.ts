// Error estimates from residuals in a richer space. To second order, a residual r lowers a level by r (H - level)^-1 r,
// and at the wavenumbers that a mesh lacks, H is little more than the kinetic energy.

import { triple } from "../linalg/vector3.js";
import { addScaled, innerProduct } from "../linalg/vectors.js";
import { ALONE, sumNumber } from "../parallel/communicator.js";
import type { Basis, Space } from "../space/space.js";
import type { TensorGrid } from "../space/tensor-grid.js";
import { tensorBases } from "../space/tensor-space.js";

/** Keeps the inverse finite at low wavenumbers, where the residual is only what the solver left. */
const SHIFT = 0.5;

/** Bases with all that the quadrature points can carry. */
export function richerBases(grid: TensorGrid): Space["basis"] {
  const { mesh } = grid;
  const axes = triple((axis) => ({ ...mesh.axes[axis], elements: mesh.axes[axis].points }));
  return tensorBases(grid, { ...mesh, degree: 8, axes, cutoff: 1.4 * mesh.cutoff });
}

/** The level that `vector` would relax to, given H times it, which is overwritten. H's kinetic part is scaled by `lambda`. */
export function relaxedLevel(
  basis: Basis,
  vector: Float64Array,
  image: Float64Array,
  lambda = 1,
  partition = ALONE,
): number {
  const product = (a: Float64Array, b: Float64Array): number => sumNumber(partition, innerProduct(a, b));
  const norm = product(vector, vector);
  const quotient = product(vector, image) / norm;
  addScaled(image, -quotient, vector);
  const correction = image.slice();
  basis.invertKinetic(correction, SHIFT / lambda);
  return quotient - product(image, correction) / (lambda * norm);
}
