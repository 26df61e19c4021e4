// The kinetic energy of a locally uniform electron gas.

import { weightedProduct } from "../../linalg/vectors.js";
import type { Space } from "../../space/space.js";
import type { DensityTerm } from "./term.js";

/** The energy per volume is this times density^(5/3). */
export const THOMAS_FERMI = 0.3 * Math.cbrt(3 * Math.PI ** 2) ** 2;

export function thomasFermiPotential(density: Float64Array): Float64Array {
  const potential = new Float64Array(density.length);
  for (let i = 0; i < density.length; i++) potential[i] = (5 / 3) * THOMAS_FERMI * Math.cbrt(density[i] * density[i]);
  return potential;
}

export const thomasFermiTerm = ({ weights }: Space): DensityTerm => ({
  name: "thomasFermi",
  evaluate([density]) {
    const potential = thomasFermiPotential(density);
    const energy = (3 / 5) * weightedProduct(weights, density, potential);
    return { energy, potential: [potential], addDerivatives: (total) => total.addDilation((-2 / 3) * energy) };
  },
});
