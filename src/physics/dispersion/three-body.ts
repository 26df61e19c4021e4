// The three-body term of Axilrod, Teller and Muto, as in D3. A triangle with the sides a, b and c has the energy
//
//   sqrt(C6 C6 C6) (1 + 3 cos cos cos) / (a b c)³ / (1 + 6 (4 R / 3 r)^16),
//
// where r and R are the geometric means of the sides and of their cutoff radii.

import { dot, norm, scale, vectorAt, ZERO, type Vector3 } from "../../linalg/vector3.js";
import type { Structure } from "../../structure/structure.js";
import type { Derivatives } from "../derivatives.js";
import { imagesWithin, type Images } from "./pairs.js";
import { byElements, d3Pair } from "./table.js";
import { Radial, taper } from "./taper.js";

/** A triangle is counted from the corner that is lowest along this direction, in which no crystal has two atoms level. */
const UP: Vector3 = [Math.SQRT2, Math.E, Math.PI];

/** The images above one atom. */
interface Corners {
  readonly atoms: Int32Array;
  readonly offsets: Float64Array;
  readonly distances: Float64Array;
}

function cornersAbove({ find, offsets }: Images, centre: number, count: number): Corners {
  const [atoms, kept, distances]: number[][] = [[], [], []];
  for (let atom = 0; atom < count; atom++) {
    for (let i = 0, end = find(centre, atom); i < end; i++) {
      const offset = vectorAt(offsets, i);
      if (dot(offset, UP) < 0) continue;
      atoms.push(atom);
      kept.push(...offset);
      distances.push(norm(offset));
    }
  }
  return { atoms: Int32Array.from(atoms), offsets: Float64Array.from(kept), distances: Float64Array.from(distances) };
}

/**
 * The energy of the triangles that are counted from `centres` and have a perimeter under twice the reach. Adds its
 * derivatives at fixed C6 to `total`, and those by C6 to `byC6`.
 */
export function threeBodyEnergy(
  structure: Structure,
  centres: readonly number[],
  reach: number,
  c6: Float64Array,
  byC6: Float64Array,
  total: Derivatives,
): number {
  const count = structure.symbols.length;
  const [images, fade, weight] = [imagesWithin(structure, reach), taper(reach), new Radial()];
  const radiusOf = byElements(structure.symbols, (a, b) => ((4 / 3) * d3Pair(a, b).cutoffRadius) ** (16 / 3));
  const radii = c6.map((_, pair) => radiusOf(Math.floor(pair / count), pair % count));
  const [roots, shares] = [c6.map(Math.sqrt), new Float64Array(c6.length)];

  /** `pulls` gets the energy's derivative by each corner's offset. */
  function fromCorner(centre: number, j: number, corners: Corners, powers: Float64Array, pulls: Float64Array): number {
    const { atoms, offsets, distances } = corners;
    const x = offsets[3 * j];
    const y = offsets[3 * j + 1];
    const z = offsets[3 * j + 2];
    const a = distances[j];
    const pairA = centre * count + atoms[j];
    let energy = 0;
    for (let k = 0; k < j; k++) {
      const b = distances[k];
      const dx = offsets[3 * k] - x;
      const dy = offsets[3 * k + 1] - y;
      const dz = offsets[3 * k + 2] - z;
      const cc = dx * dx + dy * dy + dz * dz;
      if (cc >= (2 * reach - a - b) * (2 * reach - a - b)) continue;
      const c = Math.sqrt(cc);
      const pairB = centre * count + atoms[k];
      const pairC = atoms[j] * count + atoms[k];
      const inverse = 1 / (a * b * c);
      const inverseC = inverse * a * b;
      const squared = inverse * inverse;

      const inverseC5 = inverseC * inverseC * (inverseC * inverseC) * inverseC;
      const kept = 1 / (1 + 6 * powers[j] * powers[k] * radii[pairC] * inverseC5 * Math.cbrt(inverseC));
      const p = b * b + cc - a * a;
      const q = cc + a * a - b * b;
      const r = a * a + b * b - cc;
      const cosines = 0.375 * p * q * r * squared;
      const strength = roots[pairA] * roots[pairB] * roots[pairC] * squared * inverse * kept;
      weight.distance = (a + b + c) / 2;
      fade(weight);
      const own = strength * weight.value * (1 + cosines);
      energy += own;
      shares[pairB] += own;
      shares[pairC] += own;

      // The derivative by each side, over that side.
      const byLogarithm = own * ((16 / 3) * (1 - kept) - 3) - 2 * strength * weight.value * cosines;
      const byLength = (strength * (1 + cosines) * weight.slope) / 2;
      const byCosines = 0.75 * strength * weight.value * squared;
      const inverseA = inverse * b * c;
      const inverseB = inverse * a * c;
      const pullA = (byLogarithm * inverseA + byLength) * inverseA + byCosines * (p * q + p * r - q * r);
      const pullB = (byLogarithm * inverseB + byLength) * inverseB + byCosines * (p * q + q * r - p * r);
      const pullC = (byLogarithm * inverseC + byLength) * inverseC + byCosines * (p * r + q * r - p * q);
      pulls[3 * j] += pullA * x - pullC * dx;
      pulls[3 * j + 1] += pullA * y - pullC * dy;
      pulls[3 * j + 2] += pullA * z - pullC * dz;
      pulls[3 * k] += pullB * (x + dx) + pullC * dx;
      pulls[3 * k + 1] += pullB * (y + dy) + pullC * dy;
      pulls[3 * k + 2] += pullB * (z + dz) + pullC * dz;
    }
    shares[pairA] += energy;
    return energy;
  }

  let energy = 0;
  for (const centre of centres) {
    const corners = cornersAbove(images, centre, count);
    const { atoms, offsets, distances } = corners;
    const powers = distances.map((distance, j) => radii[centre * count + atoms[j]] * distance ** (-16 / 3));
    const pulls = new Float64Array(offsets.length);
    for (let j = 0; j < atoms.length; j++) energy += fromCorner(centre, j, corners, powers, pulls);
    atoms.forEach((atom, j) => {
      const pull = vectorAt(pulls, j);
      total.addOffset(centre, vectorAt(offsets, j), pull);
      total.addOffset(atom, ZERO, scale(pull, -1));
    });
  }
  shares.forEach((share, pair) => (byC6[pair] += share / (2 * c6[pair])));
  return energy;
}
