// How much of an atom lies above each wavenumber. The accuracy rule needs nothing else from a pseudopotential. A shell
// whose radial transform is R(q) has the kinetic energy integral of q^4 R(q)^2 / 2 dq above a wavenumber.

import { addScaled, pointwise, tabulate } from "../linalg/vectors.js";
import { type Shell } from "../physics/atom-centred.js";
import { tableSlope, tableValue, type RadialTable } from "../physics/radial-table.js";
import { besselTransform } from "../physics/radial-transform.js";
import { thomasFermiPotential } from "../physics/terms/thomas-fermi.js";
import type { AnyFunctional } from "../physics/xc/catalogue.js";
import { evaluateFunctional, usesGradient, type FunctionalName } from "../physics/xc/functional.js";

/** Entry i of each spectrum is at the wavenumber i * step. They only fall, and are negligible past their ends. */
export interface Hardness {
  readonly step: number;
  /** The atom's kinetic energy above the wavenumber: to second order, what is lost by leaving those modes out. */
  readonly energy: Float64Array;
  /** Its slope by the logarithm of the wavenumber: that loss changes with strain by as much. */
  readonly strain: Float64Array;
  /** The same as `energy` for one electron in the hardest shell. */
  readonly level: Float64Array;
  /** The Fourier transform of the exchange-correlation energy density, which a grid aliases into a ripple. */
  readonly ripple: Float64Array;
  /** What the density's gradient above the wavenumber adds to that energy. A grid cannot differentiate those waves. */
  readonly gradient: Float64Array;
  /** Its slope by the logarithm of the wavenumber. */
  readonly gradientStrain: Float64Array;
  /** Whether it has a core density, whose waves may be far shorter than those of its orbitals. */
  readonly hasCore: boolean;
  /** See `metaRipple`. The others are then those of the functional's parent. */
  readonly metaRipple?: Float64Array;
  /** With augmentation charges, the first three are only what the short waves' term fails to make up for. */
  readonly augmented?: AugmentedSpectra;
}

export interface AugmentedSpectra {
  /** All of the kinetic energy above the wavenumber. */
  readonly wholeLoss: Float64Array;
  /** The potential energy above it, of the smooth density and of the augmentation charge. */
  readonly smooth: Float64Array;
  readonly charge: Float64Array;
}

const [STEP, HIGHEST] = [0.25, 120];

/** Samples until the function has stayed under `floor` for a stretch longer than its oscillations. */
export function spectrum(value: (q: number) => number, floor: number): Float64Array {
  const values = new Float64Array(HIGHEST / STEP);
  for (let i = 1, quiet = 0; i < values.length && quiet < 12; i++) {
    values[i] = Math.abs(value(i * STEP));
    quiet = values[i] < floor && i * STEP > 2 ? quiet + 1 : 0;
  }
  return values;
}

/** Folds from the high end down. */
function fromAbove(values: Float64Array, fold: (above: number, value: number) => number): Float64Array {
  const folded = values.slice();
  for (let i = values.length - 1, above = 0; i >= 0; i--) folded[i] = above = fold(above, values[i]);
  return folded;
}

export const integralAbove = (values: Float64Array): Float64Array =>
  fromAbove(values, (above, value) => above + STEP * value).map((total, i) => total - (STEP * values[i]) / 2);
const envelope = (values: Float64Array): Float64Array => fromAbove(values, Math.max);
/** Of the integral above each wavenumber. */
const logarithmicSlope = (values: Float64Array): Float64Array => envelope(values.map((value, i) => value * i * STEP));

/** To first order, the integral of flux times gradient, taken wave by wave. */
function gradientSpectrum(total: RadialTable, byProduct: Float64Array): Float64Array {
  const { step } = total;
  const slopes = total.values.map((_, i) => tableSlope(total, Math.max(i, 0.5) * step) / (Math.max(i, 0.5) * step));
  const [slope, flux] = [slopes, pointwise(slopes, byProduct)].map((values) => besselTransform({ step, values }, 1));
  return spectrum((q) => 8 * Math.PI * q ** 4 * slope(q) * flux(q), 1e-9);
}

export function gridSpectra(
  valence: RadialTable,
  core: RadialTable | undefined,
  functional: FunctionalName,
  withGas: boolean,
): Pick<Hardness, "ripple" | "gradient" | "gradientStrain" | "hasCore"> {
  const { step, values } = valence;
  const total = { step, values: values.map((value, i) => value + (core ? tableValue(core, i * step) : 0)) };
  const products = usesGradient(functional) ? [values.map((_, i) => tableSlope(total, i * step) ** 2)] : [];
  const { energy, byGradientProduct } = evaluateFunctional(functional, [total.values], products);
  if (withGas) addScaled(energy, 3 / 5, pointwise(values, thomasFermiPotential(values)));
  const transform = besselTransform({ step, values: energy }, 0);
  const gradient = usesGradient(functional) ? gradientSpectrum(total, byGradientProduct[0]) : new Float64Array(0);
  return {
    ripple: envelope(spectrum((q) => (2 * Math.PI) ** 1.5 * transform(q), 1e-8)),
    gradient: integralAbove(gradient),
    gradientStrain: logarithmicSlope(gradient),
    hasCore: core !== undefined,
  };
}

export type FilledShell = Shell & { readonly electrons: number };

/** The same as `ripple` for a meta-GGA of these shells. Its switching between kinds of bond makes far shorter waves. */
export function metaRipple(shells: readonly FilledShell[], functional: AnyFunctional): Float64Array {
  const [{ step: coarse, values }, finer] = [shells[0].table, 2];
  const step = coarse / finer;
  const [density, slope, kinetic] = [0, 1, 2].map(() => new Float64Array(finer * values.length));
  for (const { angularMomentum: l, table, electrons } of shells) {
    const weight = electrons / (4 * Math.PI);
    for (let i = 1; i < density.length; i++) {
      const r = i * step;
      const value = tableValue(table, r) * r ** l;
      const derivative = tableSlope(table, r) * r ** l + (l * value) / r;
      density[i] += weight * value ** 2;
      slope[i] += 2 * weight * value * derivative;
      kinetic[i] += (weight * (derivative ** 2 + l * (l + 1) * (value / r) ** 2)) / 2;
    }
  }
  const { energy } = evaluateFunctional(functional, [density], [pointwise(slope, slope)], [kinetic]);
  const transform = besselTransform({ step, values: energy }, 0);
  return envelope(spectrum((q) => (2 * Math.PI) ** 1.5 * transform(q), 1e-8));
}

/** Each wavenumber's loss counts by its `share`. */
export function orbitalSpectra(
  shells: readonly FilledShell[],
  share: (wavenumber: number) => number = () => 1,
): Pick<Hardness, "step" | "energy" | "strain" | "level"> {
  const spectra = shells.map(({ angularMomentum: l, table }) => {
    const transform = besselTransform(table, l);
    return spectrum((q) => (transform(q) * q ** (l + 2)) ** 2 / 2, 1e-9).map(
      (value, i) => value && value * share(i * STEP),
    );
  });
  const count = spectra[0].length;
  const total = tabulate(count, (i) => shells.reduce((all, { electrons }, j) => all + electrons * spectra[j][i], 0));
  const tails = spectra.map(integralAbove);
  return {
    step: STEP,
    energy: integralAbove(total),
    strain: logarithmicSlope(total),
    level: tabulate(count, (i) => Math.max(...tails.map((tail) => tail[i]))),
  };
}

export function measureHardness(
  shells: readonly FilledShell[],
  valence: RadialTable,
  core: RadialTable | undefined,
  functional: FunctionalName,
  /** Whether the model has a Thomas-Fermi term. */
  withGas = false,
): Hardness {
  return { ...orbitalSpectra(shells), ...gridSpectra(valence, core, functional, withGas) };
}

/** The wavenumber from which a spectrum stays under `limit`. */
export function wavenumberBelow(values: Float64Array, step: number, limit: number): number {
  const last = values.findLastIndex((value) => value > limit);
  if (last < 0) return 0;
  const next = values[last + 1] ?? 0;
  return step * (last + (next > 0 ? Math.log(values[last] / limit) / Math.log(values[last] / next) : 1));
}

/** A spectrum between its entries. */
export function valueAt(values: Float64Array, step: number, wavenumber: number): number {
  const [below, share] = [Math.floor(wavenumber / step), (wavenumber / step) % 1];
  return (1 - share) * (values[below] ?? 0) + share * (values[below + 1] ?? 0);
}
