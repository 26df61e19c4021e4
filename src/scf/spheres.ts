// Ultrasoft and PAW potentials assume that their spheres do not overlap. Real bonds break that a little and do no harm.

import { forEachPair } from "../structure/neighbours.js";
import type { KohnShamModel } from "./job.js";

/** With SSSP's files the shortest real bonds, those of H2, N2 and CO, are over 0.7 of the sum of the radii. */
const LEAST_SHARE = 0.65;

/** At most one, for the worst pair. */
export function sphereWarnings({ structure, pseudopotentials }: KohnShamModel): string[] {
  const radii = structure.symbols.map((symbol) => pseudopotentials[symbol].augmentation?.radius ?? 0);
  const widest = radii.reduce((a, b) => Math.max(a, b), 0);
  if (widest === 0) return [];
  let worst = { share: LEAST_SHARE, first: -1, second: -1, distance: 0 };
  forEachPair(structure, 2 * LEAST_SHARE * widest, (first, second, _, distance) => {
    const share = distance / (radii[first] + radii[second]);
    if (share < worst.share) worst = { share, first, second, distance };
  });
  const { first, second, distance } = worst;
  if (first < 0) return [];
  const name = (atom: number): string => `${atom + 1} (${structure.symbols[atom]})`;
  const pair = first === second ? `atom ${name(first)} and its image` : `atoms ${name(first)} and ${name(second)}`;
  return [
    `The augmentation spheres of ${pair} overlap badly: their radii are ${radii[first].toFixed(2)} and ${radii[second].toFixed(2)} bohr, and they are ${distance.toFixed(2)} bohr apart. The result may be far from the all-electron one. Check the structure, or use potentials with smaller radii.`,
  ];
}
