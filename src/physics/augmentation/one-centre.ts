// PAW's correction for one atom (Kresse and Joubert, Phys. Rev. B 59, 1758, 1999): the Hartree and exchange-correlation
// energy of its all-electron density, less that of its smooth and augmented one. Both are sums of radial functions
// times harmonics. The cores count in exchange and correlation alone, since the rest of their energy is constant or is
// in the projectors' coupling.

import { multiplyInto } from "../../linalg/dense.js";
import { column, fromEntries, zeros, type Matrix } from "../../linalg/matrix.js";
import { innerProduct, pointwise } from "../../linalg/vectors.js";
import { pairDensity, simpsonWeights, type Augmentation, type OneCentreData } from "../pseudopotential/augmentation.js";
import { totalDensity } from "../state/state.js";
import type { FunctionalName } from "../xc/functional.js";
import { multipoles } from "./multipoles.js";
import { sphereFunctional } from "./sphere-functional.js";

/** Takes the atom's matrix for each spin, adds the energy's slopes by them, and returns the energy. */
export type OneCentre = (matrices: readonly Matrix[], slopes: readonly Matrix[]) => number;

/** Cores that differ by less than this many electrons per bohr are the same. */
const SAME_CORE = 1e-10;

/** How far the two sides differ, and a little more. It is odd, for Simpson's rule. */
function pointCount({ radii, allElectron, smooth }: OneCentreData, reach: number): number {
  const last = radii.findLastIndex(
    (r, i) => r < 10 && r * r * Math.abs(allElectron.core[i] - smooth.core[i]) > SAME_CORE,
  );
  return (Math.min(Math.max(last, reach) + 4, radii.length - 1) & ~1) + 1;
}

/** From the nucleus to each radius, by the cubic through the four nearest points. */
function runningIntegral(terms: Float64Array): Float64Array {
  const totals = new Float64Array(terms.length);
  for (let i = 1; i < terms.length; i++) {
    const outer = (terms[i - 2] ?? terms[0]) + (terms[i + 1] ?? terms[i]);
    totals[i] = totals[i - 1] + (13 * (terms[i - 1] + terms[i]) - outer) / 24;
  }
  return totals;
}

/** The Coulomb integrals between components of equal angular momentum. `shapes` has r^2 F(r) in its columns. */
function coulombMatrix(shapes: Matrix, momenta: readonly number[], radii: Float64Array, steps: Float64Array): Matrix {
  const weights = simpsonWeights(steps);
  const powers = Array.from({ length: Math.max(...momenta) + 1 }, (_, l) => ({
    rising: radii.map((r, i) => steps[i] * r ** l),
    falling: radii.map((r, i) => (r > 0 ? (4 * Math.PI * weights[i]) / ((2 * l + 1) * r ** (l + 1)) : 0)),
  }));
  // The weighted potential of the part of each that lies inside the radius.
  const inner = momenta.map((l, j) =>
    pointwise(powers[l].falling, runningIntegral(pointwise(powers[l].rising, column(shapes, j)))),
  );
  const half = (i: number, j: number): number => innerProduct(column(shapes, i), inner[j]);
  return fromEntries(momenta.length, momenta.length, (i, j) =>
    momenta[i] === momenta[j] ? half(i, j) + half(j, i) : 0,
  );
}

/** `momenta` are the projectors'. A spherical atom needs no multipole past the `highest` of 0. */
export function oneCentre(
  { charges, radii: { length: reach } }: Augmentation,
  data: OneCentreData,
  momenta: readonly number[],
  functional: FunctionalName,
  highest = data.highestMomentum,
): OneCentre {
  const count = pointCount(data, reach);
  const [radii, steps] = [data.radii.subarray(0, count), data.steps.subarray(0, count)];
  const kept = charges.filter(({ angularMomentum }) => angularMomentum <= highest);
  const { amplitudes, addSlopes } = multipoles(momenta, kept, highest);
  const sides = [data.allElectron, data.smooth].map((side, isSmooth) => {
    const shapes = fromEntries(
      count,
      kept.length,
      (i, j) => pairDensity(side, kept[j], i) + (isSmooth && i < reach ? kept[j].values[i] : 0),
    );
    return {
      sign: isSmooth ? -1 : 1,
      coulomb: coulombMatrix(
        shapes,
        kept.map(({ angularMomentum }) => angularMomentum),
        radii,
        steps,
      ),
      functional: sphereFunctional(functional, { radii, steps, shapes, core: side.core.subarray(0, count) }, highest),
    };
  });

  return (matrices, slopes) => {
    const spins = matrices.map(amplitudes);
    const total = { ...spins[0], data: totalDensity(spins.map(({ data }) => data)) };
    const potential = zeros(total.rows, total.columns);
    let exchangeCorrelation = 0;
    for (const { sign, coulomb, functional: evaluate } of sides) {
      multiplyInto(potential, coulomb, "plain", total, "plain", sign, 1);
      const found = evaluate(spins, sign);
      exchangeCorrelation += found.energy;
      found.slopes.forEach((own, spin) => addSlopes(own, slopes[spin]));
    }
    for (const own of slopes) addSlopes(potential, own);
    return innerProduct(total.data, potential.data) / 2 + exchangeCorrelation;
  };
}
