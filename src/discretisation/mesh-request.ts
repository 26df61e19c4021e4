// The mesh that a user asks for, and the one that a result reports.

import type { Vector3, Matrix3, Triple } from "../linalg/vector3.js";
import type { Cells } from "../mesh/elements/mesh.js";
import type { Patch } from "../mesh/elements/nurbs.js";
import type { Shape } from "../mesh/elements/reference.js";

export type BasisName = "bspline" | "nurbs" | "lagrange";

/** A ball, or with a height a cylinder along z, centred on the origin. */
export interface Solid {
  readonly radius: number;
  readonly height?: number;
}

/** The user's overrides of what the accuracy level would pick. */
export interface MeshRequest {
  readonly degree?: number;
  readonly spacing?: number;
  readonly elements?: Vector3;
  /** B-splines when absent. */
  readonly basis?: BasisName;
  /** Of built-in Lagrange elements; hexahedra when absent. */
  readonly shape?: Shape;
  /** The corner of the cell. */
  readonly origin?: Vector3;
  /** From a file or from gmsh. */
  readonly cells?: Cells;
  readonly solid?: Solid;
  /** The user's knots and weights. Unless it `isShaped`, its control points are ignored and it fills the cell. */
  readonly patch?: Patch & { readonly isShaped: boolean };
  /** Whether a relaxation moves the elements' corners too. */
  readonly relaxNodes?: boolean;
}

/** Whether it asks for NURBS or Lagrange elements. */
export const isGeneral = ({ basis = "bspline" }: MeshRequest): boolean => basis !== "bspline";

export interface MeshSummary {
  readonly basis: BasisName;
  readonly degree: number;
  /** The element size at the atoms; with no atoms, the mean size. */
  readonly spacing: number;
  /** Along each axis. A mesh with no axes gives its total, then 1 and 1. */
  readonly elements: Vector3;
  readonly quadraturePoints: Vector3;
  /** The finer ones of the density, with ultrasoft or PAW potentials. */
  readonly densityPoints?: Vector3;
  /** Those on which a meta-GGA is summed. */
  readonly functionalPoints?: Vector3;
  /** Per orbital. */
  readonly unknowns: number;
  /** Of Lagrange elements. */
  readonly shape?: Shape;
}

/** With no cell, the mesh gives the shape, or else it is all of space. */
export interface Region {
  readonly cell?: Matrix3;
  readonly periodic: Triple<boolean>;
}
