// The atoms that a space group makes of one site.

import {
  add,
  combine,
  dot,
  scale,
  subtract,
  transform,
  triple,
  type Matrix3,
  type Vector3,
} from "../linalg/vector3.js";
import { wrap, type FractionalOperation } from "./space-group.js";

/** In bohr. Images this near are one atom, on a special position that was typed to a few digits. */
export const SAME_SITE = 0.25;

/** Fractional, within the cell. A site next to a special position is first put exactly on it: 0.333 becomes 1/3. */
export function orbit(site: Vector3, operations: readonly FractionalOperation[], cell: Matrix3): Vector3[] {
  const imagesOf = (point: Vector3): Vector3[] =>
    operations.map(({ rotation, translation }) => add(transform(rotation, point), translation));
  const isNear = (a: Vector3, b: Vector3): boolean => {
    const offset = combine(wrap(subtract(a, b)), cell);
    return dot(offset, offset) < SAME_SITE ** 2;
  };
  const offsets = imagesOf(site)
    .filter((image) => isNear(image, site))
    .map((image) => wrap(subtract(image, site)));
  const centre = offsets.reduce((point, offset) => add(point, scale(offset, 1 / offsets.length)), site);
  const distinct: Vector3[] = [];
  for (const image of [centre, ...imagesOf(centre)]) {
    if (!distinct.some((other) => isNear(image, other))) distinct.push(image);
  }
  return distinct.map((image) => triple((axis) => image[axis] - Math.floor(image[axis] + 1e-9)));
}
