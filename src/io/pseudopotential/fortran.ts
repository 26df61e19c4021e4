// Values as Fortran programs print them.

import { damaged } from "./faults.js";

/** The exponent's letter may be D or Q, and is left out when the exponent has three digits: 1.0-100. */
const REAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d+))?$/i;

export const words = (text: string): string[] => text.match(/[^\s,]+/g) ?? [];

/** `place` says where in the file the word stands, for the message. */
export function real(word: string | undefined, place: string): number {
  if (word === undefined) throw damaged(`a number is missing from ${place}`);
  const match = REAL.exec(word.trim());
  const value = match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : NaN;
  if (!Number.isFinite(value)) throw damaged(`"${word.slice(0, 30)}" in ${place} is not a finite number`);
  return value;
}

/** A count or an index. */
export function wholeNumber(word: string | undefined, place: string, most: number, least = 0): number {
  const value = real(word, place);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw damaged(`${place} is ${value}, where a whole number from ${least} to ${most} belongs`);
}

/** T, true and .true., in any letter case. */
export const logical = (word: string | undefined): boolean => /^\s*\.?t/i.test(word ?? "");
