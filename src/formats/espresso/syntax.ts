// Splits a pw.x input into its Fortran namelists' assignments and its cards.

import { fail, linesOf, wordsOf, type Line, type Place } from "../structure-files/source.js";
import { nearest, quote } from "../wording.js";

/** One value of a variable, without its quotes. */
export interface Assignment extends Line {
  /** In small letters. */
  readonly name: string;
  /** Its place in an array, from 1. */
  readonly index: number;
  /** Its other indices, in an array of several dimensions. */
  readonly outer: readonly number[];
  /** With the whole number before it, if only a comma parts them, as in 10,26; and whether that named one entry. */
  readonly joined?: { readonly text: string; readonly followsElement: boolean };
}

export interface Card extends Place {
  readonly name: string;
  /** The rest of its heading, in small letters and without brackets. */
  readonly option: string;
  /** Without comments and blank lines. */
  readonly lines: Line[];
}

const NAMELISTS = ["control", "system", "electrons", "ions", "cell", "fcp", "rism"];
const CARDS = wordsOf(`ATOMIC_SPECIES ATOMIC_POSITIONS K_POINTS CELL_PARAMETERS ADDITIONAL_K_POINTS CONSTRAINTS
  OCCUPATIONS ATOMIC_VELOCITIES ATOMIC_FORCES SOLVENTS HUBBARD REF_CELL_PARAMETERS WANNIER_AC PLOT_WANNIER`);
const LONGEST_ARRAY = 1000;

/** A comment, the end, a comma, a name with its = sign, a quotation or a bare value. */
const TOKEN =
  /\s*(?:[!#].*|(\/|[&$]end\b)|([,;])|([a-z]\w*)\s*(?:\(([\d\s,:]*)\)\s*)?=|'((?:[^']|'')*)'|"((?:[^"]|"")*)"|([^\s,;/!='"]+))/iy;

/** Reads from just after the namelist's name in `lines[start]`. Returns the index of the line that ends it. */
function readNamelist(lines: readonly Line[], start: number, assignments: Assignment[]): number {
  const [heading] = /^.\w+/.exec(lines[start].text) ?? [""];
  let target: { name: string; index: number; outer: number[]; isDue: boolean; isElement: boolean } | undefined;
  for (let row = start; row < lines.length; row++) {
    const line = lines[row];
    const { text } = line;
    if (row > start && (cardName(line) || /^&(?!end\b)/i.test(text))) break;
    for (TOKEN.lastIndex = row === start ? heading.length : 0; TOKEN.lastIndex < text.length;) {
      const [whole, end, comma, name, indices, single, double, bare] = TOKEN.exec(text) ?? [];
      if (!whole) fail(line, `${quote(text)} is not of the form name = value. Check its quotes and = signs.`);
      if (end && /^[\w./(]/.test(text.slice(TOKEN.lastIndex))) {
        fail(
          line,
          `the / in ${quote(text)} ends the namelist. Put a path in quotes, and write a fraction as a decimal.`,
        );
      }
      if (end) return row;
      if (name)
        target = {
          name: name.toLowerCase(),
          index: parseInt(indices) || 1,
          outer: (indices ?? "")
            .split(",")
            .slice(1)
            .map((own) => parseInt(own) || 1),
          isDue: true,
          isElement: /^[\d\s]+$/.test(indices ?? ""),
        };
      // Two commas in a row skip an entry of an array.
      if (comma && target) target = { ...target, index: target.index + Number(target.isDue), isDue: true };
      const value = single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"') ?? bare;
      if (value === undefined) continue;
      if (!target) fail(line, `${quote(value)} is given to no variable. Write name = value.`);
      const [, times = "1", repeated = value] = /^(\d+)\*(.+)$/.exec(bare ?? "") ?? [];
      if (target.index + Number(times) > LONGEST_ARRAY) {
        fail(line, `${target.name} has more entries than the limit of ${LONGEST_ARRAY}. Check its index.`);
      }
      const [pair] = /(?<=[=\s])[+-]?\d+,\d+(?:[ed][+-]?\d+)?$/i.exec(text.slice(0, TOKEN.lastIndex).slice(-60)) ?? [];
      const joined = pair ? { text: pair, followsElement: target.isElement } : undefined;
      for (let copy = 0; copy < Number(times); copy++) {
        const { name: own, outer } = target;
        assignments.push({ ...line, text: repeated.trim(), name: own, index: target.index++, outer, joined });
      }
      target.isDue = false;
    }
  }
  return fail(lines[start], `${heading} is never closed. End it with a line that holds only /`);
}

function cardName({ text }: Line): string | undefined {
  // A namelist's occupations = … is no card.
  const word = /^(\w+)\b(?!\s*=)/.exec(text)?.[1].toUpperCase();
  return CARDS.find((name) => name === word);
}

/** pw.x looks for its own namelists and passes over others, such as those of the next program in a script. */
function skipNamelist(lines: readonly Line[], start: number, name: string, notices: string[]): number {
  const meant = nearest(name, NAMELISTS);
  if (meant) fail(lines[start], `&${name} is not a namelist of pw.x. Did you mean &${meant}?`);
  if (name === "path") fail(lines[start], "the namelist &path asks for a nudged elastic band, which is not supported.");
  if (!lines.some(({ text }) => /^&system\b/i.test(text))) {
    fail(lines[start], `the namelist &${name} is another program's. femdft reads pw.x's &${NAMELISTS.join(", &")}.`);
  }
  notices.push(`The namelist &${name} is not pw.x's, and is passed over as it is there.`);
  return readNamelist(lines, start, []);
}

export function parseInput(
  text: string,
  file: string,
  notices: string[],
): { assignments: Assignment[]; cards: Map<string, Card> } {
  const lines = linesOf(text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"'), file);
  const [assignments, cards, seen] = [[] as Assignment[], new Map<string, Card>(), new Set<string>()];
  let card: Card | undefined;
  for (let row = 0; row < lines.length; row++) {
    const line = { ...lines[row], text: lines[row].text.split(/[!#]/, 1)[0].trim() };
    const namelist = /^&(\w+)/.exec(line.text)?.[1].toLowerCase();
    const name = namelist ? `&${namelist}` : cardName(line);
    if (name && seen.has(name)) fail(line, `${name} is given a second time. Keep one.`);
    if (name) seen.add(name);
    if (namelist) {
      row = NAMELISTS.includes(namelist)
        ? readNamelist(lines, row, assignments)
        : skipNamelist(lines, row, namelist, notices);
      card = undefined;
    } else if (name) {
      const option = line.text
        .slice(name.length)
        .replace(/[(){}]/g, " ")
        .trim()
        .toLowerCase();
      cards.set(name, (card = { file, line: line.line, name, option, lines: [] }));
    } else if (line.text !== "") {
      checkStray(line, card !== undefined || seen.size === 0);
      card?.lines.push(line);
    }
  }
  return { assignments, cards };
}

/** pw.x passes over a misspelt card, or a setting that has slipped out of its namelist, and computes something else. */
function checkStray(line: Line, mayBeText: boolean): void {
  const [word = ""] = /^[a-z][\w-]{5,}/i.exec(line.text) ?? [];
  const meant = word && nearest(word, CARDS);
  if (meant) fail(line, `${quote(word)} is not a card. Did you mean ${meant}?`);
  if (!mayBeText && line.text.includes("=")) {
    fail(line, `${quote(line.text)} stands outside every namelist. Move it above the / that ends its namelist.`);
  }
}
