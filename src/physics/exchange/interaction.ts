// The interaction erfc(screening r) / r of exact exchange, as a kernel for each Bloch vector q of a product of orbitals.
//
// A q-grid makes the interaction periodic in its supercell. Its value at q + G = 0 then only adds a constant. Gygi and
// Baldereschi's choice (Phys. Rev. B 34, 4405, 1986) takes away what a charge feels of its own images, and is Madelung's
// constant. The error that is left falls as one over the number of points, so it can be extrapolated away with the grid of
// half as many along each axis (Nguyen and de Gironcoli, Phys. Rev. B 79, 205114, 2009).

import { erfc, SQRT_PI } from "../../linalg/special.js";
import { combine, determinant, dual, norm, scale, triple, type Matrix3, type Vector3 } from "../../linalg/vector3.js";
import type { PairSpace, Supercell } from "../../space/pairs.js";
import { reduceBasis } from "../../structure/lattice.js";

export const DIVERGENCES = ["gygi-baldereschi", "none"] as const;

export interface Interaction {
  /** How much of it there is. */
  readonly share: number;
  readonly screening: number;
  /** With "none", a screened kernel has its finite value at q + G = 0, and a bare one has zero. */
  readonly divergence: (typeof DIVERGENCES)[number];
  readonly extrapolate: boolean;
}

/** erfc(x) and exp(-x^2) are lost in the rounding beyond this. */
const REACH = 6;

/** The sum of a function of the length over a lattice's vectors up to `radius`, but for zero. */
function latticeSum(lattice: Matrix3, radius: number, term: (length: number) => number): number {
  const [a, b, c] = dual(lattice).map((row) => Math.floor(radius * norm(row)));
  let total = 0;
  for (let i = -a; i <= a; i++) {
    for (let j = -b; j <= b; j++) {
      for (let k = -c; k <= c; k++) if (i || j || k) total += term(norm(combine([i, j, k], lattice)));
    }
  }
  return total;
}

/** The kernel at zero that leaves a charge nothing of its images, by Ewald's sum. */
function madelungKernel(images: Matrix3, screening: number): number {
  const reduced = reduceBasis(images);
  const lattice = triple((axis) => reduced[axis]);
  const volume = Math.abs(determinant(lattice));
  const split = Math.max(SQRT_PI / Math.cbrt(volume), screening);
  const near = latticeSum(lattice, REACH / split, (length) => erfc(split * length) / length);
  const reciprocal = triple((axis) => scale(dual(lattice)[axis], 2 * Math.PI));
  const far = latticeSum(reciprocal, split > screening ? 2 * REACH * split : 0, (q) => {
    const ofScreening = screening > 0 ? Math.exp(-((q / (2 * screening)) ** 2)) : 0;
    return (4 * Math.PI * (Math.exp(-((q / (2 * split)) ** 2)) - ofScreening)) / (q * q);
  });
  return Math.PI / split ** 2 - far + volume * ((2 * (split - screening)) / SQRT_PI - near);
}

function atZero({ screening, divergence }: Interaction, images: Matrix3): number {
  if (divergence !== "none") return madelungKernel(images, screening);
  return screening > 0 ? Math.PI / screening ** 2 : 0;
}

/** In place. */
function transformAt(squares: Float64Array, screening: number): Float64Array {
  const decay = 1 / (4 * screening * screening);
  for (let mode = 0; mode < squares.length; mode++) {
    const exponent = squares[mode] * decay;
    squares[mode] = ((exponent < REACH * REACH ? -Math.expm1(-exponent) : 1) * 4 * Math.PI) / squares[mode];
  }
  return squares;
}

/** The energy of each mode of a product per squared amplitude, with the weight of one point of the q-grid. */
export function kernelAt(
  pairs: PairSpace,
  interaction: Interaction,
  supercell: Supercell,
  q: Vector3,
  cell = pairs.cell,
): Float64Array {
  const { share, screening, extrapolate } = interaction;
  const squares = pairs.squares(q, cell);
  const origin = q.every((turns) => Math.abs(turns - Math.round(turns)) < 1e-4)
    ? squares.indexOf(squares.reduce((a, b) => Math.min(a, b)))
    : -1;
  const kernel = transformAt(squares, screening);
  const half = supercell.map((row) => scale(row, 0.5));
  if (extrapolate) pairs.periodicIn(q, half).forEach((isCoarse, mode) => isCoarse && (kernel[mode] = 0));
  if (origin >= 0) {
    const ofHalf = extrapolate ? atZero(interaction, pairs.images(half, cell)) : 0;
    kernel[origin] = atZero(interaction, pairs.images(supercell, cell)) - ofHalf;
    if (screening === 0) pairs.flatten(kernel);
  }
  const periods = triple((axis) => (axis < supercell.length ? combine(supercell[axis], cell) : cell[axis]));
  const factor = ((extrapolate ? 8 / 7 : 1) * share) / Math.abs(determinant(periods));
  for (let mode = 0; mode < kernel.length; mode++) kernel[mode] *= factor;
  return kernel;
}
