// The hardness of an atom with augmentation charges: its orbitals', its smooth density's, and its whole density's.

import { erf } from "../linalg/special.js";
import { localPotential, type Pseudopotential } from "../physics/pseudopotential/pseudopotential.js";
import { tableValue, type RadialTable } from "../physics/radial-table.js";
import { besselTransform } from "../physics/radial-transform.js";
import { evaluateFunctional, type FunctionalName } from "../physics/xc/functional.js";
import { gridSpectra, integralAbove, orbitalSpectra, spectrum, type FilledShell, type Hardness } from "./hardness.js";

/**
 * What the short waves' term misses. It counts kinetic energy alone, and only of the partial waves, and both are nearly
 * all there is at a high wavenumber. It lies above what SSSP's carbon and nitrogen, the worst, were measured to miss.
 */
const missedShare = (wavenumber: number): number => Math.min(0.005 + (7.3 / wavenumber) ** 7, 1);

/** `matrix` is the projectors' occupation matrix. The grid's spectra are those of the whole density. */
export function augmentedHardness(
  shells: readonly FilledShell[],
  smooth: RadialTable,
  pseudopotential: Pseudopotential,
  matrix: Float64Array,
  functional: FunctionalName,
): Hardness {
  const [{ step }, { augmentation, coreDensity, valence }] = [smooth, pseudopotential];
  const tableOf = (value: (r: number, i: number) => number): RadialTable => ({
    step,
    values: smooth.values.map((_, i) => value(i * step, i)),
  });
  const charge = tableOf((r) =>
    (augmentation?.charges ?? []).reduce((total, { first, second, table }) => {
      const electrons = (first === second ? 1 : 2) * matrix[first * Math.sqrt(matrix.length) + second];
      return table ? total + (electrons * tableValue(table, r)) / (4 * Math.PI) : total;
    }, 0),
  );
  const whole = tableOf((_, i) => smooth.values[i] + charge.values[i]);
  const withCore = tableOf((r, i) => whole.values[i] + (coreDensity ? tableValue(coreDensity, r) : 0));
  const [exchangeCorrelation] = evaluateFunctional("lda", [withCore.values], []).byDensity;
  // A broad Gaussian's potential takes away the ion's long tail, and has no short waves.
  const shortRanged = (r: number): number => localPotential(pseudopotential, r) + (valence * erf(r)) / r;
  const [potential, density] = [tableOf((r, i) => shortRanged(r + 1e-9) + exchangeCorrelation[i]), whole].map((table) =>
    besselTransform(table, 0),
  );
  const energyAbove = (table: RadialTable): Float64Array => {
    const transform = besselTransform(table, 0);
    const energy = (q: number): number =>
      4 * Math.PI * transform(q) * (q * q * potential(q) + 2 * Math.PI * density(q));
    return integralAbove(spectrum(energy, 1e-8));
  };
  return {
    ...orbitalSpectra(shells, missedShare),
    ...gridSpectra(whole, coreDensity, functional, false),
    augmented: { wholeLoss: orbitalSpectra(shells).energy, smooth: energyAbove(smooth), charge: energyAbove(charge) },
  };
}
