// Carries orbitals from one basis to another of the same space, by way of the quadrature points.

import { column, zeros, type Matrix } from "../../linalg/matrix.js";
import { subtract } from "../../linalg/vector3.js";
import { blankValues } from "../../physics/atomic-functions.js";
import type { Basis, Space } from "../../space/space.js";
import { coefficientsOf } from "../overlap.js";

/** The periodic parts stay as they are. Both bases are complex, or both are real and have the same k-point. */
export function transfer(space: Space, from: Basis, vectors: Matrix, to: Basis): Matrix {
  const { weights } = space;
  const result = zeros(to.size, vectors.columns, to.complex);
  const wave = to.complex ? space.planeWave(subtract(to.kpoint, from.kpoint)) : undefined;
  const moved = blankValues(space, to);
  for (let band = 0; band < vectors.columns; band++) {
    const values = from.toPoints(column(vectors, band));
    if (!wave) for (let i = 0; i < weights.length; i++) moved[i] = weights[i] * values[i];
    else {
      for (let i = 0; i < moved.length; i += 2) {
        moved[i] = weights[i >> 1] * (wave[i] * values[i] - wave[i + 1] * values[i + 1]);
        moved[i + 1] = weights[i >> 1] * (wave[i] * values[i + 1] + wave[i + 1] * values[i]);
      }
    }
    to.fromPoints(moved, column(result, band));
  }
  return coefficientsOf(to, result);
}
