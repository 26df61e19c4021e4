// How far the dispersion sums must go. validation/dispersion.js measures what they then miss.

import { periodicCount, type Structure } from "../../structure/structure.js";
import { coordinatedCoefficients } from "./coefficients.js";
import type { Dispersion } from "./model.js";
import { imagesWithin, sumOverImages } from "./pairs.js";
import type { RadialFunction } from "./taper.js";

export interface Reach {
  readonly pairs: number;
  /** Half the perimeter of the largest triangle. */
  readonly triangles: number;
}

/** Enough for an error per atom of TOLERANCE, by the number of periodic axes. Beside vacuum longer sums are cheap. */
const LEAST_REACH: readonly Reach[] = [
  { pairs: 1e4, triangles: 42 },
  { pairs: 200, triangles: 42 },
  { pairs: 120, triangles: 42 },
  { pairs: 60, triangles: 30 },
];
const TOLERANCE = 2.5e-5;

/** The triangles' error per atom there was at most this times their strength, and fell as the reach's fourth power. */
const ERROR_PER_STRENGTH = 5e-4;

const SMEARING = 7;
const smeared: RadialFunction = (at) => {
  at.value = Math.exp(-((at.distance / SMEARING) ** 2)) / (Math.sqrt(Math.PI) * SMEARING) ** 3;
};

/** The largest product of C9 and the square of the atoms' density about any atom. */
function threeBodyStrength(structure: Structure): number {
  const { c6 } = coordinatedCoefficients(structure);
  const roots = structure.symbols.map((_, atom, { length }) => Math.sqrt(c6[atom * (length + 1)]));
  const images = imagesWithin(structure, 3 * SMEARING);
  return roots.reduce((most, own, i) => {
    const around = roots.reduce((all, other, j) => all + other * sumOverImages(images, [i, j], smeared), 0);
    return Math.max(most, own * around ** 2);
  }, 0);
}

/** `tolerance` is an energy per atom. */
export function reachFor(structure: Structure, { threeBody }: Dispersion, tolerance: number): Reach {
  const { pairs, triangles } = LEAST_REACH[periodicCount(structure)];
  const tighter = Math.max(TOLERANCE / tolerance, 1);
  const excess = threeBody ? (ERROR_PER_STRENGTH * threeBodyStrength(structure)) / tolerance : 0;
  return { pairs: pairs * tighter ** (1 / 5), triangles: triangles * Math.max(excess ** (1 / 4), tighter ** (1 / 7)) };
}
