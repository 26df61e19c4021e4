// Reads XYZ and extended XYZ (github.com/libAtoms/extxyz), in angstrom. Of several frames, the last is taken.

import { IDENTITY, scale, triple, type Triple } from "../../linalg/vector3.js";
import { ELEMENT_SYMBOLS } from "../../structure/elements.js";
import type { Structure } from "../../structure/structure.js";
import { ANGSTROM_PER_BOHR } from "../../units.js";
import { quote } from "../wording.js";
import { checkAtomCount, elementOf, fail, notAnElement, vectorAt, wordsOf, type Line } from "./source.js";

const PLAIN_COLUMNS = "species:S:1:pos:R:3";
/** A key with its value, or a lone word or quotation. Quotations go whole, so nothing inside them passes for a key. */
const ENTRY = /([^\s="]+)(?:\s*=\s*("(?:[^"\\]|\\.)*"|'[^']*'|\[[^=]*\]|\{[^=]*\}|\S+))?|"(?:[^"\\]|\\.)*"/g;
/** The keys that matter come long before this column. */
const LONGEST_COMMENT = 20_000;

const isTrue = (word: string): boolean => /^(t|true|1)$/i.test(word);

function lastFrame(lines: readonly Line[], notices: string[]): readonly Line[] {
  let [frame, frames] = [lines, 0];
  for (let start = 0; start < lines.length;) {
    const head = lines[start++];
    if (head.text === "") continue;
    const count = /^\d+(?=\s|$)/.test(head.text) ? parseInt(head.text) : 0;
    if (count === 0) {
      const fix = frames > 0 ? "Check the count on the first line of the frame above." : "Is this an XYZ file?";
      fail(head, `the number of atoms belongs here, not ${quote(head.text)}. ${fix}`);
    }
    checkAtomCount(head, count);
    frame = lines.slice(start, (start += count + 1));
    const found = frame.slice(1).filter(({ text }) => text !== "").length;
    if (found < count)
      fail(head, `${count} atoms are announced, but ${found} follow the comment line. Correct the count.`);
    frames++;
  }
  if (frames > 1) notices.push(`${lines[0].file} holds ${frames} frames. The last one is used.`);
  return frame;
}

function keysOf({ text }: Line): Map<string, string[]> {
  const entries = [...text.slice(0, LONGEST_COMMENT).matchAll(ENTRY)].filter(([, , value]) => value);
  return new Map(entries.map(([, key, value]) => [key.toLowerCase(), wordsOf(value.replace(/["'[\]{}]/g, " "))]));
}

/** The first column and the width of each property. */
function columnsOf(comment: Line, properties: string): Map<string, readonly [first: number, width: number]> {
  const fields = properties.toLowerCase().split(":");
  const columns = new Map<string, readonly [number, number]>();
  for (let field = 0, first = 0; field < fields.length; field += 3) {
    const width = Number(fields[field + 2]);
    if (!Number.isInteger(width) || width < 1) fail(comment, `Properties must look like ${PLAIN_COLUMNS}. Correct it.`);
    columns.set(fields[field], [first, width]);
    first += width;
  }
  return columns;
}

function periodicOf(comment: Line, flags: readonly string[] | undefined, hasCell: boolean): Triple<boolean> {
  if (!flags) return triple(() => hasCell);
  if (![1, 3].includes(flags.length) || !flags.every((flag) => /^([tf01]|true|false)$/i.test(flag))) {
    fail(comment, 'pbc must be three flags, such as pbc="T T F". Correct it.');
  }
  if (!hasCell && flags.some(isTrue))
    fail(comment, 'pbc asks for a periodic axis, but there is no Lattice="…". Add it.');
  return triple((axis) => isTrue(flags[axis] ?? flags[0]));
}

export function readXyz(lines: readonly Line[], notices: string[]): Structure {
  const [comment, ...atoms] = lastFrame(lines, notices);
  const keys = keysOf(comment);
  const columns = columnsOf(comment, keys.get("properties")?.[0] ?? PLAIN_COLUMNS);
  const [species, place, mask] = [
    columns.get("species") ?? columns.get("z"),
    columns.get("pos"),
    columns.get("move_mask"),
  ];
  if (!species || !place) fail(comment, `Properties must name species and pos, as in ${PLAIN_COLUMNS}. Add them.`);
  const lattice = keys.get("lattice");
  // A plain XYZ's comment may well say "lattice = fcc".
  const hasCell = lattice !== undefined && (lattice.length > 1 || keys.has("properties"));
  if (hasCell && lattice.length !== 9)
    fail(comment, "Lattice must hold nine numbers, three for each vector. Correct it.");

  const rows = atoms.map(({ text }) => wordsOf(text));
  const inBohr = (line: Line, words: readonly string[], what: string): Triple<number> =>
    scale(vectorAt(line, words, what), 1 / ANGSTROM_PER_BOHR);
  const heldBy = ([first, width]: readonly [number, number]): Triple<boolean>[] =>
    rows.map((words) => triple((axis) => !isTrue(words[first + (axis % width)] ?? "T")));
  return {
    symbols: rows.map((words, atom) => {
      const label = words[species[0]] ?? "";
      return ELEMENT_SYMBOLS[Number(label) - 1] ?? elementOf(label) ?? notAnElement(atoms[atom], label);
    }),
    positions: rows.map((words, atom) => inBohr(atoms[atom], words.slice(place[0]), "an atom's position")),
    cell: hasCell ? triple((axis) => inBohr(comment, lattice.slice(3 * axis), "each Lattice vector")) : IDENTITY,
    periodic: periodicOf(comment, keys.get("pbc"), hasCell),
    ...(mask && { held: { along: "axes", flags: heldBy(mask) } }),
  };
}
