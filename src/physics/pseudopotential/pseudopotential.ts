// A pseudopotential as plain tables, whether it came from a formula or from a file.

import { tableRadius, tableValue, type RadialTable } from "../radial-table.js";
import type { AnyFunctional } from "../xc/catalogue.js";
import type { Augmentation } from "./augmentation.js";

/** The non-local part for one angular momentum: the sum over m, i, j of |p_i Y_lm> coupling[i][j] <p_j Y_lm|. */
export interface Channel {
  /** 0 to 3. */
  readonly angularMomentum: number;
  /** In a fully relativistic potential: j = l - 1/2 or l + 1/2, whose spin-angle functions take the place of Y_lm. */
  readonly totalMomentum?: number;
  /** Each table holds p(r) / r^l, which is smooth and even at the nucleus. All have the same step. */
  readonly projectors: readonly RadialTable[];
  /** Symmetric. */
  readonly coupling: readonly (readonly number[])[];
}

export interface Pseudopotential {
  readonly symbol: string;
  /** The built-in name or the file's name, for messages and the result. */
  readonly name: string;
  /** The ion's charge. */
  readonly valence: number;
  /** Valence electrons of the neutral atom with l = 0, 1, 2, 3, if the source says. They sum to `valence`. */
  readonly occupations?: readonly number[];
  /** The functional it was made for: one of ours if it is recognised, and in the source's own words. */
  readonly functional: { readonly name?: AnyFunctional; readonly label: string };
  /** The local potential. Past the end of the table it is exactly -valence / r. */
  readonly local: RadialTable;
  /** Only channels that have projectors. */
  readonly channels: readonly Channel[];
  /** More channels, each times L . S. Like those with a j, they are read only for a run with spin-orbit coupling. */
  readonly spinOrbit?: readonly Channel[];
  /** The density of the non-linear core correction, in electrons per cubic bohr. */
  readonly coreDensity?: RadialTable;
  /** Absent if it is norm-conserving. */
  readonly augmentation?: Augmentation;
  /** What the user should know of how its file was read. */
  readonly notice?: string;
}

/** The LDAs are fits to the same numbers. */
const familyOf = (name?: AnyFunctional): string | undefined => (name?.startsWith("lda") ? "lda" : name);

/** A warning for each potential that says it was made for another functional. */
export function mismatchedFunctionals(
  potentials: Readonly<Record<string, Pseudopotential>>,
  used: AnyFunctional,
): string[] {
  return Object.values(potentials)
    .filter(({ functional }) => functional.label !== "" && familyOf(functional.name) !== familyOf(used))
    .map(
      ({ name, symbol, functional }) =>
        `${name} (${symbol}) was made for ${functional.label}, but the deck's functional is ${used}.`,
    );
}

/** At any radius. */
export const localPotential = ({ local, valence }: Pseudopotential, r: number): number =>
  r < tableRadius(local) ? tableValue(local, r) : -valence / r;

/** The angular momentum of each projector, counted through all channels. */
export const projectorMomenta = (channels: readonly Channel[]): number[] =>
  channels.flatMap(({ angularMomentum, projectors }) => projectors.map(() => angularMomentum));

/** The coupling between all of them. */
export function wholeCoupling(channels: readonly Channel[]): number[][] {
  return channels.flatMap((own) =>
    own.coupling.map((row) => channels.flatMap((other) => (other === own ? row : other.coupling.map(() => 0)))),
  );
}
