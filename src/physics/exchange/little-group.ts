// The exchange operator at a k-point, from the part K' that comes of its distinct partners: it is the mean of g K' g^-1 over
// the operations g that leave the point where it is. That needs K' only on a set of orbitals that they turn into itself.

import { eigen, gram, multiply, multiplyInto, scaleColumns } from "../../linalg/dense.js";
import { clone, columnRange, joinColumns, zeros, type Matrix } from "../../linalg/matrix.js";
import { addScaled } from "../../linalg/vectors.js";
import type { Turn } from "../../space/pairs.js";

/** An image with more of its square outside the set is a missing partner of a degenerate level. Less is the solver's error. */
const MISSING = 0.1;

/** Orthonormal orbitals, followed by whatever their images add to them. */
function closed(waves: Matrix, turns: readonly Turn[]): Matrix {
  let all = waves;
  for (const { undo } of turns.slice(1)) {
    const images = undo(waves);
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

/** `applyPart` gives K' times orbitals, of which the first are `waves`. The turns start with the identity. */
export function averagedOver(turns: readonly Turn[], waves: Matrix, applyPart: (waves: Matrix) => Matrix): Matrix {
  if (turns.length === 0) return applyPart(waves);
  const set = closed(waves, turns);
  const images = applyPart(set);
  // What lies outside the set feels K' through the set alone, which keeps the mean Hermitian.
  const outside = clone(images);
  multiplyInto(outside, set, "plain", gram(set, images), "plain", -1, 1);
  const [left, right] = [joinColumns(images, set), joinColumns(set, outside)];
  const mean = zeros(waves.rows, waves.columns, waves.complex);
  for (const { apply, undo } of turns)
    addScaled(mean.data, 1 / turns.length, apply(multiply(left, gram(right, undo(waves)))).data);
  return mean;
}
