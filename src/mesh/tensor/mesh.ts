// The description of a tensor-product mesh: a plain value that holds for any nearby cell and atoms.

import type { Matrix3, Triple } from "../../linalg/vector3.js";
import type { Grading } from "./grading.js";

export interface MeshAxis {
  readonly elements: number;
  /** Quadrature points along the whole axis. */
  readonly points: number;
  /** Absent on a periodic axis. */
  readonly grading?: Grading;
  /** Whether the grading is its own mirror image, so that each mode is even or odd. */
  readonly isMirrored?: boolean;
}

export interface TensorMesh {
  readonly degree: number;
  /** Periodic axes come first. Their coordinate runs from 0 to 1; an open axis's is in bohr. */
  readonly axes: Triple<MeshAxis>;
  /** The axes' directions when the mesh was chosen: lattice vectors, then unit vectors normal to them. */
  readonly cell: Matrix3;
  /** Modes whose wavenumber in that cell is higher are dropped, so a strained cell keeps the same ones. */
  readonly cutoff: number;
}

export const pointCount = ({ axes }: TensorMesh): number => axes[0].points * axes[1].points * axes[2].points;
