// The long waves of a tensor space's real basis, on a grid that is just fine enough for them.

import { norm, triple } from "../../linalg/vector3.js";
import type { MeshAxis } from "../../mesh/tensor/mesh.js";
import { modesUnder } from "./mode-basis.js";
import type { Basis } from "../space.js";
import { tensorGrid, type TensorGrid } from "./grid.js";
import { loneBasis } from "./space.js";

type ModeBasis = Basis & Required<Pick<Basis, "spectrum">>;

export interface LongWaves {
  /** Orthonormal under the weights, except far out in the vacuum. */
  readonly basis: ModeBasis;
  readonly weights: Float64Array;
  /** Each function's place in the whole basis. */
  readonly places: Int32Array;
  /** The still longer waves up to a wavenumber, on the same points. */
  upTo(wavenumber: number): ModeBasis;
}

const OVERSAMPLING = 1.1;
/** Under this share of the mesh's cutoff, even a strained cell has every mode. */
const LARGEST_SHARE = 0.7;

/** `spectrum` is that of the grid's `loneBasis`. Each rank has the same modes in both, as they are dealt out lowest first. */
export function longWaves(grid: TensorGrid, spectrum: Float64Array, wanted: number): LongWaves {
  const { mesh, cell, rules, partition } = grid;
  const cutoff = Math.min(wanted, LARGEST_SHARE * mesh.cutoff);
  const axes = triple((axis): MeshAxis => {
    const { points } = mesh.axes[axis];
    const spacing = norm(cell[axis]) * rules[axis].weights.toSorted()[points >> 1];
    const needed = Math.ceil((points * spacing * OVERSAMPLING * cutoff) / Math.PI) + 1;
    return { ...mesh.axes[axis], points: Math.min(needed, points) };
  });
  const coarse = tensorGrid({ ...mesh, axes, cell, cutoff }, cell, partition);
  const places = new Int32Array(modesUnder(spectrum, cutoff ** 2));
  const upTo = (wavenumber: number): ModeBasis =>
    loneBasis(coarse, { ...coarse.mesh, cutoff: Math.min(wavenumber, cutoff) }) as ModeBasis;
  return { basis: upTo(cutoff), weights: coarse.weights, places, upTo };
}
