// From one pseudo-atom's hardness to the wavenumbers that its atoms need. The cutoff is the least above which the free
// atom's energy, levels and stress each lose less than their share of the promise. The constants are in calibration.ts.

import { valueAt, wavenumberBelow, type AugmentedSpectra, type Hardness } from "../atom/hardness.js";
import type { Accuracy } from "./accuracy.js";
import { AUGMENTED, LEAST_OVERSAMPLING, leastCutoff, META_OVERSAMPLING, MOST_OVERSAMPLING } from "./calibration.js";
import { MOST_OVERSAMPLING_FOR_VIBRATIONS, MOST_OVERSAMPLING_WITH_CORE, SHARES } from "./calibration.js";
import type { Resolution } from "./tensor/choose-mesh.js";

export interface Demand {
  readonly accuracy: Accuracy;
  /** Infinite unless it is a crystal's. */
  readonly volumePerAtom: number;
  readonly isPeriodic: boolean;
}

const cutoffForEnergy = ({ step, energy }: Hardness, { accuracy }: Demand, share = 1): number =>
  wavenumberBelow(energy, step, (SHARES.energy * accuracy.energy) / share);

const cutoffForRest = ({ step, strain, level }: Hardness, { accuracy, volumePerAtom, isPeriodic }: Demand): number =>
  Math.max(
    leastCutoff(accuracy.level, isPeriodic),
    wavenumberBelow(level, step, SHARES.level * accuracy.level),
    wavenumberBelow(strain, step, SHARES.stress * accuracy.stress * 3 * volumePerAtom),
  );

const nyquistForGradient = (
  { step, gradient, gradientStrain }: Hardness,
  { accuracy, volumePerAtom }: Demand,
): number =>
  Math.max(
    wavenumberBelow(gradient, step, SHARES.gradientEnergy * accuracy.energy),
    wavenumberBelow(gradientStrain, step, SHARES.gradientStress * accuracy.stress * 3 * volumePerAtom),
  );

function nyquistForRipple(ripple: Float64Array, step: number, { accuracy, volumePerAtom }: Demand): number {
  // A grid aliases the six waves at twice its Nyquist wavenumber into the energy; two of them push along each axis.
  const slopes = ripple.map((value, i) => 2 * i * step * value);
  const aliased = Math.max(
    wavenumberBelow(ripple, step, (SHARES.rippleEnergy * accuracy.energy) / 6),
    wavenumberBelow(slopes, step, SHARES.rippleForce * accuracy.force),
    // Under strain all of them move, each by its own wavenumber times an atom's radius of about 1 bohr.
    wavenumberBelow(slopes, step, SHARES.rippleStress * accuracy.stress * volumePerAtom),
  );
  return aliased / 2;
}

function nyquistForCurvature({ ripple, step }: Hardness, { accuracy: { curvature } }: Demand): number {
  if (curvature === undefined) return 0;
  return (
    wavenumberBelow(
      ripple.map((value, i) => 2 * (i * step) ** 2 * value),
      step,
      curvature,
    ) / 2
  );
}

/** The Nyquist wavenumber that exchange and correlation need. */
const nyquistForDensity = (hardness: Hardness, demand: Demand): number =>
  Math.max(nyquistForRipple(hardness.ripple, hardness.step, demand), nyquistForGradient(hardness, demand));

export function resolution(hardness: Hardness, demand: Demand, oversampling = LEAST_OVERSAMPLING): Resolution {
  const cutoff = Math.max(cutoffForEnergy(hardness, demand), cutoffForRest(hardness, demand));
  const most = (hardness.hasCore ? MOST_OVERSAMPLING_WITH_CORE : MOST_OVERSAMPLING) * cutoff;
  const nyquist = Math.max(
    Math.min(Math.max(nyquistForDensity(hardness, demand), oversampling * cutoff), most),
    Math.min(nyquistForCurvature(hardness, demand), MOST_OVERSAMPLING_FOR_VIBRATIONS * cutoff),
  );
  if (!hardness.metaRipple) return { cutoff, nyquist };
  const metaNyquist = nyquistForRipple(hardness.metaRipple, hardness.step, demand);
  return { cutoff, nyquist: Math.max(nyquist, META_OVERSAMPLING * cutoff), metaNyquist };
}

/** What the gradient needs where the core density is filtered to the points. */
function nyquistForFilteredGradient(hardness: Hardness, demand: Demand): number {
  const { energy, stress } = demand.accuracy;
  const { slowTail, tailLoosening, costlyWavenumber } = AUGMENTED;
  const accuracy = { ...demand.accuracy, energy: tailLoosening * energy, stress: tailLoosening * stress };
  const [strict, loose] = [demand, { ...demand, accuracy }].map((own) => nyquistForGradient(hardness, own));
  return hardness.hasCore && strict > slowTail * loose ? Math.min(strict, Math.max(loose, costlyWavenumber)) : strict;
}

/** For an atom with augmentation charges, whose spectra are those of what the short waves' term leaves. */
export function augmentedResolution(
  hardness: Hardness,
  { smooth, charge }: AugmentedSpectra,
  demand: Demand,
): Resolution {
  const share = lacksTotalEnergy(hardness) ? AUGMENTED.changingShare : 1;
  const cutoff = Math.max(cutoffForRest(hardness, demand), cutoffForEnergy(hardness, demand, share));
  const below = (spectrum: Float64Array, share: number): number =>
    wavenumberBelow(spectrum, hardness.step, share * demand.accuracy.energy);
  const forSmooth = Math.min(below(smooth, AUGMENTED.smoothShare), AUGMENTED.mostOversampling * cutoff);
  const least = Math.max(below(charge, AUGMENTED.chargeShare), nyquistForFilteredGradient(hardness, demand));
  return {
    cutoff,
    nyquist: Math.max(forSmooth, LEAST_OVERSAMPLING * cutoff),
    fineNyquist: Math.min(Math.max(nyquistForDensity(hardness, demand), least), AUGMENTED.mostForRipple * least),
  };
}

/** Whether the file's energy converges at no sane cutoff, so that only its differences are promised. */
export const lacksTotalEnergy = ({ step, augmented }: Hardness): boolean =>
  augmented !== undefined && valueAt(augmented.wholeLoss, step, AUGMENTED.saneCutoff) > AUGMENTED.mostLossThere;
