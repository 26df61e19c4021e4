import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { add, determinant, IDENTITY, product, subtract, transform, transpose } from "../../src/linalg/vector3.js";
import { supercell as repeated, withoutAtoms } from "../../src/structure/builders.js";
import { loadMoyo, operationsOf } from "../../src/structure/moyo.js";
import { primitiveCell, primitiveCellCount } from "../../src/structure/primitive.js";
import { findSymmetry, identityOperation, symmetriseForces, symmetriseTensor } from "../../src/structure/symmetry.js";
import {
  crystal,
  diagonal,
  diatomic,
  disguise,
  distanceFromLattice,
  expectClose,
  FCC,
  graphene,
  hexagonal,
  kindsOf,
  SEEDED,
  silicon,
  SLAB,
  supercell,
} from "./samples.js";

const symmetryOf = (structure) => findSymmetry(structure, kindsOf(structure));

function expectGroup(structure, operations, tolerance = 1e-7) {
  const { positions, symbols } = structure;
  const offLattice = distanceFromLattice(structure);
  expect(operations[0]).toEqual(identityOperation(positions.length));
  for (const { rotation, translation, permutation } of operations) {
    expectClose(product(rotation, transpose(rotation)), IDENTITY, tolerance);
    expect(permutation.map((image) => symbols[image])).toEqual(symbols);
    const misses = positions.map((position, atom) =>
      offLattice(subtract(add(transform(rotation, position), translation), positions[permutation[atom]])),
    );
    expect(Math.max(...misses)).toBeLessThan(tolerance);
  }
  const key = (rotation, permutation) =>
    `${rotation.flat().map((entry) => Math.round(entry * 1e4 + 0.123))} ${permutation}`;
  const members = new Set(operations.map(({ rotation, permutation }) => key(rotation, permutation)));
  expect(members.size).toBe(operations.length);
  const products = operations.slice(-6).flatMap((a) =>
    operations.map((b) =>
      key(
        product(a.rotation, b.rotation),
        b.permutation.map((atom) => a.permutation[atom]),
      ),
    ),
  );
  expect(products.every((composed) => members.has(composed))).toBe(true);
}

const wurtzite = crystal(hexagonal(6, 9.8), [
  ["Ga", 1 / 3, 2 / 3, 0],
  ["Ga", 2 / 3, 1 / 3, 0.5],
  ["N", 1 / 3, 2 / 3, 0.377],
  ["N", 2 / 3, 1 / 3, 0.877],
]);
const tellurium = crystal(hexagonal(8.4, 11.2), [
  ["Te", 0.26, 0, 1 / 3],
  ["Te", 0, 0.26, 2 / 3],
  ["Te", -0.26, -0.26, 0],
]);

test.each([
  ["diamond", silicon, 48],
  ["zincblende", { ...silicon, symbols: ["Ga", "As"] }, 24],
  ["wurtzite", wurtzite, 12],
  ["a screw axis", tellurium, 6],
  ["no symmetry", diatomic(FCC, "Ga", "As", [0.21, 0.26, 0.33]), 1],
  ["a 2x2x2 supercell", supercell(silicon, [2, 2, 2]), 48 * 8],
  ["a supercell that breaks the point group", supercell(silicon, [3, 1, 1]), 12 * 3],
  ["a long cubic supercell", supercell(crystal(diagonal(5, 5, 5)), [1, 2, 3]), 8 * 6],
  ["graphene", graphene, 24],
  ["a graphene supercell", supercell(graphene, [2, 1, 1]), 8 * 2],
  ["a buckled sheet", diatomic(hexagonal(7.3, 1), "Si", "Si", [1 / 3, 2 / 3, 0.8], SLAB), 12],
  ["a polar sheet", diatomic(hexagonal(7.3, 1), "Si", "C", [1 / 3, 2 / 3, 0.8], SLAB), 6],
  ["a slab in a cubic box", diatomic(diagonal(5, 5, 5), "Fe", "Fe", [0.5, 0.5, 0.5], [true, false, true]), 16],
  ["a wire", crystal(diagonal(5, 5, 5), undefined, [false, false, true]), 8],
  ["a molecule", { ...silicon, periodic: [false, false, false] }, 8],
])("finds the group of %s, however it is written", (_, plain, order) => {
  for (const structure of [plain, ...fc.sample(disguise, { ...SEEDED, numRuns: 3 }).map((hide) => hide(plain))]) {
    const operations = symmetryOf(structure);
    expect(operations).toHaveLength(order);
    expectGroup(structure, operations);
  }
});

test("kinds, not symbols, decide which atoms are alike", () => {
  expect(findSymmetry(silicon, [-1.5, 1.5])).toHaveLength(24);
});

test("noise is forgiven below the tolerance, and near it the result is still a group", () => {
  const perfect = supercell(silicon, [2, 2, 1]);
  const orders = [];
  for (const noise of [1e-6, 5e-6, 1e-5, 2e-5, 4e-5, 1e-3]) {
    const positions = perfect.positions.map((position, atom) =>
      position.map((entry, axis) => entry + noise * Math.sin((3 * atom + axis) ** 2)),
    );
    const operations = symmetryOf({ ...perfect, positions });
    expectGroup({ ...perfect, positions }, operations, 2e-4);
    orders.push(operations.length);
  }
  expect([orders[0], orders.at(-1)]).toEqual([symmetryOf(perfect).length, 1]);
});

test("space groups of every crystal system have the order that moyo finds", async () => {
  const moyo = await loadMoyo();
  const cells = [
    [
      2,
      [
        [7, 0, 0],
        [1, 8, 0],
        [2, 1.5, 9],
      ],
    ],
    [
      15,
      [
        [7, 0, 0],
        [0, 8, 0],
        [2, 0, 9],
      ],
    ],
    [74, diagonal(7, 8, 9)],
    [142, diagonal(7, 7, 9)],
    [194, hexagonal(7, 9)],
    [230, diagonal(9, 9, 9)],
  ];
  for (let number = 1; number <= 230; number += 3) {
    const [, cell] = cells.find(([last]) => number <= last);
    const operations = operationsOf(moyo, moyo.space_group_type(number).hall_number);
    const positions = operations.map(({ rotation, translation }) =>
      add(transform(rotation, [0.0731, 0.1913, 0.3377]), translation),
    );
    const numbers = positions.map(() => 1);
    const expected = moyo.analyze_cell(
      JSON.stringify({ lattice: { basis: cell.flat() }, positions, numbers }),
      1e-5,
      "Standard",
    );
    const structure = crystal(
      cell,
      positions.map((site) => ["H", ...site]),
    );
    expect(symmetryOf(structure).length, `group ${number}`).toBe(expected.operations.length);
  }
}, 60_000);

test("a large perfect supercell keeps the symmetry of one site", () => {
  const large = supercell(silicon, [6, 6, 6]);
  const operations = symmetryOf(large);
  expect(operations).toHaveLength(24);
  expectGroup(large, operations);
});

test("symmetrised forces on tellurium point along its twofold axes", () => {
  const forces = symmetriseForces(
    [
      [3, 1, 2],
      [0, 0, 0],
      [0, 0, 0],
    ],
    symmetryOf(tellurium),
  );
  expectClose(forces, [
    [1, 0, 0],
    [-0.5, Math.sqrt(0.75), 0],
    [-0.5, -Math.sqrt(0.75), 0],
  ]);
});

test("a symmetrised tensor keeps only what the point group allows", () => {
  const tensor = [
    [1, 4, 5],
    [4, 3, 6],
    [5, 6, 8],
  ];
  expectClose(symmetriseTensor(tensor, symmetryOf(silicon)), diagonal(4, 4, 4));
  expectClose(symmetriseTensor(tensor, symmetryOf(wurtzite)), diagonal(2, 2, 8));
});

describe("a supercell of thousands of atoms", () => {
  const large = repeated(silicon, [9, 10, 11]);
  const shifted = (shift) => ({
    ...large,
    positions: large.positions.map(([x, y, z], atom) => [x + shift(atom), y, z]),
  });

  test("has its primitive cell", () => {
    expect(primitiveCellCount(large)).toBe(990);
    const { symbols, cell } = primitiveCell(large);
    expect([symbols.length, determinant(cell)]).toEqual([2, expect.closeTo(Math.abs(determinant(silicon.cell)), 8)]);
  });

  test("keeps the translations and the rotations that its defects allow", () => {
    const vacant = withoutAtoms(repeated(silicon, [7, 7, 7]), new Set([500]));
    expect([primitiveCellCount(vacant), symmetryOf(vacant).length]).toEqual([1, 24]);
    expect(primitiveCellCount(repeated(vacant, [1, 2, 3]))).toBe(6);
    expect(primitiveCellCount(shifted((atom) => (atom === 1500 ? 2e-4 : 0)))).toBe(1);
  });

  test("loses a translation whose small misfits add up along a wave", () => {
    const rod = repeated(silicon, [1, 1, 400]);
    const positions = rod.positions.map(([x, y, z], atom) => [
      x + 1e-3 * Math.sin((Math.PI * (atom >> 1)) / 200),
      y,
      z,
    ]);
    expect(primitiveCellCount({ ...rod, positions })).toBe(1);
  });
});
