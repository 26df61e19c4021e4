// The bands as a result holds them.

import type { Vector3 } from "../linalg/vector3.js";

export interface BandEdge {
  /** Fractional, in the user's reciprocal cell. */
  readonly kpoint: Vector3;
  /** In words: a special point, a place between two, or the coordinates. */
  readonly place: string;
  /** Minus bands.reference. */
  readonly energy: number;
  readonly spin?: "up" | "down";
}

export interface Bands {
  /** The highest occupied level on the SCF grid, or the Fermi level with smearing. */
  readonly reference: number;
  /** The smallest gap over the points that `gapTakenOver` names; 0 for a metal. */
  readonly gap?: number;
  /** In words. Absent for a molecule. */
  readonly gapTakenOver?: string;
  /** The top of the filled bands and the bottom of the empty ones. Absent for a metal and a molecule. */
  readonly edges?: { readonly valence: BandEdge; readonly conduction: BandEdge };
  /** Whether both edges of the gap lie at one k-point. Absent for a metal. */
  readonly direct?: boolean;
  /** Fractional, in the user's reciprocal cell: the band points asked for, or else the irreducible SCF grid. */
  readonly kpoints: readonly Vector3[];
  /** [k][band], ascending, minus the reference. With spin, the up channel. */
  readonly energies: readonly (readonly number[])[];
  readonly energiesDown?: readonly (readonly number[])[];
  /** Of spinors, [k][band]: the expectation of Pauli's matrices. A degenerate level's bands each have its mean. */
  readonly spins?: readonly (readonly Vector3[])[];
  /** On a path: how far along it each point lies (it does not advance across a jump), and the named points. */
  readonly distances?: readonly number[];
  readonly labels?: readonly { readonly index: number; readonly label: string }[];
}
