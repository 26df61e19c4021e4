// A pw.x input, with typed access to its variables.

import { numberOf } from "../pseudopotential/fortran.js";
import { fail, toNumber, type Line, type Place } from "../structure-files/source.js";
import { alternatives, didYouMean, quote } from "../wording.js";
import { parseInput, type Assignment, type Card } from "./syntax.js";

export const unsupported = (place: Place, what: string, feature: string, fix = "Remove it to run without."): never =>
  fail(place, `${what} asks for ${feature}, which is not supported. ${fix}`);

/** A finite number in any of Fortran's forms, such as 1.02d1 and 1.02+1. */
export const fortranNumber = (word?: string): number | undefined => [numberOf(word)].find(Number.isFinite);

export const isOff = (text: string): boolean => /^(\.?f(alse)?\.?|none|)$/i.test(text) || toNumber(text) === 0;

export const decimalComma = (place: Place, text: string): never =>
  fail(place, `${quote(text)} looks like a decimal comma, which pw.x reads as two numbers. Write a decimal point.`);

export class Input {
  readonly cards: ReadonlyMap<string, Card>;
  /** What the user should know about how the input was understood. */
  readonly notices: string[] = [];
  private readonly values: ReadonlyMap<string, Assignment>;

  constructor(
    text: string,
    readonly file: string,
  ) {
    const { assignments, cards } = parseInput(text, file, this.notices);
    // As in Fortran, the last of two assignments holds.
    this.values = new Map(
      assignments.map((assignment) => [[assignment.name, assignment.index, ...assignment.outer].join(" "), assignment]),
    );
    this.cards = cards;
  }

  get assignments(): Assignment[] {
    return [...this.values.values()];
  }

  get hasHubbard(): boolean {
    return Boolean(this.flag("lda_plus_u") || this.cards.get("HUBBARD")?.lines.length);
  }

  value(name: string, index = 1): Line | undefined {
    return this.values.get(`${name} ${index}`);
  }

  /** Where a variable or card stands, or else just the file. */
  place(name: string, index = 1): Place {
    return this.value(name, index) ?? this.cards.get(name) ?? { file: this.file };
  }

  /** In small letters. */
  word(name: string): string | undefined {
    return this.value(name)?.text.toLowerCase();
  }

  /** `spellings` gives, for each answer, the words that mean it. */
  choice<T extends string>(name: string, spellings: Record<T, readonly string[]>): T | undefined {
    const word = this.word(name);
    if (word === undefined) return undefined;
    const entries = Object.entries(spellings) as [T, readonly string[]][];
    const known = alternatives(entries.map(([, [first]]) => `'${first}'`));
    const found = entries.find(([, words]) => words.includes(word));
    return found?.[0] ?? fail(this.place(name), `${name} = ${quote(word)} is not supported. Use ${known}.`);
  }

  number(name: string, index = 1): number | undefined {
    const value = this.value(name, index);
    if (!value) return undefined;
    const number = fortranNumber(value.text);
    if (number !== undefined && Math.abs(number) <= 1e9) return number;
    return fail(value, `${name} must be a number within the limit of ±1e9, not ${quote(value.text)}. Correct it.`);
  }

  count(name: string): number | undefined {
    const number = this.number(name);
    if (number === undefined || (Number.isInteger(number) && number >= 1)) return number;
    return fail(this.place(name), `${name} must be a whole number, at least 1, not ${number}. Correct it.`);
  }

  flag(name: string): boolean | undefined {
    const word = this.word(name);
    if (word === undefined || /^\.?[tf]/.test(word)) return word === undefined ? undefined : /^\.?t/.test(word);
    return fail(this.place(name), `${name} must be .true. or .false., not ${quote(word)}. Correct it.`);
  }

  missing(name: string, reason = ""): never {
    return fail({ file: this.file }, `${name} is missing${reason}. Add it.`);
  }

  /** The `count` lines of a card from `start` on. pw.x passes over any more, and so does this, with a notice. */
  rows(card: Card, count: number, counter: string, start = 0): Line[] {
    const found = card.lines.length - start;
    if (found < count) fail(card, `${card.name} has ${found} line(s), but ${counter} is ${count}. Make them agree.`);
    if (/\s\S*\d/.test(card.lines[start + count]?.text ?? "")) {
      this.notices.push(`${card.name} has more lines than ${counter}, ${count}. As in pw.x, the rest are left out.`);
    }
    const rows = card.lines.slice(start, start + count);
    for (const row of rows) {
      const [split] = /(?<=^|\s)[+-]?\d+,\d+(?:[ed][+-]?\d+)?(?=\s|$)/i.exec(row.text) ?? [];
      if (split) decimalComma(row, split);
    }
    return rows;
  }
}

/** The first word of a card's option, if it is one of `known`. */
export function optionOf<const T extends string>(card: Card, known: readonly T[]): T | undefined {
  const [word] = card.option.match(/[^\s=]+/) ?? [];
  if (word === undefined) return undefined;
  const found = known.find((option) => option === word);
  return (
    found ?? fail(card, `${card.name} takes ${alternatives(known)}, not ${quote(word)}.${didYouMean(word, known)}`)
  );
}
