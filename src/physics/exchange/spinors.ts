// Products of spinors. Their waves are those of each component, and a symmetry operation also mixes the two.

import { multiply, multiplyInto } from "../../linalg/dense.js";
import { adjointOf, column, fromEntries, asComplex, view, zeros, type Matrix } from "../../linalg/matrix.js";
import { AXES, matrix3, type Matrix3 } from "../../linalg/vector3.js";
import type { PairSpace } from "../../space/pairs.js";
import { asComponents, asSpinors } from "../../space/spinors.js";

/** The unit quaternion (w, x, y, z) of a proper rotation, from the largest row of its products (Shepperd's method). */
function quaternionOf(r: Matrix3): number[] {
  const trace = r[0][0] + r[1][1] + r[2][2];
  const axial = AXES.map((i) => r[(i + 2) % 3][(i + 1) % 3] - r[(i + 1) % 3][(i + 2) % 3]);
  const rest = matrix3((i, j) => r[i][j] + r[j][i] + (i === j ? 1 - trace : 0));
  const rows = [[1 + trace, ...axial], ...AXES.map((i) => [axial[i], ...rest[i]])];
  const best = rows.reduce((most, row, i) => (row[i] > rows[most][most] ? i : most), 0);
  return rows[best].map((value) => value / Math.hypot(...rows[best]));
}

/** w - i (x, y, z) . sigma, after the -i sigma_y of time reversal if there is one. */
function spinMatrix(rotation: Matrix3, isReversed: boolean): Matrix {
  const [w, x, y, z] = quaternionOf(rotation);
  const turn = view(Float64Array.of(w, -z, y, -x, -y, -x, w, z), 2, 2, true);
  return isReversed ? multiply(turn, asComplex(fromEntries(2, 2, (i, j) => i - j))) : turn;
}

function mixed(spinors: Matrix, matrix: Matrix): Matrix {
  const result = zeros(spinors.rows, spinors.columns, true);
  const parts = (all: Matrix, band: number): Matrix => view(column(all, band), all.rows / 2, 2, true);
  for (let band = 0; band < spinors.columns; band++)
    multiplyInto(parts(result, band), parts(spinors, band), "plain", matrix, "transpose");
  return result;
}

/** `pairs` is complex. */
export const spinorPairs = (pairs: PairSpace): PairSpace => ({
  ...pairs,
  toWaves: (basis, vectors) => asSpinors(pairs.toWaves(basis.component ?? basis, asComponents(vectors))),
  fromWaves: (basis, waves) => asSpinors(pairs.fromWaves(basis.component ?? basis, asComponents(waves))),
  turn(motion, from, to) {
    const [{ apply, undo }, matrix] = [pairs.turn(motion, from, to), spinMatrix(motion.spin, motion.isReversed)];
    return { apply: (waves) => mixed(apply(waves), matrix), undo: (waves) => undo(mixed(waves, adjointOf(matrix))) };
  },
});
