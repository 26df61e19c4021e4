// The periodic table: symbols, atomic numbers and ground configurations.

import { InputError } from "../errors.js";

/** By rising atomic number: hydrogen is at index 0. */
export const ELEMENT_SYMBOLS: readonly string[] = `
  H He
  Li Be B C N O F Ne
  Na Mg Al Si P S Cl Ar
  K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
  Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
  Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
  Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`
  .trim()
  .split(/\s+/);

export interface Subshell {
  readonly n: number;
  readonly l: number;
  readonly occupation: number;
}

/** Madelung's rule: by rising n + l, then by rising n. */
const FILLING_ORDER = "1s 2s 2p 3s 3p 4s 3d 4p 5s 4d 5p 6s 4f 5d 6p 7s 5f 6d 7p".split(" ");

/** The subshells in which NIST's ground configurations depart from that rule. */
const EXCEPTIONS: Readonly<Partial<Record<string, Partial<Record<string, number>>>>> = {
  Cr: { "3d": 5, "4s": 1 },
  Cu: { "3d": 10, "4s": 1 },
  Nb: { "4d": 4, "5s": 1 },
  Mo: { "4d": 5, "5s": 1 },
  Ru: { "4d": 7, "5s": 1 },
  Rh: { "4d": 8, "5s": 1 },
  Pd: { "4d": 10, "5s": 0 },
  Ag: { "4d": 10, "5s": 1 },
  La: { "4f": 0, "5d": 1 },
  Ce: { "4f": 1, "5d": 1 },
  Gd: { "4f": 7, "5d": 1 },
  Pt: { "5d": 9, "6s": 1 },
  Au: { "5d": 10, "6s": 1 },
  Ac: { "5f": 0, "6d": 1 },
  Th: { "5f": 0, "6d": 2 },
  Pa: { "5f": 2, "6d": 1 },
  U: { "5f": 3, "6d": 1 },
  Np: { "5f": 4, "6d": 1 },
  Cm: { "5f": 7, "6d": 1 },
  Lr: { "6d": 0, "7p": 1 },
};

/** The properly written symbol for text in any letter case. */
export function findSymbol(text: string): string | undefined {
  const wanted = text.trim().toLowerCase();
  return ELEMENT_SYMBOLS.find((symbol) => symbol.toLowerCase() === wanted);
}

export function atomicNumber(symbol: string): number {
  const index = ELEMENT_SYMBOLS.indexOf(symbol);
  if (index >= 0) return index + 1;
  const meant = findSymbol(symbol);
  const fix = meant ? `Write it as "${meant}".` : `Use a symbol from the periodic table, such as "Si".`;
  throw new InputError(`"${symbol}" is not a chemical element. ${fix}`);
}

/** The occupied subshells of the neutral atom, ordered by n and then l. */
export function groundConfiguration(symbol: string): Subshell[] {
  let remaining = atomicNumber(symbol);
  const subshells = FILLING_ORDER.map((name) => {
    const l = "spdf".indexOf(name[1]);
    const regular = Math.min(remaining, 2 * (2 * l + 1));
    remaining -= regular;
    return { n: Number(name[0]), l, occupation: EXCEPTIONS[symbol]?.[name] ?? regular };
  });
  return subshells.filter(({ occupation }) => occupation > 0).sort((a, b) => a.n - b.n || a.l - b.l);
}
