import fc from "fast-check";
import { expect, test } from "vitest";
import { add, combine, norm, subtract, ZERO } from "../../src/linalg/vector3.js";
import { integerVectors } from "../../src/structure/lattice.js";
import { forEachPair } from "../../src/structure/neighbours.js";
import {
  anyStructure,
  crystal,
  diagonal,
  disguise,
  distanceFromLattice,
  expectClose,
  real,
  SEEDED,
  supercell,
} from "./samples.js";

function pairsOf(structure, radius) {
  const pairs = [];
  forEachPair(structure, radius, (first, second, separation, distance) =>
    pairs.push({ first, second, separation, distance }),
  );
  return pairs;
}

const signature = (pairs) =>
  pairs.map(({ first, second, distance }) => 1000 * first + 10 * second + distance).sort((a, b) => a - b);

test("cell lists find what a sum over all images finds, however the cell is written", () => {
  const property = fc.property(anyStructure, disguise, real(0.7, 6.9), (small, hide, radius) => {
    const plain = supercell(small, [3, 1, 2]);
    const { positions, cell, periodic } = plain;
    const shifts = [ZERO, ...integerVectors(3, 4)]
      .filter((cells) => cells.every((count, axis) => periodic[axis] || count === 0))
      .map((cells) => combine(cells, cell));
    const expected = [];
    positions.forEach((from, first) =>
      positions.forEach((to, second) =>
        shifts.forEach((shift, image) => {
          const distance = norm(add(subtract(to, from), shift));
          if (distance <= radius && (image > 0 || first !== second)) expected.push({ first, second, distance });
        }),
      ),
    );

    const structure = hide(plain);
    const pairs = pairsOf(structure, radius);
    expectClose(signature(pairs), signature(expected), 1e-7);
    const offLattice = distanceFromLattice(structure);
    const errors = pairs.map(({ first, second, separation }) =>
      offLattice(subtract(add(structure.positions[first], separation), structure.positions[second])),
    );
    expect(errors.every((error) => error < 1e-7)).toBe(true);
  });
  fc.assert(property, SEEDED);
});

test("atoms on faces, and pairs at exactly the radius, are counted once", () => {
  const structure = crystal(diagonal(4, 4, 4), [
    ["H", 1, -1e-17, 0],
    ["H", 0.5, 1, -3],
  ]);
  expect(pairsOf(structure, 2)).toHaveLength(4);
});

test("a cluster of 30,000 atoms, with one far astray", () => {
  const cube = supercell(crystal(diagonal(4, 4, 4), undefined, [false, false, false]), [31, 31, 31]);
  let count = 0;
  forEachPair({ ...cube, positions: [...cube.positions, [1e9, 0, 0]] }, 4.5, () => count++);
  expect(count).toBe(6 * 30 * 31 * 31);
});
