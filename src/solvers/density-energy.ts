// The density terms of a model together, on a space whose points may be shared out among ranks.

import { sum } from "../linalg/vectors.js";
import { ALONE } from "../parallel/communicator.js";
import { Derivatives } from "../physics/derivatives.js";
import { totalPotential, type Density, type DensityTerm } from "../physics/terms/term.js";
import type { Space } from "../space/space.js";

export interface DensityEnergies {
  /** Whole, not this rank's part. */
  readonly energy: number;
  readonly terms: Record<string, number>;
  /** For each spin, at this rank's points. */
  readonly potential: Float64Array[];
  derivatives(atoms: number): Derivatives;
}

export function evaluateTerms(
  { partition = ALONE }: Space,
  terms: readonly DensityTerm[],
  density: Density,
): DensityEnergies {
  const parts = terms.map((term) => term.evaluate(density));
  const energies = Float64Array.from(parts, ({ energy }) => energy);
  partition.sum(energies);
  return {
    energy: sum(energies),
    terms: Object.fromEntries(terms.map(({ name }, i) => [name, energies[i]])),
    potential: totalPotential(parts, density.length),
    derivatives(atoms) {
      const total = new Derivatives(atoms);
      for (const part of parts) part.addDerivatives(total);
      partition.sum(total.values);
      return total;
    },
  };
}
