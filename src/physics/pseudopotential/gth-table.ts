// Looks up the published GTH parameters in data/gth.txt, whose header gives the sources and the layout.

import { readFileSync } from "node:fs";
import { packageFile } from "../../files.js";

export interface GthEntry {
  /** Such as "gth-lda-q4". */
  readonly name: string;
  readonly isDefault: boolean;
  /** Valence electrons with l = 0 to 3. */
  readonly occupations: readonly number[];
  readonly local: { readonly radius: number; readonly coefficients: readonly number[] };
  readonly channels: readonly GthChannel[];
}

export interface GthChannel {
  readonly angularMomentum: number;
  readonly radius: number;
  readonly coupling: readonly (readonly number[])[];
}

const CHANNEL_LETTERS = ["s", "p", "d", "f"];
const ENTRY = /^(\w+) (\S+)( default)?((?:\r?\n {2}.+)+)/gm;

let matches: RegExpExecArray[] | undefined;

const entryTexts = (): RegExpExecArray[] =>
  (matches ??= [...readFileSync(packageFile("data/gth.txt"), "utf8").matchAll(ENTRY)]);

/** The elements that have an entry whose name starts with `prefix`, by atomic number. */
export function gthElements(prefix = "gth"): string[] {
  const entries = entryTexts().filter(([, , name]) => name.startsWith(prefix));
  return [...new Set(entries.map(([, symbol]) => symbol))];
}

/** An element's entries: LDA, then PBE and BLYP, each by rising valence. */
export function gthEntries(symbol: string): GthEntry[] {
  return entryTexts()
    .filter(([, element]) => element === symbol)
    .map(([, , name, mark, body]) => ({ name, isDefault: mark !== undefined, ...parseParameters(body) }));
}

function parseParameters(body: string): Omit<GthEntry, "name" | "isDefault"> {
  const [[, ...electrons], [, radius, ...coefficients], ...channels] = body
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" "));
  return {
    occupations: CHANNEL_LETTERS.map((_, l) => Number(electrons[l] ?? 0)),
    local: { radius: Number(radius), coefficients: coefficients.map(Number) },
    channels: channels.map(parseChannel),
  };
}

export const parseChannel = ([letter, radius, ...triangle]: readonly string[]): GthChannel => ({
  angularMomentum: CHANNEL_LETTERS.indexOf(letter),
  radius: Number(radius),
  coupling: symmetricMatrix(triangle.map(Number)),
});

export function symmetricMatrix(upperTriangle: readonly number[]): number[][] {
  const size = Math.floor(Math.sqrt(2 * upperTriangle.length));
  const matrix = Array.from({ length: size }, (): number[] => []);
  let next = 0;
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) matrix[i][j] = matrix[j][i] = upperTriangle[next++];
  }
  return matrix;
}
