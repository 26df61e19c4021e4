// The fewest perturbations whose images under a group span all that are possible: displacements, strains or fields.

import { extended, type Span } from "../linalg/spans.js";
import { add, combine, cross, IDENTITY, norm, normalise, subtract, transform } from "../linalg/vector3.js";
import type { Matrix3, Vector3 } from "../linalg/vector3.js";

/** An image that leaves the span by less than this would magnify the errors of a fit. */
const LEAST_SLANT = 0.15;

export const coincide = (a: Vector3, b: Vector3): boolean => norm(subtract(a, b)) < 1e-5;

/** Takes the candidate that adds most for its cost, again and again, until the span has `dimension` vectors. */
export function spanning<Probe>(
  candidates: readonly Probe[],
  dimension: number,
  imagesOf: (probe: Probe) => readonly (readonly number[])[],
  costOf: (probe: Probe) => number,
): Probe[] {
  const chosen: Probe[] = [];
  const known = candidates.map((probe) => ({ probe, images: imagesOf(probe), cost: costOf(probe) }));
  for (let span: Span = []; span.length < dimension;) {
    const before = span;
    const best = known
      .map(({ probe, images, cost }) => {
        const wider = extended(before, images, LEAST_SLANT);
        return { probe, wider, worth: (wider.length - before.length) / cost };
      })
      .reduce((a, b) => (b.worth > a.worth * (1 + 1e-9) ? b : a));
    if (best.worth === 0) throw new Error("The probes do not span their space.");
    chosen.push(best.probe);
    span = best.wider;
  }
  return chosen;
}

/** Directions that some of the rotations keep or reverse, the Cartesian ones first, and two that none does. */
function likelyDirections(rotations: readonly Matrix3[]): Vector3[] {
  const axes = rotations.flatMap((rotation) =>
    [1, -1].flatMap((sign) => {
      // The rows of (rotation -/+ 1) are at right angles to whatever it keeps or reverses.
      const rows = rotation.map((row, i) => combine([1, -sign, 0], [row, IDENTITY[i], row]));
      const normals = rows.map((row, i) => cross(row, rows[(i + 1) % 3]));
      const longest = normals.reduce((a, b) => (norm(b) > norm(a) ? b : a));
      return norm(longest) > 1e-3 && rows.every((row) => Math.abs(transform([row, row, row], longest)[0]) < 1e-5)
        ? [normalise(longest)]
        : [];
    }),
  );
  const distinct = (all: readonly Vector3[]): Vector3[] =>
    all.filter((a, i) => all.findIndex((b) => norm(cross(a, b)) < 1e-5) === i);
  const plain = distinct([...IDENTITY, ...axes]).slice(0, 10);
  const mixed = plain.flatMap((a, i) => plain.slice(0, i).flatMap((b) => [add(a, b), cross(a, b)].map(normalise)));
  return distinct([...plain, ...mixed, normalise([1, 1, 1]), normalise([1, 2, 3])]);
}

/**
 * Unit vectors whose images span space. A solve costs less the more rotations keep its vector, and if `needsBothSigns`,
 * twice as much unless one reverses it.
 */
export function spanningDirections(rotations: readonly Matrix3[], needsBothSigns: boolean): Vector3[] {
  const imagesOf = (direction: Vector3): Vector3[] => rotations.map((rotation) => transform(rotation, direction));
  return spanning(likelyDirections(rotations), 3, imagesOf, (direction) => {
    const images = imagesOf(direction);
    const isReversed = images.some((image) => norm(add(image, direction)) < 1e-5);
    return (needsBothSigns && !isReversed ? 2 : 1) / images.filter((image) => coincide(image, direction)).length ** 0.6;
  });
}
