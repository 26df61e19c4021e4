// Forces are first order in what is left of the SCF's residual. Most of that error goes with the atoms' own charge,
// which moves rigidly, and can be put back (Chan, Bohnen and Ho, Phys. Rev. B 47, 4771, 1993).

import { weightedProduct } from "../linalg/vectors.js";
import { addCentreDerivatives, superpose } from "../physics/atom-centred.js";
import { Derivatives } from "../physics/derivatives.js";
import { periodicCount } from "../structure/structure.js";
import type { System } from "./system.js";

/** `input` is each spin's potential that the orbitals were solved in, weighted; `output` is this rank's part of theirs. */
export function residualDerivatives(
  { setup, sites, fields, space: whole }: System,
  input: readonly Float64Array[],
  output: readonly Float64Array[],
): Derivatives {
  const { space } = fields;
  const { weights } = space;
  const { structure } = sites;
  const change = new Float64Array(weights.length);
  // Where mirrors halve the points, these are not the weights of those that are kept.
  const own = fields.part(whole.weights);
  input.map(fields.part).forEach((weighted, spin) => {
    for (let i = 0; i < change.length; i++) change[i] += (output[spin][i] - weighted[i] / own[i]) / input.length;
  });
  const centres = structure.positions.map((position, atom) => ({
    position,
    table: setup.atoms[structure.symbols[atom]].density,
  }));
  const total = new Derivatives(centres.length);
  addCentreDerivatives(total, space, centres, change);
  if (periodicCount(structure) > 0) total.addDilation(weightedProduct(weights, change, superpose(space, centres)));
  space.partition?.sum(total.values);
  return total;
}
