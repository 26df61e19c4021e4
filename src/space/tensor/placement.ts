// Between a list of modes and the box that holds them all.

import type { Reals } from "../../linalg/matrix.js";
import type { Triple } from "../../linalg/vector3.js";

/** Moves coefficients to their places in a zeroed box, and back. */
export interface Placement {
  scatter(coefficients: Float64Array, box: Reals): void;
  gather(box: Reals, coefficients: Float64Array): void;
  /** Where each unbroken run of numbers starts in the box, and its length, if that is all there is to it. */
  readonly runs?: Int32Array;
}

function findRuns(places: Int32Array, parts: number): number[] {
  const runs: number[] = [];
  for (let mode = 0; mode < places.length; mode++) {
    if (mode > 0 && places[mode] === places[mode - 1] + 1) runs[runs.length - 1] += parts;
    else runs.push(parts * places[mode], parts);
  }
  return runs;
}

function scatterRuns(runs: Int32Array, coefficients: Float64Array, box: Reals): void {
  for (let run = 0, i = 0; run < runs.length; run += 2) {
    for (let at = runs[run], end = at + runs[run + 1]; at < end; at++) box[at] = coefficients[i++];
  }
}

function gatherRuns(runs: Int32Array, box: Reals, coefficients: Float64Array): void {
  for (let run = 0, i = 0; run < runs.length; run += 2) {
    for (let at = runs[run], end = at + runs[run + 1]; at < end; at++) coefficients[i++] = box[at];
  }
}

export function plainPlacement(places: Int32Array, complex: boolean): Required<Placement> {
  const runs = new Int32Array(findRuns(places, complex ? 2 : 1));
  return {
    scatter: (coefficients, box) => scatterRuns(runs, coefficients, box),
    gather: (box, coefficients) => gatherRuns(runs, box, coefficients),
    runs,
  };
}

function hartleySlots(places: Int32Array, x: Int32Array, y: Int32Array, z: Int32Array): Int32Array {
  const slots = new Int32Array(4 * places.length);
  const plane = z.length * x.length;
  for (let mode = 0; mode < places.length; mode++) {
    const place = places[mode];
    const j = (place / plane) | 0;
    const i = ((place - j * plane) / z.length) | 0;
    const k = place - j * plane - i * z.length;
    slots[4 * mode] = place + z.length * (x[i] - i);
    slots[4 * mode + 1] = place + plane * (y[j] - j);
    slots[4 * mode + 2] = place + z[k] - k;
    slots[4 * mode + 3] = z[k] + z.length * x[i] + plane * y[j];
  }
  return slots;
}

function scatterHartley(slots: Int32Array, coefficients: Float64Array, box: Reals): void {
  for (let i = 0; i < slots.length; i += 4) {
    const half = 0.5 * coefficients[i >> 2];
    box[slots[i]] += half;
    box[slots[i + 1]] += half;
    box[slots[i + 2]] += half;
    box[slots[i + 3]] -= half;
  }
}

function gatherHartley(slots: Int32Array, box: Reals, coefficients: Float64Array): void {
  for (let i = 0; i < slots.length; i += 4) {
    coefficients[i >> 2] = 0.5 * (box[slots[i]] + box[slots[i + 1]] + box[slots[i + 2]] - box[slots[i + 3]]);
  }
}

/**
 * A real mode is cas(a + b + c), with cas = cos + sin. In products of one axis's modes that is half of
 * cas(-a) cas(b) cas(c) + cas(a) cas(-b) cas(c) + cas(a) cas(b) cas(-c) - cas(-a) cas(-b) cas(-c).
 */
export function hartleyPlacement(places: Int32Array, mirrors: Triple<Int32Array>): Placement {
  const slots = hartleySlots(places, ...mirrors);
  return {
    scatter: (coefficients, box) => scatterHartley(slots, coefficients, box),
    gather: (box, coefficients) => gatherHartley(slots, box, coefficients),
  };
}
