import fc from "fast-check";
import { expect, test } from "vitest";
import { add, subtract, transform } from "../../src/linalg/vector3.js";
import { mirrorsAmong } from "../../src/structure/mirrors.js";
import { nanotubeStructure } from "../../src/structure/nanotube.js";
import { findSymmetry } from "../../src/structure/symmetry.js";
import { box, crystal, molecule } from "../support/jobs.js";
import { disguise, distanceFromLattice, kindsOf, SEEDED } from "./samples.js";

const ring = (symbol, count, radius, height = 0, turn = 0) =>
  Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * (i + turn)) / count;
    return [symbol, radius * Math.cos(angle), radius * Math.sin(angle), height];
  });
const wire = (atoms) => crystal(box(1, 1, 9), atoms, [false, false, true]);
const GOLDEN = (1 + Math.sqrt(5)) / 2;
const icosahedron = [2, -2].flatMap((a) =>
  [2 * GOLDEN, -2 * GOLDEN].flatMap((b) => [
    ["B", 0, a, b],
    ["B", a, b, 0],
    ["B", b, 0, a],
  ]),
);
const BENZENE = molecule([...ring("C", 6, 2.64), ...ring("H", 6, 4.69)]);
const helix = ring("S", 3, 1.8).map(([symbol, x, y], i) => [symbol, x, y, i / 3]);

// A tube whose period has N hexagons has 2 N operations if it is chiral, and 4 N if not.
test.each([
  ["water", molecule([["O", 0, 0, 1.1], ...ring("H", 2, 1.45)]), 4, 2],
  ["ammonia", molecule([["N", 0, 0, 0.7], ...ring("H", 3, 1.8)]), 6, 3],
  ["methane", molecule([["C", 0, 0, 0], ...ring("H", 2, Math.SQRT2, 1), ...ring("H", 2, Math.SQRT2, -1, 0.5)]), 24, 6],
  ["benzene", BENZENE, 24, 7],
  ["a twisted ethane's hydrogens", molecule([...ring("H", 3, 1.9, 2), ...ring("H", 3, 1.9, -2, 0.2)]), 6, 0],
  ["an icosahedron", molecule(icosahedron), 120, 15],
  ["an atom", molecule([["C", 0, 0, 0]]), 8, 3],
  [
    "a polar dimer",
    molecule([
      ["C", 0, 0, 0],
      ["O", 0, 0, 2.1],
    ]),
    4,
    2,
  ],
  [
    "a straight chain",
    wire([
      ["C", 0, 0, 0],
      ["C", 0, 0, 0.5],
    ]),
    16,
    2,
  ],
  [
    "a zigzag chain",
    wire([
      ["S", 0, 0, 0],
      ["S", 2.3, 0, 0.5],
    ]),
    8,
    1,
  ],
  ["a threefold helix", wire(helix), 6, 0],
  ["a zigzag tube", nanotubeStructure({ chirality: [10, 0] }), 80, 10],
  ["an armchair tube", nanotubeStructure({ chirality: [5, 5] }), 40, 5],
  ["a chiral tube", nanotubeStructure({ chirality: [4, 2] }), 56, 0],
])("finds the group of %s and its mirrors across open axes, however it is written", (_, plain, order, mirrors) => {
  for (const structure of [plain, ...fc.sample(disguise, { ...SEEDED, numRuns: 2 }).map((hide) => hide(plain))]) {
    const { positions } = structure;
    const operations = findSymmetry(structure, kindsOf(structure));
    expect([operations.length, mirrorsAmong(operations, structure).length]).toEqual([order, mirrors]);
    const offLattice = distanceFromLattice(structure);
    const misses = operations.flatMap(({ rotation, translation, permutation }) =>
      positions.map((position, atom) =>
        offLattice(subtract(add(transform(rotation, position), translation), positions[permutation[atom]])),
      ),
    );
    expect(Math.max(...misses)).toBeLessThan(1e-8);
  }
});

test("forgives a misfit within the tolerance, and keeps a subgroup past it", () => {
  const orders = [5e-6, 1e-3].map((shift) => {
    const positions = BENZENE.positions.with(0, add(BENZENE.positions[0], [shift, 0, 0]));
    return findSymmetry({ ...BENZENE, positions }, kindsOf(BENZENE)).length;
  });
  expect(orders).toEqual([24, 4]);
});
