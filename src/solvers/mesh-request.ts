// The mesh that a user asks for, and the one that a result reports.

import type { Vector3 } from "../linalg/vector3.js";

/** The user's overrides of what the accuracy level would pick. */
export interface MeshRequest {
  readonly degree?: number;
  readonly spacing?: number;
  readonly elements?: Vector3;
}

export interface MeshSummary {
  readonly basis: "bspline";
  readonly degree: number;
  /** The element size at the atoms. */
  readonly spacing: number;
  readonly elements: Vector3;
  readonly quadraturePoints: Vector3;
  /** Per orbital. */
  readonly unknowns: number;
}
