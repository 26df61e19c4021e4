import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { checkStructure } from "../../src/structure/checks.js";
import { crystal, diagonal, diatomic, graphene, silicon, SLAB } from "./samples.js";

const BOX = diagonal(8, 8, 8);

test("sound structures pass", () => {
  const acrossOpenAxis = diatomic(BOX, "H", "H", [0, 0, 1], SLAB);
  const skewed = crystal([
    [5, 0, 0],
    [500, 5, 0],
    [500, 500, 5],
  ]);
  for (const structure of [silicon, graphene, acrossOpenAxis, skewed])
    expect(() => checkStructure(structure)).not.toThrow();
});

test.each([
  ["no atoms", crystal(BOX, []), /no atoms/],
  ["a missing symbol", { ...silicon, symbols: ["Si"] }, /1 symbols but 2 positions/],
  ["a NaN position", diatomic(BOX, "H", "O", [NaN, 0, 0]), /Atom 2 \(O\).*finite/],
  ["an infinite cell", { ...silicon, cell: diagonal(8, Infinity, 8) }, /Vector 2 of the cell/],
  [
    "coplanar vectors",
    crystal([
      [4, 0, 0],
      [0, 4, 0],
      [4, 4, 0],
    ]),
    /cell is flat/,
  ],
  [
    "a slab with parallel vectors",
    crystal(
      [
        [4, 0, 0],
        [8, 0, 0],
        [0, 0, 1],
      ],
      undefined,
      SLAB,
    ),
    /cell is flat/,
  ],
  ["a wire of no length", crystal(diagonal(1, 1, 0), undefined, [false, false, true]), /cell is flat/],
  ["a very thin cell", crystal(diagonal(8, 8, 1e-5)), /cell.*overlaps its own/],
  ["a duplicate atom", diatomic(BOX, "H", "O", [0, 0, 0]), /1 \(H\) and 2 \(O\) overlap:/],
  ["an atom on both faces", diatomic(BOX, "H", "O", [3, 0.01, -1]), /1 \(H\) and 2 \(O\) overlap through a periodic/],
])("refuses %s", (_, structure, message) => {
  expect(() => checkStructure(structure)).toThrow(InputError);
  expect(() => checkStructure(structure)).toThrow(message);
});
