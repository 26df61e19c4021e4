// Exchange and correlation under a meta-GGA. Its energy density has far shorter waves than the density itself, which
// the orbitals' points would alias into a ripple in the forces. So it is summed on finer points.
//
// A core density has no kinetic-energy density to go with it. The cores therefore add what they would under the parent
// GGA, which is also what was taken out of a potential made for that:
//
//   E = E_meta[valence] - E_parent[valence] + E_parent[valence + cores].

import { addScaled } from "../../linalg/vectors.js";
import type { FinerPoints, Space } from "../../space/space.js";
import type { Sites } from "../ion.js";
import { electronicState, type Density, type State } from "../state/state.js";
import { parentOf, type AnyFunctional } from "../xc/catalogue.js";
import { evaluateShares } from "./evaluate.js";
import { exchangeCorrelationTerm } from "./exchange-correlation.js";
import type { Term } from "./term.js";

const stateOf = (density: Density, kinetic: Density): State =>
  electronicState(density, new Map([["kineticDensity", kinetic]]));

/** `term` is made for the finer points. */
function onFinerPoints({ space, refine, restrict }: FinerPoints, term: Term): Term {
  return {
    name: term.name,
    needs: ["kineticDensity"],
    evaluate(state, slopes) {
      const zeros = (): Density => state.density.map(() => new Float64Array(space.weights.length));
      const refined = stateOf(state.density.map(refine), state.kineticDensity().map(refine));
      const finer = stateOf(zeros(), zeros());
      const { energy, addDerivatives } = evaluateShares([term], refined, finer);
      finer.density.forEach((field, spin) => addScaled(slopes.density[spin], 1, restrict(field)));
      finer.kineticDensity().forEach((field, spin) => addScaled(slopes.kineticDensity()[spin], 1, restrict(field)));
      return { energy, addDerivatives };
    },
  };
}

export function metaGgaTerms(space: Space, sites: Sites, name: AnyFunctional, finer?: FinerPoints): Term[] {
  const hasCores = sites.ions.some(({ coreDensity }) => coreDensity);
  const coreless = { ...sites, ions: sites.ions.map((ion) => ({ ...ion, coreDensity: undefined })) };
  const valence = exchangeCorrelationTerm(finer?.space ?? space, coreless, { name, lessParent: hasCores });
  return [
    finer ? onFinerPoints(finer, valence) : valence,
    ...(hasCores ? [exchangeCorrelationTerm(space, sites, parentOf(name))] : []),
  ];
}
