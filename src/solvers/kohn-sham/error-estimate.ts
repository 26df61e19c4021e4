// The discretisation error, from the orbitals' residuals in a richer space. To second order, a residual r lowers a level
// by r (H - level)^-1 r, and at the wavenumbers that the mesh lacks, H is little more than the kinetic energy.

import { column, columnRange, zeros } from "../../linalg/matrix.js";
import { triple } from "../../linalg/vector3.js";
import { addScaled, innerProduct, sum } from "../../linalg/vectors.js";
import type { TensorMesh } from "../../mesh/tensor-mesh.js";
import { tensorBases } from "../../space/tensor-space.js";
import type { Solution } from "./calculator.js";
import { hamiltonian } from "./system.js";
import { transfer } from "./transfer.js";

/** The error hardly depends on the k-point, so this many stand for all. */
const SAMPLED_KPOINTS = 2;
/** Bands are taken a few at a time, as the richer vectors are long. */
const BATCH = 16;
/** Keeps the inverse finite at low wavenumbers, where the residual is only what the eigensolver left. */
const SHIFT = 0.5;

/** All that the quadrature points can carry. */
function richerMesh(mesh: TensorMesh): TensorMesh {
  const axes = triple((axis) => ({ ...mesh.axes[axis], elements: mesh.axes[axis].points }));
  return { ...mesh, degree: 8, axes, cutoff: 1.4 * mesh.cutoff };
}

/** Per atom. */
export function estimateError({ electrons, potentials }: Solution): number {
  const { system, levels, blocks } = electrons;
  const { space, setup, communicator } = system;
  const richerBasis = tensorBases(space.grid, richerMesh(space.grid.mesh));
  const sampled = [...setup.kpoints.keys()]
    .sort((a, b) => setup.kpoints[b].weight - setup.kpoints[a].weight)
    .slice(0, SAMPLED_KPOINTS);
  const error = new Float64Array(1);
  electrons.orbitals().forEach(({ basis, vectors, weights, first: offset }, i) => {
    const { k, spin } = blocks[i];
    if (!sampled.includes(k)) return;
    const richer = richerBasis(basis.kpoint);
    const { apply } = hamiltonian(system, richer, potentials[spin]);
    for (let first = 0; first < weights.length; first += BATCH) {
      const batch = transfer(
        space,
        basis,
        columnRange(vectors, first, Math.min(first + BATCH, weights.length)),
        richer,
      );
      const images = zeros(batch.rows, batch.columns, batch.complex);
      apply(batch, images);
      for (let j = 0; j < batch.columns; j++) {
        const [vector, residual] = [column(batch, j), column(images, j)];
        const norm = innerProduct(vector, vector);
        const quotient = innerProduct(vector, residual) / norm;
        addScaled(residual, -quotient, vector);
        const correction = residual.slice();
        richer.invertKinetic(correction, SHIFT);
        const improved = quotient - innerProduct(residual, correction) / norm;
        error[0] += weights[first + j] * (levels[spin][k][offset + first + j] - improved);
      }
    }
  });
  communicator.sum(error);
  return Math.abs(error[0]) / (sum(sampled.map((k) => setup.kpoints[k].weight)) * system.sites.ions.length);
}
