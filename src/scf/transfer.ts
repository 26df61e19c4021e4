// Carries orbitals from one basis to another of the same space, by way of the quadrature points. The result is the
// least-squares fit S^-1 B* (weights * values).

import { column, zeros, type Matrix } from "../linalg/matrix.js";
import { norm, subtract } from "../linalg/vector3.js";
import { scaleEach } from "../linalg/vectors.js";
import { blankValues } from "../physics/atomic-functions.js";
import type { Basis, Space } from "../space/space.js";
import { coefficientsOf } from "../space/overlap.js";
import { asComponents, asSpinors } from "../space/spinors.js";

/** out = values * factors, all complex */
function multiplyComplex(values: Float64Array, factors: Float64Array, out: Float64Array): void {
  for (let i = 0; i < values.length; i += 2) {
    out[i] = factors[i] * values[i] - factors[i + 1] * values[i + 1];
    out[i + 1] = factors[i] * values[i + 1] + factors[i + 1] * values[i];
  }
}

/** The periodic parts stay as they are. Both bases are complex, or both are real and have the same k-point. */
export function transfer(space: Space, from: Basis, vectors: Matrix, to: Basis): Matrix {
  if (from.component && to.component)
    return asSpinors(transfer(space, from.component, asComponents(vectors), to.component));
  if (from.general) return transfer(space, from.general.basis, from.general.expand(vectors), to);
  if (to.general) return to.general.restrict(transfer(space, from, vectors, to.general.basis));
  const result = zeros(to.size, vectors.columns, to.complex);
  const step = subtract(to.kpoint, from.kpoint);
  const wave = to.complex && norm(step) > 0 ? space.planeWave(step) : undefined;
  const weighted = wave ? scaleEach(wave, space.weights, wave) : space.weights;
  const factors = to.halving?.folded(weighted) ?? weighted;
  const moved = blankValues(space, to);
  for (let band = 0; band < vectors.columns; band++) {
    const values = from.toPoints(column(vectors, band));
    if (wave) multiplyComplex(values, factors, moved);
    else scaleEach(values, factors, moved);
    to.fromPoints(moved, column(result, band));
  }
  return coefficientsOf(to, result);
}
