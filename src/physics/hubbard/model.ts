// What a Hubbard correction asks for, as plain values.

import type { Shell } from "../atom-centred.js";
import { erfc } from "../../linalg/special.js";
import { radialTable, type RadialTable } from "../radial-table.js";

export const HUBBARD_PROJECTORS = ["ortho-atomic", "atomic"] as const;

/** One level of a free pseudo-atom. */
export interface AtomicOrbital extends Shell {
  /** Such as "3d". */
  readonly label: string;
  readonly electrons: number;
}

/** By element. */
export type AtomicOrbitals = Readonly<Record<string, readonly AtomicOrbital[]>>;

/** Occupations of one spin's orbitals, from 0 to 1, for the up spin and then the down. */
export interface HubbardStart {
  readonly matrices?: readonly (readonly (readonly number[])[] | undefined)[];
  /** They replace those of the first step's matrix, in ascending order. A negative one is left as it is. */
  readonly eigenvalues?: readonly (readonly number[] | undefined)[];
}

export interface HubbardSite extends HubbardStart {
  /** Such as "3d". */
  readonly shell: string;
  readonly u: number;
}

export interface Hubbard {
  readonly projectors: (typeof HUBBARD_PROJECTORS)[number];
  /** For each atom; null if it has no U. */
  readonly sites: readonly (HubbardSite | null)[];
  /** Of the elements whose files hold orbitals. The others' come from the pseudo-atom. */
  readonly orbitals: AtomicOrbitals;
}

export const shellMomentum = (label: string): number => "spdf".indexOf(label[1]);

/** In bohr: where pw.x ends an orbital, the width that the step is given here, and the table's. */
export const ORBITAL_RADIUS = 10;
const [EDGE, STEP] = [0.2, 0.005];

/**
 * An orbital's table, from r times its radial function. A step at `end` would ripple on a grid, so it is smoothed by a
 * kernel with no second moment, which leaves the waves that bands are made of as they were.
 */
export function orbitalTable(wave: (r: number) => number, l: number, end: number): RadialTable {
  return radialTable(end + 5 * EDGE, STEP, (radius) => {
    const r = Math.max(radius, 1e-6);
    const x = (r - end) / EDGE;
    const kept = x < -6 ? 1 : (erfc(x / Math.SQRT2) - (x * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI)) / 2;
    return (kept * (x <= 0 ? wave(r) : 2 * wave(end) - wave(2 * end - r))) / r ** (l + 1);
  });
}
