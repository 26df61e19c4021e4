// The discretisation error: how far the occupied levels would fall in a richer space.

import { column, columnRange, zeros } from "../../linalg/matrix.js";
import { sum } from "../../linalg/vectors.js";
import { relaxedLevel } from "../richer-space.js";
import type { Solution } from "./calculator.js";
import { dealingOrder } from "./groups.js";
import { hamiltonian } from "./system.js";
import { transfer } from "./transfer.js";

/** The error hardly depends on the k-point, so this many stand for all. */
const SAMPLED_KPOINTS = 2;
/** Bands are taken a few at a time, as the richer vectors are long. */
const BATCH = 16;

/** Per atom; undefined if the mesh has no richer space. */
export function estimateError({ electrons, potentials }: Solution): number | undefined {
  const { system, levels, blocks } = electrons;
  const { space, setup, communicator } = system;
  const richerBasis = system.domain.richerBases?.();
  if (!richerBasis) return undefined;
  // The first to be dealt out are with different ranks.
  const sampled = dealingOrder(setup.kpoints).slice(0, SAMPLED_KPOINTS);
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
        const improved = relaxedLevel(richer, column(batch, j), column(images, j));
        error[0] += weights[first + j] * (levels[spin][k][offset + first + j] - improved);
      }
    }
  });
  communicator.sum(error);
  return Math.abs(error[0]) / (sum(sampled.map((k) => setup.kpoints[k].weight)) * system.sites.ions.length);
}
