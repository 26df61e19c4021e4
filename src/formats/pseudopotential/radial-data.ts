// What every reader hands on: a file's functions on the file's own grid, in hartree and bohr.

import type { Augmentation } from "../../physics/pseudopotential/augmentation.js";
import type { Pseudopotential } from "../../physics/pseudopotential/pseudopotential.js";

export interface RadialData {
  readonly symbol: string;
  readonly valence: number;
  readonly functional: Pseudopotential["functional"];
  /** The valence shells that the potential was made from. They may be those of an ion, or missing. */
  readonly shells: readonly Shell[];
  readonly radii: Float64Array;
  /** This and the functions below stop where the format's own code stops reading them, which may be before `radii`. */
  readonly local: Float64Array;
  readonly projectors: readonly Projector[];
  /** Between all the projectors, in their order. */
  readonly coupling: readonly (readonly number[])[];
  /** More projectors, which are coupled times L . S. */
  readonly spinOrbit?: Pick<RadialData, "projectors" | "coupling">;
  readonly coreDensity?: Float64Array;
  /** 4 pi r^2 times the valence density, if the potential has augmentation charges. */
  readonly atomicDensity?: Float64Array;
  /** With it, the projectors come in the order of their angular momenta, and then of j. */
  readonly augmentation?: Augmentation;
  /** What became of a part of the file that is not used as it stands. It follows the file's name. */
  readonly notice?: string;
}

export type NonLocalPart = Pick<RadialData, "projectors" | "coupling" | "augmentation" | "notice">;

export interface Shell {
  readonly angularMomentum: number;
  readonly electrons: number;
}

export interface Projector {
  readonly angularMomentum: number;
  readonly totalMomentum?: number;
  /** r p(r). */
  readonly values: Float64Array;
}

/** Far beyond any real file. They keep a damaged header from exhausting the memory. */
export const MOST_POINTS = 100_000;
export const MOST_PROJECTORS = 64;
