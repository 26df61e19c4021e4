// Exchange-correlation functionals, point by point.

import { createScratch } from "../../linalg/scratch.js";
import { cubeRoots } from "../../linalg/vectors.js";
import { formulasOf, usesGradient, usesKineticDensity, type AnyFunctional, type Variant } from "./catalogue.js";
import { compileKernel, type Kernel } from "./kernel.js";

export { FUNCTIONAL_NAMES, usesGradient, type FunctionalName } from "./catalogue.js";

/** Of a hybrid, only the semilocal part is evaluated. */
export type Semilocal = AnyFunctional | Variant;

export const nameOf = (functional: Semilocal): AnyFunctional =>
  typeof functional === "string" ? functional : functional.name;

/** The energy per volume at each point, and its partial derivatives by each array that was given. */
export interface FunctionalValues {
  readonly energy: Float64Array;
  readonly byDensity: Float64Array[];
  readonly byGradientProduct: Float64Array[];
  readonly byKineticDensity: Float64Array[];
}

function blankValues(points: number, counts: readonly number[]): FunctionalValues {
  const [byDensity, byGradientProduct, byKineticDensity] = counts.map((length) =>
    Array.from({ length }, () => new Float64Array(points)),
  );
  return { energy: new Float64Array(points), byDensity, byGradientProduct, byKineticDensity };
}

const kernels = new Map<string, Kernel>();
const rootStorage = [createScratch(), createScratch()];

/**
 * `densities` and `kineticDensities` are [total] or [up, down]. `gradientProducts` is [∇n·∇n] or [up·up, up·down,
 * down·down]. What the functional does not use is []. A negative density gives the values at zero, so that potentials
 * stay continuous.
 */
export function evaluateFunctional(
  functional: Semilocal,
  densities: readonly Float64Array[],
  gradientProducts: readonly Float64Array[],
  kineticDensities: readonly Float64Array[] = [],
  storage?: FunctionalValues,
): FunctionalValues {
  const [name, spins, points] = [nameOf(functional), densities.length, densities[0].length];
  const counts = [spins, usesGradient(name) ? 2 * spins - 1 : 0, usesKineticDensity(name) ? spins : 0] as const;
  if (gradientProducts.length !== counts[1] || kineticDensities.length !== counts[2])
    throw new RangeError(`${name} takes ${counts[1]} gradient products and ${counts[2]} kinetic-energy densities here`);

  const variant = typeof functional === "string" ? { name } : functional;
  const key = spins + JSON.stringify(variant);
  const kernel = kernels.get(key) ?? compileKernel(formulasOf(variant), counts);
  kernels.set(key, kernel);

  const values = storage ?? blankValues(points, counts);
  kernel(
    densities.map((density, spin) => cubeRoots(density, rootStorage[spin](points, 1, false).data)),
    [...densities, ...gradientProducts, ...kineticDensities],
    [values.energy, ...values.byDensity, ...values.byGradientProduct, ...values.byKineticDensity],
  );
  return values;
}
