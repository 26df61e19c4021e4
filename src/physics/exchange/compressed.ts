// The adaptively compressed exchange operator (Lin, J. Chem. Theory Comput. 12, 2242, 2016). Given W = K X for some
// orbitals X, the operator W (X* W)^-1 W* has their rank, and equals K on them. Any other orbital feels too little of K.

import { eigen, gram, multiply, multiplyInto, scaleColumns, scaleRows } from "../../linalg/dense.js";
import type { Matrix } from "../../linalg/matrix.js";
import type { Operator } from "../terms/term.js";

/** A direction this much weaker than the strongest is rounding. */
const WEAKEST = 1e-7;

export function compress(vectors: Matrix, images: Matrix): Operator {
  const twice = gram(vectors, images);
  multiplyInto(twice, images, "adjoint", vectors, "plain", 1, 1);
  const { values, vectors: directions } = eigen(twice);
  const floor = WEAKEST * Math.max(...values.map(Math.abs));
  scaleColumns(directions, (j) => (Math.abs(values[j]) > floor ? Math.sqrt(2 / Math.abs(values[j])) : 0));
  // Negative occupations, which some smearings have, can make a direction repulsive.
  const [factors, signs] = [multiply(images, directions), values.map(Math.sign)];
  return (input, output) =>
    multiplyInto(output, factors, "plain", scaleRows(gram(factors, input), signs), "plain", 1, 1);
}
