// The plane-wave cutoff that a generated potential needs, from the kinetic energy of its shells' short waves.

import { wavenumberBelow } from "../hardness.js";
import type { PseudoChannel } from "./pseudo-waves.js";
import { evenRule, HIGHEST_WAVENUMBER, kineticProduct, kineticSpectra } from "./residual.js";

export const PROFILE_STEP = 0.25;
/** Where the profiles end. */
export const HIGHEST_CUTOFF = HIGHEST_WAVENUMBER ** 2 / 2;
const [PARTS, ORDER] = [HIGHEST_WAVENUMBER / PROFILE_STEP, 3];

/** For each of the first `count` waves, its kinetic energy above each multiple of PROFILE_STEP. */
export function residualProfiles({ l, whole, waves }: PseudoChannel, count: number): Float64Array[] {
  const pieces = waves.slice(0, count).map(({ samples }) => samples);
  return kineticSpectra(l, whole, pieces, evenRule(0, HIGHEST_WAVENUMBER, PARTS, ORDER)).map((spectrum, j) => {
    const profile = new Float64Array(PARTS + 1);
    let left = (profile[0] = kineticProduct(l, whole, pieces[j], pieces[j]));
    spectrum.forEach((value, k) => (profile[Math.floor(k / ORDER) + 1] = left -= value * value));
    return profile;
  });
}

/** In hartree. Above it a profile holds less than `error`. */
export const cutoffFor = (profile: Float64Array, error: number): number =>
  wavenumberBelow(profile, PROFILE_STEP, error) ** 2 / 2;
