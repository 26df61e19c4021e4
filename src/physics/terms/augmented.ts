// Terms of the density, made to see the augmentation charges too. The state has the orbitals' smooth density, on their
// points. The charges are much harder, so the sum of the two is formed on finer points, where the terms do their work.

import { addScaled } from "../../linalg/vectors.js";
import type { Resampling, Space } from "../../space/space.js";
import type { AugmentationCharges } from "../augmentation/charges.js";
import { electronicState, type AtomShells, type Density, type State } from "../state/state.js";
import { evaluateShares } from "./evaluate.js";
import type { Term } from "./term.js";

export interface FineGrid extends Resampling {
  readonly space: Space;
  /** The projectors whose on-site matrices give the charges. */
  readonly shells: AtomShells;
  readonly charges: AugmentationCharges;
}

/** At the fine points. */
export function augmentedDensity({ refine, shells, charges }: FineGrid, state: State): Density {
  return charges.density(state.onSite(shells)).map((charge, spin) => {
    const density = refine(state.density[spin]);
    addScaled(density, 1, charge);
    return density;
  });
}

/** `terms` are made for the fine points. */
export function augmentedTerm(fine: FineGrid, terms: readonly Term[]): Term {
  const { shells, charges, restrict } = fine;
  return {
    name: "augmented",
    needs: [shells],
    evaluate(state, slopes) {
      const density = augmentedDensity(fine, state);
      const potentials = density.map(({ length }) => new Float64Array(length));
      const together = evaluateShares(terms, electronicState(density), electronicState(potentials));
      potentials.forEach((potential, spin) => addScaled(slopes.density[spin], 1, restrict(potential)));
      charges.addIntegrals(potentials, slopes.onSite(shells));
      return {
        ...together,
        addDerivatives(total) {
          together.addDerivatives(total);
          charges.addDerivatives(potentials, state.onSite(shells), total);
        },
      };
    },
  };
}
