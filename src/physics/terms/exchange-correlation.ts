// Exchange and correlation: the weighted sum of the functional over the points, and that sum's exact derivative (White
// and Bird, Phys. Rev. B 50, 4954, 1994). Ions may add a core density (Louie, Froyen and Cohen, ibid. 26, 1738, 1982).

import { matrix3, triple, type Triple } from "../../linalg/vector3.js";
import { addScaled, innerProduct, weightedProduct } from "../../linalg/vectors.js";
import type { Space } from "../../space/space.js";
import { addCentreDerivatives, superpose } from "../atom-centred.js";
import { centres, type Sites } from "../ion.js";
import { evaluateFunctional, usesGradient, type FunctionalName } from "../xc/functional.js";
import type { DensityTerm } from "./term.js";

type VectorField = Triple<Float64Array>;

function dotFields([ax, ay, az]: VectorField, [bx, by, bz]: VectorField): Float64Array {
  const result = new Float64Array(ax.length);
  for (let i = 0; i < result.length; i++) result[i] = ax[i] * bx[i] + ay[i] * by[i] + az[i] * bz[i];
  return result;
}

/** The derivative of the energy density by one spin's gradient. */
function flux(gradients: readonly VectorField[], byProduct: readonly Float64Array[], spin: number): VectorField {
  return triple((axis) => {
    const [own, other] = [gradients[spin][axis], gradients[1 - spin]?.[axis]];
    const [byOwn, byMixed] = [byProduct[2 * spin], byProduct[1]];
    const result = new Float64Array(own.length);
    for (let i = 0; i < own.length; i++) result[i] = 2 * byOwn[i] * own[i];
    if (other) for (let i = 0; i < own.length; i++) result[i] += byMixed[i] * other[i];
    return result;
  });
}

export function exchangeCorrelationTerm(space: Space, sites: Sites, functional: FunctionalName): DensityTerm {
  const cores = centres(sites, (ion) => ion.coreDensity);
  const core = cores.some(({ table }) => table) ? superpose(space, cores) : undefined;
  return {
    name: "exchangeCorrelation",
    evaluate(valence) {
      const density = core ? valence.map((channel) => channel.slice()) : valence;
      if (core) for (const channel of density) addScaled(channel, 1 / density.length, core);
      const gradients = usesGradient(functional) ? density.map(space.gradient) : [];
      const products = gradients.flatMap((a, spin) => gradients.slice(spin).map((b) => dotFields(a, b)));
      const {
        energy: perVolume,
        byDensity: potential,
        byGradientProduct,
      } = evaluateFunctional(functional, density, products);
      const fluxes = gradients.map((_, spin) => flux(gradients, byGradientProduct, spin));
      fluxes.forEach((field, spin) => addScaled(potential[spin], -1, space.divergence(field)));
      const energy = innerProduct(space.weights, perVolume);
      return {
        energy,
        potential,
        addDerivatives(total) {
          total.addDilation(energy);
          potential.forEach((field, spin) => {
            total.addDilation(-weightedProduct(space.weights, valence[spin], field));
            addCentreDerivatives(total, space, cores, field, 1 / density.length);
          });
          fluxes.forEach((field, spin) => {
            total.addVirial(matrix3((i, j) => -weightedProduct(space.weights, field[i], gradients[spin][j])));
          });
        },
      };
    },
  };
}
