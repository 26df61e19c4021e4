// How the sums over distant atoms end.
//
// In a crystal, what lies between the distances r and r + dr adds dr / r⁴ to the energy on average, for pairs and for
// triangles alike. So the last shells are given more than their own weight, by just what all the further ones would
// add. That leaves only the unevenness of the crystal as an error, and the energy is smooth as atoms cross the limit.

import { sum, tabulate } from "../../linalg/vectors.js";

/** A function's value and slope at a distance. One record serves all pairs, so that nothing is allocated. */
export class Radial {
  distance = 0;
  value = 0;
  slope = 0;
}

export type RadialFunction = (at: Radial) => void;

/** From 1 at x = 0 to 0 at x = 1, with two continuous derivatives. */
export const smoothStep = (x: number): number => 1 - x * x * x * (10 - x * (15 - 6 * x));
export const smoothStepSlope = (x: number): number => -30 * x * x * (1 - x) * (1 - x);

const bump = (x: number): number => (x * (1 - x)) ** 3;

/** The share of the reach at which the taper starts. */
const START = 0.4;

/** The integral of f / r⁴ over the taper, for a reach of 1. */
function moment(f: (x: number) => number): number {
  const points = tabulate(200, (i) => (i + 0.5) / 200);
  return ((1 - START) / points.length) * sum(points.map((x) => f(x) / (START + (1 - START) * x) ** 4));
}

/** The weight of a pair at a distance under `reach`, or of a triangle with twice that perimeter. */
export function taper(reach: number): RadialFunction {
  const height = (1 / 3 + moment((x) => 1 - smoothStep(x))) / moment(bump);
  const [start, scale] = [START * reach, 1 / ((1 - START) * reach)];
  return (at) => {
    const { distance } = at;
    const x = distance > start ? (distance - start) * scale : 0;
    const y = x * (1 - x);
    at.value = 1 - x * x * x * (10 - x * (15 - 6 * x)) + height * y * y * y;
    at.slope = scale * y * y * (3 * height * (1 - 2 * x) - 30);
  };
}
