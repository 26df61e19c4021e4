// Error estimates from residuals in a richer space. To second order, a residual r lowers a level by r (H - level)^-1 r,
// and at the wavenumbers that a mesh lacks, H is little more than the kinetic energy.

import { triple } from "../linalg/vector3.js";
import { addScaled, innerProduct, sum } from "../linalg/vectors.js";
import type { TensorMesh } from "../mesh/tensor/mesh.js";
import { ALONE, sumNumber } from "../parallel/communicator.js";
import type { Basis, Space } from "../space/space.js";
import type { TensorGrid } from "../space/tensor/grid.js";
import { tensorBases } from "../space/tensor/space.js";
import { AUGMENTED, ESTIMATE_SHIFT, FAITHFUL_SHARE, MOST_HARDENING, RICHER_CUTOFF } from "./calibration.js";
import { lacksTotalEnergy } from "./resolution.js";
import type { ChosenMesh } from "./tensor/choose-mesh.js";
import { valueAt, type Hardness } from "../atom/hardness.js";

/** What the free atoms would lose on a mesh, per atom. */
export interface Forecast {
  /** The wavenumber above which its modes are dropped, if they are. */
  readonly cutoff?: number;
  /** The wavenumber up to which a richer space sees the atoms' projectors truly. */
  readonly reach: number;
  /** The part that a richer space on the same points can measure, and the part in waves too short even for that. */
  readonly seen: number;
  readonly unseen: number;
  /** The share of that loss which counts as an error, where a term makes up for the rest. */
  readonly share?: number;
}

export function forecastOf(
  { mesh, spacings, elementSize }: ChosenMesh,
  symbols: readonly string[],
  atoms: Readonly<Record<string, { readonly hardness: Hardness }>>,
): Forecast {
  const mean = (value: (symbol: string, hardness: Hardness) => number): number =>
    sum(symbols.map((symbol) => value(symbol, atoms[symbol].hardness))) / symbols.length;
  const lossAbove = (wavenumber: (symbol: string) => number): number =>
    mean((symbol, { energy, augmented, step }) => valueAt(augmented?.wholeLoss ?? energy, step, wavenumber(symbol)));
  const own = (symbol: string): number => Math.min(mesh.cutoff, Math.PI / elementSize, Math.PI / spacings[symbol]);
  const unseen = lossAbove((symbol) =>
    Math.max(own(symbol), Math.min(RICHER_CUTOFF * mesh.cutoff, (FAITHFUL_SHARE * Math.PI) / spacings[symbol])),
  );
  const reach = (FAITHFUL_SHARE * Math.PI) / Math.min(...Object.values(spacings));
  const forecast = { reach, seen: lossAbove(own) - unseen, unseen };
  if (mesh.cutoff === Infinity) return forecast;
  const error = mean(
    (symbol, hardness) =>
      valueAt(hardness.energy, hardness.step, own(symbol)) * (lacksTotalEnergy(hardness) ? AUGMENTED.changingShare : 1),
  );
  return { ...forecast, cutoff: mesh.cutoff, share: error / lossAbove(own) || 1 };
}

/** Adds the unseen part to a measured error. It is small for a smooth potential, but can be the larger one for an ONCV file. */
export const withUnseen = (measured: number, { seen, unseen, share = 1 }: Forecast): number =>
  share * (measured + unseen * Math.min(measured / (seen || Infinity), MOST_HARDENING));

/** A mesh with all that the quadrature points can carry, or with the waves up to `reach`. */
export function richerMesh({ mesh }: TensorGrid, reach = Infinity): TensorMesh {
  const axes = triple((axis) => ({ ...mesh.axes[axis], elements: mesh.axes[axis].points }));
  return { ...mesh, degree: 8, axes, cutoff: Math.min(RICHER_CUTOFF * mesh.cutoff, reach) };
}

export const richerBases = (grid: TensorGrid, reach?: number): Space["basis"] =>
  tensorBases(grid, richerMesh(grid, reach));

/**
 * The level that `vector` would relax to, given H times it, which is overwritten. H's kinetic part is scaled by `lambda`.
 * `weighted` is the overlap times it.
 */
export function relaxedLevel(
  basis: Basis,
  vector: Float64Array,
  image: Float64Array,
  lambda = 1,
  partition = ALONE,
  weighted = vector,
): number {
  const product = (a: Float64Array, b: Float64Array): number => sumNumber(partition, innerProduct(a, b));
  const norm = product(vector, weighted);
  const quotient = product(vector, image) / norm;
  addScaled(image, -quotient, weighted);
  const correction = image.slice();
  basis.invertKinetic(correction, ESTIMATE_SHIFT / lambda);
  return quotient - product(image, correction) / (lambda * norm);
}

/**
 * What a function with no modes above `cutoff` would gain from them, given its potential times it, which is overwritten.
 * Its kinetic energy has no part there. So it need not be carried to the richer space, which points barely finer than its
 * own elements do too roughly: that error can hide nine tenths of the gain.
 */
export function gainAbove(basis: Basis, image: Float64Array, cutoff: number, lambda = 1, partition = ALONE): number {
  basis.spectrum?.().forEach((square, mode) => {
    if (square <= cutoff * cutoff) image[mode] = 0;
  });
  const correction = image.slice();
  basis.invertKinetic(correction, ESTIMATE_SHIFT / lambda);
  return sumNumber(partition, innerProduct(image, correction)) / lambda;
}
