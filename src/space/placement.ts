// Between a list of modes and the box that holds them all.

import type { Reals } from "../linalg/matrix.js";
import type { Triple } from "../linalg/vector3.js";

/** Moves coefficients to their places in a zeroed box, and back. */
export interface Placement {
  scatter(coefficients: Float64Array, box: Reals): void;
  gather(box: Reals, coefficients: Float64Array): void;
}

export function plainPlacement(places: Int32Array, complex: boolean): Placement {
  const slots = complex ? new Int32Array(2 * places.length) : places;
  if (complex) for (let i = 0; i < slots.length; i++) slots[i] = 2 * places[i >> 1] + (i & 1);
  return {
    scatter(coefficients, box) {
      for (let i = 0; i < slots.length; i++) box[slots[i]] = coefficients[i];
    },
    gather(box, coefficients) {
      for (let i = 0; i < slots.length; i++) coefficients[i] = box[slots[i]];
    },
  };
}

/**
 * A real mode is cas(a + b + c), with cas = cos + sin. In products of one axis's modes that is half of
 * cas(-a) cas(b) cas(c) + cas(a) cas(-b) cas(c) + cas(a) cas(b) cas(-c) - cas(-a) cas(-b) cas(-c).
 */
export function hartleyPlacement(places: Int32Array, [x, y, z]: Triple<Int32Array>): Placement {
  const slots = new Int32Array(4 * places.length);
  const at = (i: number, j: number, k: number): number => k + z.length * (i + x.length * j);
  for (let mode = 0; mode < places.length; mode++) {
    const line = Math.floor(places[mode] / z.length);
    const i = line % x.length;
    const j = Math.floor(line / x.length);
    const k = places[mode] % z.length;
    slots[4 * mode] = at(x[i], j, k);
    slots[4 * mode + 1] = at(i, y[j], k);
    slots[4 * mode + 2] = at(i, j, z[k]);
    slots[4 * mode + 3] = at(x[i], y[j], z[k]);
  }
  return {
    scatter(coefficients, box) {
      for (let i = 0; i < slots.length; i += 4) {
        const half = 0.5 * coefficients[i >> 2];
        box[slots[i]] += half;
        box[slots[i + 1]] += half;
        box[slots[i + 2]] += half;
        box[slots[i + 3]] -= half;
      }
    },
    gather(box, coefficients) {
      for (let i = 0; i < slots.length; i += 4) {
        coefficients[i >> 2] = 0.5 * (box[slots[i]] + box[slots[i + 1]] + box[slots[i + 2]] - box[slots[i + 3]]);
      }
    },
  };
}
