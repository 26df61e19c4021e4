// The exchange operator at a k-point, from the part K' that comes of its distinct partners: it is the mean of g K' g^-1 over
// the operations g that leave the point where it is. That needs K' only on a set of orbitals that they turn into itself.

import { eigen, gram, multiply, multiplyInto, scaleColumns } from "../../linalg/dense.js";
import { clone, columnRange, joinColumns, type Matrix } from "../../linalg/matrix.js";
import { addScaled, scaleInPlace } from "../../linalg/vectors.js";
import type { Turn } from "../../space/pairs.js";

/** An image with more of its square outside the set is a missing partner of a degenerate level. Less is the solver's error. */
const MISSING = 0.1;

/** Orthonormal orbitals, followed by whatever their images add to them. */
function closed(waves: Matrix, turns: readonly Turn[]): Matrix {
  let all = waves;
  for (const { apply } of turns) {
    const images = apply(waves);
    const overlaps = gram(all, images);
    const { values, vectors } = eigen(gram(overlaps, overlaps));
    const missing = values.findLastIndex((inside) => inside < 1 - MISSING) + 1;
    if (missing === 0) continue;
    multiplyInto(images, all, "plain", overlaps, "plain", -1, 1);
    const outside = multiply(images, columnRange(vectors, 0, missing));
    all = joinColumns(
      all,
      scaleColumns(outside, (j) => 1 / Math.sqrt(1 - values[j])),
    );
  }
  return all;
}

/** From an operator's images of a set, those of its mean over the identity and the turns. */
function meanImages(set: Matrix, images: Matrix, turns: readonly Turn[]): Matrix {
  // What lies outside the set feels the operator through the set alone, which keeps the mean Hermitian.
  const outside = clone(images);
  multiplyInto(outside, set, "plain", gram(set, images), "plain", -1, 1);
  const [left, right] = [joinColumns(images, set), joinColumns(set, outside)];
  const mean = clone(images);
  for (const { apply, undo } of turns) addScaled(mean.data, 1, apply(multiply(left, gram(right, undo(set)))).data);
  scaleInPlace(mean.data, 1 / (turns.length + 1));
  return mean;
}

/** `applyPart` gives K' times orbitals, of which the first are `waves`. The group is given as by `factorGroup`. */
export function averagedOver(
  factors: readonly (readonly Turn[])[],
  waves: Matrix,
  applyPart: (waves: Matrix) => Matrix,
): Matrix {
  const set = factors.reduce(closed, waves);
  const mean = factors.reduce((images, turns) => meanImages(set, images, turns), applyPart(set));
  return columnRange(mean, 0, waves.columns);
}
