// Integrals over the zone with each band linear inside each tetrahedron (Blöchl, Jepsen and Andersen, Phys. Rev. B 49,
// 16223, 1994). Either their correction makes up for the band's curvature, or the linear band is the best fit to a cubic
// through twenty points (Kawamura, Gohda and Tsuneyuki, Phys. Rev. B 89, 094515, 2014).

import type { Tetrahedra } from "../structure/tetrahedra.js";

export const TETRAHEDRON_METHODS = ["tetrahedra", "tetrahedra-linear", "tetrahedra-optimized"] as const;
export type TetrahedronMethod = (typeof TETRAHEDRON_METHODS)[number];

/** What each of the twenty points adds to the first corner, in 1260ths. The other corners' follow by turning each four. */
// prettier-ignore
const FIRST_CORNER = [1440, 0, 30, 0,  -38, 7, 17, -28,  -56, 9, -46, 9,  -38, -28, 17, 7,  -18, -18, 12, -18];

/** Entry 4 * point + corner. */
const FIT = Float64Array.from({ length: 80 }, (_, entry) => {
  const [point, corner] = [entry >> 2, entry & 3];
  return FIRST_CORNER[(point & ~3) + ((point - corner + 4) & 3)] / 1260;
});
const CORNERS_ALONE = Float64Array.from({ length: 16 }, (_, entry) => Number(entry % 5 === 0));

const shares = new Float64Array(4);

/**
 * For a tetrahedron whose corners' energies ascend from `at`, and a level between the first and the last: fills `shares`
 * with each corner's part of the volume below the level, and returns that volume's slope by the level.
 */
function cut(energies: Float64Array, at: number, level: number): number {
  const [a, b, c, d] = [energies[at], energies[at + 1], energies[at + 2], energies[at + 3]];
  if (level <= b || level >= c) {
    // A small tetrahedron at the lowest corner is filled, or one at the highest is empty.
    const [tip, sign] = level <= b ? [0, 1] : [3, -1];
    const height = level - energies[at + tip];
    let volume = 1;
    shares[tip] = 4;
    for (let i = 0; i < 4; i++) {
      if (i === tip) continue;
      shares[i] = height / (energies[at + i] - energies[at + tip]);
      shares[tip] -= shares[i];
      volume *= shares[i];
    }
    for (let i = 0; i < 4; i++) shares[i] = (tip / 3 + sign * volume * shares[i]) / 4;
    return (3 * volume) / Math.abs(height);
  }
  // How far along each of four edges the level lies. The filled wedge is three tetrahedra.
  const [ac, ad, bc, bd] = [(level - a) / (c - a), (level - a) / (d - a), (level - b) / (c - b), (level - b) / (d - b)];
  const [first, second, third] = [(ac * ad) / 4, (ad * bc * (1 - ac)) / 4, (bd * bc * (1 - ad)) / 4];
  const all = first + second + third;
  shares[0] = first + (first + second) * (1 - ac) + all * (1 - ad);
  shares[1] = all + (second + third) * (1 - bc) + third * (1 - bd);
  shares[2] = (first + second) * ac + (second + third) * bc;
  shares[3] = all * ad + third * bd;
  return (3 * (ac * (1 - bc) + bc * (1 - bd))) / (d - a);
}

/** One band over the whole zone. Its states count 1 in all. */
export interface InterpolatedBand {
  readonly lowest: number;
  readonly highest: number;
  statesBelow(level: number): number;
  densityOfStates(level: number): number;
  /** Each irreducible k-point's part of the states below the level. */
  weights(level: number): Float64Array;
}

/** `levels` holds the band at each irreducible k-point. `isCorrected` adds Blöchl's correction to the weights. */
export function interpolatedBand(
  { stride, points }: Tetrahedra,
  levels: Float64Array,
  isCorrected: boolean,
): InterpolatedBand {
  const [fit, count] = [stride > 4 ? FIT : CORNERS_ALONE, points.length / stride];
  // Each tetrahedron's energies in ascending order, and the corners that they are at.
  const [energies, corners] = [new Float64Array(4 * count), new Uint8Array(4 * count)];
  let [lowest, highest] = [Infinity, -Infinity];
  for (let at = 0, first = 0; at < energies.length; at += 4, first += stride) {
    for (let corner = 0; corner < 4; corner++) {
      let energy = 0;
      for (let point = 0; point < stride; point++) energy += fit[4 * point + corner] * levels[points[first + point]];
      let place = at + corner;
      for (; place > at && energies[place - 1] > energy; place--) {
        energies[place] = energies[place - 1];
        corners[place] = corners[place - 1];
      }
      energies[place] = energy;
      corners[place] = corner;
    }
    lowest = Math.min(lowest, energies[at]);
    highest = Math.max(highest, energies[at + 3]);
  }

  function integrals(level: number): { states: number; density: number } {
    if (level >= highest || level <= lowest) return { states: Number(level >= highest), density: 0 };
    let [states, density] = [0, 0];
    for (let at = 0; at < energies.length; at += 4) {
      if (level >= energies[at + 3]) states++;
      else if (level > energies[at]) {
        density += cut(energies, at, level);
        states += shares[0] + shares[1] + shares[2] + shares[3];
      }
    }
    return { states: states / count, density: density / count };
  }

  return {
    lowest,
    highest,
    statesBelow: (level) => integrals(level).states,
    densityOfStates: (level) => integrals(level).density,
    weights(level) {
      const weights = new Float64Array(levels.length);
      for (let at = 0, first = 0; at < energies.length; at += 4, first += stride) {
        const isFull = level >= energies[at + 3];
        if (!isFull && level <= energies[at]) continue;
        if (isFull) shares.fill(0.25);
        const density = isFull ? 0 : cut(energies, at, level);
        const total = energies[at] + energies[at + 1] + energies[at + 2] + energies[at + 3];
        for (let i = 0; i < 4; i++) {
          const share = shares[i] + (isCorrected ? (density * (total - 4 * energies[at + i])) / 40 : 0);
          for (let point = 0; point < stride; point++)
            weights[points[first + point]] += (fit[4 * point + corners[at + i]] * share) / count;
        }
      }
      return weights;
    },
  };
}
