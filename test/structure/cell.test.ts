import fc from "fast-check";
import { expect, test } from "vitest";
import { combine, dot, IDENTITY, matrix3, norm, product, transpose } from "../../src/linalg/vector3.js";
import { deform, periodicMeasure, reciprocalCell, workingCell } from "../../src/structure/cell.js";
import { integerVectors } from "../../src/structure/lattice.js";
import { periodicCount } from "../../src/structure/structure.js";
import { anyStructure, crystal, diagonal, disguise, expectClose, FCC, hexagonal, SEEDED, silicon } from "./samples.js";

test("the working cell spans the same lattice with the shortest vectors, then unit normals", () => {
  const property = fc.property(anyStructure, disguise, (plain, hide) => {
    const structure = hide(plain);
    const dimension = periodicCount(structure);
    const cell = workingCell(structure);
    expectClose(periodicMeasure(crystal(cell)), periodicMeasure(plain), 1e-7);
    cell.forEach((vector, row) => {
      if (row >= dimension)
        return expectClose(
          cell.map((other) => dot(vector, other)),
          IDENTITY[row],
        );
      const turns = reciprocalCell(structure).map((reciprocal) => dot(reciprocal, vector) / (2 * Math.PI));
      expectClose(turns, turns.map(Math.round), 1e-6);
      const rivals = integerVectors(dimension, 2).filter((weights) => weights[row] === 1);
      expect(Math.min(...rivals.map((weights) => norm(combine(weights, cell))))).toBeGreaterThan(0.9999 * norm(vector));
    });
  });
  fc.assert(property, SEEDED);
});

test("a reduced cell is left untouched, ties and typed digits included", () => {
  const typed = [
    [4.65, 0, 0],
    [-2.325, 4.027, 0],
    [0, 0, 2],
  ];
  const bcc = matrix3((row, column) => (row === column ? -2.7 : 2.7));
  for (const cell of [FCC, bcc, hexagonal(4.65, 12), typed]) expect(workingCell(crystal(cell))).toEqual(cell);
});

test("an extreme skew is undone", () => {
  const skew = [
    [1, 0, 0],
    [1000, 1, 0],
    [-700, 900, 1],
  ];
  expectClose(workingCell(crystal(product(skew, diagonal(3, 4, 5)))), diagonal(3, 4, 5));
});

test("a slab's normal follows the open vector, and a molecule gets the identity", () => {
  for (const side of [1, -1]) {
    const cell = [
      [3, 0, 0],
      [7, 20 * side, 1],
      [0, 0, 4],
    ];
    expectClose(workingCell({ cell, periodic: [true, false, true] }), [cell[0], cell[2], [0, side, 0]]);
  }
  expect(workingCell({ cell: FCC, periodic: [false, false, false] })).toEqual(IDENTITY);
});

test("reciprocal rows are dual to the periodic vectors and lie in their span", () => {
  const property = fc.property(anyStructure, (structure) => {
    const { cell, periodic } = structure;
    const reciprocal = reciprocalCell(structure);
    const periodicRows = product(diagonal(...periodic.map(Number)), cell);
    expectClose(product(reciprocal, transpose(periodicRows)), diagonal(...periodic.map((on) => on * 2 * Math.PI)));
    for (const normal of workingCell(structure).slice(periodicCount(structure))) {
      expectClose(
        reciprocal.map((row) => dot(row, normal)),
        [0, 0, 0],
      );
    }
  });
  fc.assert(property, SEEDED);
});

test("the measure is a volume, an area, a length or 1", () => {
  const mixes = [
    [true, true, true],
    [true, false, true],
    [false, true, false],
    [false, false, false],
  ];
  expectClose(
    mixes.map((periodic) => periodicMeasure({ cell: diagonal(2, -3, 5), periodic })),
    [30, 10, 3, 1],
  );
});

test("deform applies the matrix to column vectors", () => {
  const sheared = deform(silicon, [
    [1, 0.1, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]);
  expectClose(sheared.cell[0], [0.513, 5.13, 5.13]);
  expectClose(sheared.positions[1], combine([0.25, 0.25, 0.25], sheared.cell));
});
