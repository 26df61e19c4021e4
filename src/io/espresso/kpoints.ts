// The card K_POINTS, in fractions of the reciprocal cell.

import { add, scale, subtract, transform, triple, ZERO, type Vector3 } from "../../linalg/vector3.js";
import { specialPoints } from "../../structure/band-path.js";
import type { KPoint } from "../../structure/kpoints.js";
import type { Structure } from "../../structure/structure.js";
import { LIMITS } from "../limits.js";
import { fail, toNumber, vectorAt, wordsOf, type Line } from "../structure-files/source.js";
import { grouped, quote } from "../wording.js";
import { optionOf, type Input } from "./input.js";
import type { Card } from "./syntax.js";

/** In a path, each corner's weight is the number of steps to the next. */
export type Sampling =
  | { readonly grid: Vector3; readonly shift: Vector3 }
  | { readonly points: readonly KPoint[]; readonly isPath: boolean };

const OPTIONS = ["tpiba", "automatic", "crystal", "gamma", "tpiba_b", "crystal_b", "tpiba_c", "crystal_c"] as const;

function readGrid(card: Card, { periodic }: Structure): Sampling {
  const numbers = card.lines
    .flatMap(({ text }) => wordsOf(text))
    .slice(0, 6)
    .map(Number);
  const isValid = (number: number, index: number): boolean =>
    index < 3 ? Number.isInteger(number) && number >= 1 : number === 0 || number === 1;
  if (numbers.length < 6 || !numbers.every(isValid)) {
    fail(
      card.lines[0] ?? card,
      "K_POINTS automatic needs three divisions and three shifts of 0 or 1, such as 4 4 4 1 1 1.",
    );
  }
  return {
    grid: triple((axis) => (periodic[axis] ? numbers[axis] : 1)),
    shift: triple((axis) => (periodic[axis] ? numbers[3 + axis] : 0)),
  };
}

/** pw.x writes Greek letters with a g: gG is Γ. */
function namedPoint(input: Input, line: Line, label: string, structure: Structure): Vector3 {
  input.choice("point_label_type", { setyawanCurtarolo: ["sc"] });
  const points = structure.periodic.includes(true) ? specialPoints(structure).points : { Γ: ZERO };
  const name = label.toUpperCase().replace(/^GS/, "Σ").replace(/^GG?$/, "Γ");
  const found = Object.entries(points).find(([known]) => known === name);
  const fix = `Give its coordinates, or one of ${Object.keys(points).join(", ")}; gG stands for Γ.`;
  return found?.[1] ?? fail(line, `${quote(label)} is not a special point of this lattice. ${fix}`);
}

/** A mesh on the parallelogram that three points span. The weights of the last two count the points along its sides. */
function contour(card: Card, corners: readonly KPoint[]): KPoint[] {
  const [origin, ...ends] = corners;
  const [rows, columns] = ends.map(({ weight }) => weight);
  const areCounts = ends.every(({ weight }) => Number.isInteger(weight) && weight >= 2);
  if (ends.length !== 2 || !areCounts || rows * columns > LIMITS.bandPoints) {
    fail(
      card,
      `a contour needs three points, and within the limit of ${grouped(LIMITS.bandPoints)} points between them.`,
    );
  }
  const [down, along] = ends.map(({ fractional, weight }) =>
    scale(subtract(fractional, origin.fractional), 1 / (weight - 1)),
  );
  return Array.from({ length: rows * columns }, (_, index) => ({
    fractional: add(origin.fractional, add(scale(down, Math.floor(index / columns)), scale(along, index % columns))),
    weight: 1,
  }));
}

/** An open axis has no dispersion, so whatever is given along it is dropped. */
export function readSampling(input: Input, structure: Structure, alat: number): Sampling {
  const card = input.cards.get("K_POINTS");
  const option = card ? (optionOf(card, OPTIONS) ?? "tpiba") : "gamma";
  if (!card || option === "gamma") return { grid: [1, 1, 1], shift: ZERO };
  if (option === "automatic") return readGrid(card, structure);

  const count = toNumber(wordsOf(card.lines[0]?.text ?? "")[0]) ?? 0;
  if (!Number.isInteger(count) || count < 1 || count > LIMITS.listedKpoints) {
    const limits = `within the limits of 1 to ${grouped(LIMITS.listedKpoints)}`;
    fail(
      card,
      `K_POINTS ${option} must be followed by the number of points, ${limits}. For a grid, write K_POINTS automatic.`,
    );
  }
  const points = input.rows(card, count, "the number of points", 1).map((line): KPoint => {
    const words = wordsOf(line.text);
    const isNamed = /^[a-z]/i.test(line.text);
    const given = isNamed ? namedPoint(input, line, words[0], structure) : vectorAt(line, words, "a k-point");
    const place = isNamed || option.startsWith("crystal") ? given : scale(transform(structure.cell, given), 1 / alat);
    const weight = toNumber(words[isNamed ? 1 : 3]) ?? -1;
    if (weight < 0) fail(line, `the k-point ${quote(line.text)} needs a weight after it, zero or more. Add it.`);
    return { fractional: triple((axis) => (structure.periodic[axis] ? place[axis] : 0)), weight };
  });
  return { points: option.endsWith("_c") ? contour(card, points) : points, isPath: option.endsWith("_b") };
}
