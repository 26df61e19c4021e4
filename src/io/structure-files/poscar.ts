// Reads VASP's POSCAR and CONTCAR (vasp.at/wiki/index.php/POSCAR).

import { combine, determinant, triple, type Matrix3, type Triple, type Vector3 } from "../../linalg/vector3.js";
import { sum } from "../../linalg/vectors.js";
import { findSymbol } from "../../structure/elements.js";
import type { Structure } from "../../structure/structure.js";
import { ANGSTROM_PER_BOHR } from "../../units.js";
import { quote } from "../wording.js";
import { checkAtomCount, elementOf, fail, notAnElement, toNumber, vectorAt, wordsOf, type Line } from "./source.js";

const dataOf = ({ text }: Line): string[] => wordsOf(text.split(/[!#]/, 1)[0]);

/** The numbers that a line starts with. */
function leadingNumbers(line: Line): number[] {
  const values = dataOf(line).map((word) => toNumber(word));
  const end = values.indexOf(undefined);
  return values.slice(0, end < 0 ? undefined : end) as number[];
}

/** One factor, one for each Cartesian axis, or minus the cell's volume. */
function scaleOf(line: Line, rows: Matrix3): Vector3 {
  const values = leadingNumbers(line);
  const [first] = values;
  const common = first < 0 ? Math.cbrt(-first / Math.abs(determinant(rows))) : first;
  if (common === Infinity)
    fail(line, "the cell is flat, so it cannot be scaled to a volume. Give independent vectors.");
  const factors = triple((axis) => (values.length === 3 ? values[axis] : common));
  if ([1, 3].includes(values.length) && factors.every((factor) => factor > 1e-6 && factor < 1e6)) return factors;
  return fail(
    line,
    `the scale must be a positive factor, three of them, or minus the volume, not ${quote(line.text)}.`,
  );
}

/** Before VASP 5 the file did not name its elements, and people put them in the title or after the positions. */
function guessedNames(title: Line, counts: readonly number[], atoms: readonly Line[]): string[] | undefined {
  const inTitle = [...new Set((title.text.match(/[a-z]+/gi) ?? []).flatMap((word) => findSymbol(word) ?? []))];
  const starts = counts.map((_, kind) => atoms[sum(counts.slice(0, kind))]);
  const afterAtoms = starts.flatMap(
    (line) => findSymbol(/[a-z]*(?=\d*$)/i.exec(line?.text.slice(-9) ?? "")?.[0] ?? "") ?? [],
  );
  // A selective flag F at the end of a line is not fluorine.
  const areLabels = afterAtoms.length === counts.length && starts.every((line) => dataOf(line).length !== 6);
  return areLabels ? afterAtoms : inTitle.length === counts.length ? inTitle : undefined;
}

function heldAt(line: Line): Triple<boolean> {
  const flags = dataOf(line).slice(3);
  return triple((axis) => {
    const letter = /^\.?([tf])/i.exec(flags[axis] ?? "")?.[1];
    if (!letter) fail(line, "with selective dynamics each position needs three flags, such as T T F. Add them.");
    return letter.toLowerCase() === "f";
  });
}

export function readPoscar([title, ...rest]: readonly Line[], notices: string[]): Structure {
  const lines = rest.filter(({ text }) => text !== "");
  let cursor = 0;
  const next = (what: string): Line =>
    lines[cursor++] ?? fail({ file: title.file }, `the file ends before ${what}. Is it a whole POSCAR?`);
  const scaleLine = next("the scale");
  const rows = triple(() => next("the cell's three vectors"));
  const unscaled = triple((axis) => vectorAt(rows[axis], dataOf(rows[axis]), "a vector of the cell"));
  const factors = scaleOf(scaleLine, unscaled);
  const inBohr = (vector: Vector3): Vector3 => triple((axis) => (vector[axis] * factors[axis]) / ANGSTROM_PER_BOHR);
  const cell = triple((axis) => inBohr(unscaled[axis]));

  const nameLine = /^[a-z]/i.test(lines[cursor]?.text ?? "") ? next("the elements") : undefined;
  const countLine = next("the numbers of atoms");
  const counts = leadingNumbers(countLine);
  if (!counts.every((count) => Number.isInteger(count) && count >= 0) || sum(counts) === 0) {
    fail(countLine, `the number of atoms of each element belongs here, not ${quote(countLine.text)}. Correct it.`);
  }
  checkAtomCount(countLine, sum(counts));
  const isSelective = /^s/i.test(lines[cursor]?.text ?? "") && Boolean(next("the positions"));
  const mode = next("the word Direct or Cartesian");
  if (!/^[a-z]/i.test(mode.text)) fail(mode, "the word Direct or Cartesian belongs here. Add it on a line of its own.");
  const atoms = Array.from({ length: sum(counts) }, (_, atom) => next(`atom ${atom + 1} of ${sum(counts)}`));
  // Velocities follow a blank line or a word; numbers straight after the last atom are an atom that was not counted.
  const after = rest[(atoms[atoms.length - 1].line ?? 0) - 1];
  if (after && leadingNumbers(after).length >= 3)
    fail(after, `there are more than ${atoms.length} atoms. Correct the counts.`);

  const names = nameLine
    ? dataOf(nameLine).map((label) => elementOf(label) ?? notAnElement(nameLine, label))
    : guessedNames(title, counts, atoms);
  if (names?.length !== counts.length) {
    fail(countLine, `${counts.length} element(s) are counted here. Name them on the line above, as in "Ga As".`);
  }
  if (!nameLine) notices.push(`${title.file} has no line of elements. They are taken to be ${names.join(", ")}.`);
  const isCartesian = /^[ck]/i.test(mode.text);
  const places = atoms.map((line) => vectorAt(line, dataOf(line), "an atom's position"));
  return {
    symbols: names.flatMap((symbol, kind) => new Array<string>(counts[kind]).fill(symbol)),
    positions: places.map((place) => (isCartesian ? inBohr(place) : combine(place, cell))),
    cell,
    periodic: [true, true, true],
    ...(isSelective && { held: { along: "cell", flags: atoms.map(heldAt) } }),
  };
}
