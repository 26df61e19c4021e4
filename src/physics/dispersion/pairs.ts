// Sums of a function of the distance over all pairs of atoms, with their periodic images.

import { combine, dot, dual, norm, subtract, transform, triple } from "../../linalg/vector3.js";
import type { Matrix3, Vector3 } from "../../linalg/vector3.js";
import { workingCell } from "../../structure/cell.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import type { Derivatives } from "../derivatives.js";
import { Radial, type RadialFunction } from "./taper.js";

export interface Images {
  /** Finds the offsets from the first atom to the second's images, leaving out the first itself. Returns how many. */
  find(first: number, second: number): number;
  /** Their x, y and z in turn, until the next search. */
  readonly offsets: Float64Array;
}

/** The reach may be many periods, so each row of images along the shortest period is cut to it exactly. */
export function imagesWithin(structure: Structure, reach: number): Images {
  const [cell, dimensions] = [workingCell(structure), periodicCount(structure)];
  const [[a, b, c], duals] = [cell, dual(cell)];
  const fractions = structure.positions.map((position) => transform(duals, position));
  const spans = triple((axis) => (axis < dimensions ? reach * norm(duals[axis]) : 0));
  const offsets = new Float64Array(3 * spans.reduce((count, span) => count * Math.floor(2 * span + 2), 1));
  const period = dot(a, a);
  const lowest = (shift: Vector3, axis: number): number => (spans[axis] && Math.ceil(-spans[axis] - shift[axis])) || 0;
  const highest = (shift: Vector3, axis: number): number => spans[axis] && Math.floor(spans[axis] - shift[axis]);

  function find(first: number, second: number): number {
    const shift = subtract(fractions[second], fractions[first]);
    const origin = combine(shift, cell);
    let end = 0;
    for (let k = lowest(shift, 2), lastK = highest(shift, 2); k <= lastK; k++) {
      for (let j = lowest(shift, 1), lastJ = highest(shift, 1); j <= lastJ; j++) {
        const x = origin[0] + j * b[0] + k * c[0];
        const y = origin[1] + j * b[1] + k * c[1];
        const z = origin[2] + j * b[2] + k * c[2];
        const middle = dimensions > 0 ? -(x * a[0] + y * a[1] + z * a[2]) / period : 0;
        const room = (reach * reach - x * x - y * y - z * z) / period + middle * middle;
        if (room <= 0) continue;
        const half = dimensions > 0 ? Math.sqrt(room) : 0;
        for (let i = Math.ceil(middle - half); i <= middle + half; i++) {
          if (first === second && i === 0 && j === 0 && k === 0) continue;
          offsets[end++] = x + i * a[0];
          offsets[end++] = y + i * a[1];
          offsets[end++] = z + i * a[2];
        }
      }
    }
    return end / 3;
  }
  return { find, offsets };
}

const radial = new Radial();

/**
 * The sum of a function over the second atom's images. With `total`, it also adds the forces and the virial of the
 * energy `factor` times that sum.
 */
export function sumOverImages(
  { find, offsets }: Images,
  [first, second]: readonly [number, number],
  ofDistance: RadialFunction,
  total?: Derivatives,
  factor = 1,
): number {
  // prettier-ignore
  let sum = 0, fx = 0, fy = 0, fz = 0, xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;
  for (let i = 0, end = 3 * find(first, second); i < end; i += 3) {
    const x = offsets[i];
    const y = offsets[i + 1];
    const z = offsets[i + 2];
    const distance = Math.sqrt(x * x + y * y + z * z);
    radial.distance = distance;
    ofDistance(radial);
    sum += radial.value;
    const pull = (factor * radial.slope) / distance;
    fx += pull * x;
    fy += pull * y;
    fz += pull * z;
    xx += pull * x * x;
    yy += pull * y * y;
    zz += pull * z * z;
    xy += pull * x * y;
    xz += pull * x * z;
    yz += pull * y * z;
  }
  // prettier-ignore
  const virial: Matrix3 = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
  total?.addMoments(first, [fx, fy, fz], virial);
  total?.addOffset(second, [0, 0, 0], [-fx, -fy, -fz]);
  return sum;
}
