// An atom with all its electrons.

import { erf, SQRT_PI } from "../linalg/special.js";
import { atomicNumber, groundConfiguration } from "../structure/elements.js";
import type { Pseudopotential } from "./pseudopotential/pseudopotential.js";
import { radialTable } from "./radial-table.js";

const NAME = "all-electron";

export const isBare = ({ name }: Pseudopotential): boolean => name === NAME;

/** The potential of a unit charge spread into a Gaussian of standard deviation `width`. */
export const gaussianPotential = (r: number, width: number): number =>
  r > 0 ? erf(r / (Math.SQRT2 * width)) / r : Math.SQRT2 / (SQRT_PI * width);

/** A table cannot hold -Z / r, so its potential is softened. That serves the starting guess only: see terms/nuclear.ts. */
export function bareNucleus(symbol: string): Pseudopotential {
  const valence = atomicNumber(symbol);
  const width = 0.1 / valence;
  const occupations = [0, 0, 0, 0];
  for (const { l, occupation } of groundConfiguration(symbol)) occupations[l] += occupation;
  const local = radialTable(8 * width, width / 20, (r) => -valence * gaussianPotential(r, width));
  return { symbol, name: NAME, valence, occupations, functional: { label: "" }, local, channels: [] };
}
