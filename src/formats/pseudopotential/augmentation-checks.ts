// Signs that an ultrasoft or PAW file's parts do not belong together.

import { eigen, restrict, scaleColumns } from "../../linalg/dense.js";
import { fromEntries } from "../../linalg/matrix.js";
import { overlapCoupling, pairDensity, type Augmentation } from "../../physics/pseudopotential/augmentation.js";
import { damaged } from "./faults.js";
import type { Projector } from "./radial-data.js";

/** In electrons. Real files' partial waves bear out their charges to 1e-4, or 1e-2 with a relativistic small component. */
const MOST_MISMATCH = 0.05;
/** A state of slightly negative norm stays clear of the true ones. SSSP's iodine has one, at -0.08. */
const LEAST_OVERLAP = -0.2;

/** The overlap's least eigenvalue is 1 plus that of G^1/2 q G^1/2, where G holds the projectors' inner products. */
function leastOverlap(augmentation: Augmentation, projectors: readonly Projector[]): number {
  const count = projectors.length;
  const products = fromEntries(count, count, (i, j) => {
    const [a, b] = [projectors[i], projectors[j]];
    if (a.angularMomentum !== b.angularMomentum || a.totalMomentum !== b.totalMomentum) return 0;
    return augmentation.weights.reduce((total, weight, k) => total + weight * (a.values[k] * b.values[k] || 0), 0);
  });
  const { values, vectors } = eigen(products);
  const root = scaleColumns(vectors, (j) => Math.sqrt(Math.max(values[j], 0)));
  const integrals = overlapCoupling(augmentation, count);
  const coupling = fromEntries(count, count, (i, j) =>
    projectors[i].totalMomentum === projectors[j].totalMomentum ? integrals[i][j] : 0,
  );
  return 1 + (eigen(restrict(coupling, root)).values[0] ?? 0);
}

function checkPartialWaves({ weights, charges, oneCentre }: Augmentation): void {
  if (!oneCentre) return;
  for (const { values, ...pair } of charges.filter(({ angularMomentum }) => angularMomentum === 0)) {
    const [own, smooth] = [oneCentre.allElectron, oneCentre.smooth].map((side) =>
      weights.reduce((total, weight, i) => total + weight * pairDensity(side, pair, i), 0),
    );
    const charge = weights.reduce((total, weight, i) => total + weight * values[i], 0);
    if (Math.abs(own - smooth - charge) > MOST_MISMATCH * Math.max(1, Math.abs(own)))
      throw damaged("its partial waves do not differ by its augmentation charges");
  }
}

/** Throws, or returns what the user should know. */
export function checkAugmentation(augmentation: Augmentation, projectors: readonly Projector[]): string | undefined {
  if (augmentation.charges.some(({ values }) => values.some((value) => Math.abs(value) > 1e15)))
    throw damaged("it holds values over 1e15");
  checkPartialWaves(augmentation);
  const least = leastOverlap(augmentation, projectors);
  const sign = `its overlap operator is not positive (its least eigenvalue is ${least.toPrecision(2)})`;
  if (least <= LEAST_OVERLAP) throw damaged(sign);
  if (least > 0) return undefined;
  return `has a flaw: ${sign}. Only states of positive norm are sought, as in pw.x. If the SCF stalls, use another file.`;
}
