// The local potential of a density.

import { innerProduct, sum } from "../../linalg/vectors.js";
import { pointwise } from "../../physics/atom-centred.js";
import { totalPotential } from "../../physics/terms/term.js";
import { channels } from "./electrons.js";
import type { System } from "./system.js";

export interface MeanField {
  /** For each spin, times the quadrature weights. */
  readonly potentials: readonly Float64Array[];
  /** The total energy less the sum of the occupied levels (Harris, Phys. Rev. B 31, 1770, 1985). */
  readonly correction: number;
}

export function meanField(system: System, density: Float64Array): MeanField {
  const spins = channels(system, density);
  const parts = system.densityTerms.map((term) => term.evaluate(spins));
  // A grid that lacks the crystal's symmetry leaves a trace in the potential, which would split degenerate levels.
  const potentials = totalPotential(parts, spins.length).map((field) =>
    pointwise(system.symmetrise(field), system.space.weights),
  );
  const counted = sum(potentials.map((potential, spin) => innerProduct(potential, spins[spin])));
  return { potentials, correction: sum(parts.map(({ energy }) => energy)) - counted };
}
