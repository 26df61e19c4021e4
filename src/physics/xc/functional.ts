// Exchange-correlation functionals, point by point.

import { createScratch } from "../../linalg/scratch.js";
import { cubeRoots } from "../../linalg/vectors.js";
import { perdewWangCorrelation, perdewZungerCorrelation, slaterExchange, voskoWilkNusairCorrelation } from "./lda.js";
import { pbeCorrelation, pbeExchange } from "./pbe.js";
import { type Formula, Point, RADIUS_AT_UNIT_DENSITY } from "./point.js";

export const FUNCTIONAL_NAMES = ["lda", "lda-pw", "lda-vwn", "pbe"] as const;
export type FunctionalName = (typeof FUNCTIONAL_NAMES)[number];

interface Functional {
  readonly exchange: Formula;
  readonly correlation: Formula;
  readonly usesGradient: boolean;
}

const FUNCTIONALS: Record<FunctionalName, Functional> = {
  lda: { exchange: slaterExchange, correlation: perdewZungerCorrelation, usesGradient: false },
  "lda-pw": { exchange: slaterExchange, correlation: perdewWangCorrelation, usesGradient: false },
  "lda-vwn": { exchange: slaterExchange, correlation: voskoWilkNusairCorrelation, usesGradient: false },
  pbe: { exchange: pbeExchange, correlation: pbeCorrelation, usesGradient: true },
};

export const usesGradient = (name: FunctionalName): boolean => FUNCTIONALS[name].usesGradient;

/** The energy per volume at each point, and its partial derivatives by each array that was given. */
export interface FunctionalValues {
  readonly energy: Float64Array;
  readonly byDensity: Float64Array[];
  readonly byGradientProduct: Float64Array[];
}

function blankValues(points: number, spins: number, products: number): FunctionalValues {
  const zeros = (length: number): Float64Array[] => Array.from({ length }, () => new Float64Array(points));
  return { energy: new Float64Array(points), byDensity: zeros(spins), byGradientProduct: zeros(products) };
}

/** Thinner gas than this has no energy and no potential. */
const VACUUM_DENSITY = 1e-20;

/**
 * Added to |∇n|². Where a noisy tail happens to be flat, the reduced gradient would drop from huge to zero between
 * neighbouring points and put a spike in the potential. With the floor it stays large wherever n is under 1e-6, as in
 * a true tail, and, unlike with a cut-off, the energy stays smooth.
 */
const GRADIENT_FLOOR = 1e-12;

const rootStorage = createScratch();

/**
 * `densities` is [total] or [up, down]. `gradientProducts` is [∇n·∇n] or [up·up, up·down, down·down], and [] for a
 * functional that uses no gradient. A negative density gives the values at zero, so that potentials stay continuous.
 */
export function evaluateFunctional(
  name: FunctionalName,
  densities: readonly Float64Array[],
  gradientProducts: readonly Float64Array[],
  values = blankValues(densities[0].length, densities.length, gradientProducts.length),
): FunctionalValues {
  const functional = FUNCTIONALS[name];
  const productCount = functional.usesGradient ? 2 * densities.length - 1 : 0;
  if (gradientProducts.length !== productCount) {
    throw new RangeError(`${name} takes ${productCount} gradient products here, not ${gradientProducts.length}`);
  }
  for (const array of [values.energy, ...values.byDensity, ...values.byGradientProduct]) array.fill(0);
  if (densities.length === 2) fillPolarised(functional, densities, gradientProducts, values);
  else {
    const { energy, byDensity, byGradientProduct } = values;
    const roots = cubeRoots(densities[0], rootStorage(energy.length, 1, false).data);
    fillUnpolarised(functional, densities[0], roots, gradientProducts[0], energy, byDensity[0], byGradientProduct[0]);
  }
  return values;
}

/** d(n ε)/dn at fixed zeta. */
const potential = (point: Point): number => point.energy - (1 / 3) * point.radius * point.byRadius;

function fillUnpolarised(
  { exchange, correlation, usesGradient }: Functional,
  densities: Float64Array,
  roots: Float64Array,
  gradientsSquared: Float64Array,
  energy: Float64Array,
  byDensity: Float64Array,
  byGradientSquared: Float64Array,
): void {
  const point = new Point();
  for (let i = 0; i < energy.length; i++) {
    const density = densities[i];
    if (density < VACUUM_DENSITY) continue;
    point.density = density;
    point.radius = RADIUS_AT_UNIT_DENSITY / roots[i];
    if (usesGradient) point.gradientSquared = Math.max(gradientsSquared[i], 0) + GRADIENT_FLOOR;

    exchange(point);
    energy[i] = density * point.energy;
    byDensity[i] = potential(point);
    if (usesGradient) byGradientSquared[i] = density * point.byGradientSquared;

    correlation(point);
    energy[i] += density * point.energy;
    byDensity[i] += potential(point);
    if (usesGradient) byGradientSquared[i] += density * point.byGradientSquared;
  }
}

function fillPolarised(
  { exchange, correlation, usesGradient }: Functional,
  densities: readonly Float64Array[],
  products: readonly Float64Array[],
  { energy, byDensity, byGradientProduct }: FunctionalValues,
): void {
  const point = new Point();
  const doubled = new Point();
  for (let i = 0; i < energy.length; i++) {
    const up = Math.max(densities[0][i], 0);
    const down = Math.max(densities[1][i], 0);
    const density = up + down;
    if (density < VACUUM_DENSITY) continue;
    point.density = density;
    point.radius = RADIUS_AT_UNIT_DENSITY / Math.cbrt(density);
    point.zeta = (up - down) / density;
    point.upRoot = Math.cbrt((2 * up) / density);
    point.downRoot = Math.cbrt((2 * down) / density);
    if (usesGradient) {
      point.gradientSquared = Math.max(products[0][i] + 2 * products[1][i] + products[2][i], 0) + GRADIENT_FLOOR;
    }

    correlation(point);
    energy[i] = density * point.energy;
    byDensity[0][i] = potential(point) + (1 - point.zeta) * point.byZeta;
    byDensity[1][i] = potential(point) - (1 + point.zeta) * point.byZeta;
    if (usesGradient) {
      byGradientProduct[0][i] = byGradientProduct[2][i] = density * point.byGradientSquared;
      byGradientProduct[1][i] = 2 * density * point.byGradientSquared;
    }

    // Each spin has half the exchange energy of an unpolarised gas of twice its density.
    for (let spin = 0; spin < 2; spin++) {
      doubled.density = 2 * densities[spin][i];
      if (doubled.density < VACUUM_DENSITY) continue;
      doubled.radius = point.radius / (spin === 0 ? point.upRoot : point.downRoot);
      if (usesGradient) doubled.gradientSquared = 4 * Math.max(products[2 * spin][i], 0) + GRADIENT_FLOOR;
      exchange(doubled);
      energy[i] += (doubled.density * doubled.energy) / 2;
      byDensity[spin][i] += potential(doubled);
      if (usesGradient) byGradientProduct[2 * spin][i] += 2 * doubled.density * doubled.byGradientSquared;
    }
  }
}
