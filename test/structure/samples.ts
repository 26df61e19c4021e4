// Sample structures, and random ways to write the same lattice.

import fc from "fast-check";
import { expect } from "vitest";
import { add, combine, dual, IDENTITY, matrix3, norm, product, subtract, transform } from "../../src/linalg/vector3.js";
import { deform, workingCell } from "../../src/structure/cell.js";
import { periodicCount } from "../../src/structure/structure.js";

export const SEEDED = { seed: 1, numRuns: 30 };

export const diagonal = (...entries) => matrix3((row, column) => (row === column ? entries[row] : 0));
export const hexagonal = (a, c) => [
  [a, 0, 0],
  [-a / 2, (a * Math.sqrt(3)) / 2, 0],
  [0, 0, c],
];
export const FCC = matrix3((row, column) => (row === column ? 0 : 5.13));

/** Atoms are [symbol, fractional coordinates...]. */
export function crystal(cell, atoms = [["Si", 0, 0, 0]], periodic = [true, true, true]) {
  const positions = atoms.map(([, ...fractional]) => combine(fractional, cell));
  return { cell, periodic, positions, symbols: atoms.map(([symbol]) => symbol) };
}

export const diatomic = (cell, first, second, fractional, periodic) =>
  crystal(
    cell,
    [
      [first, 0, 0, 0],
      [second, ...fractional],
    ],
    periodic,
  );

export const SLAB = [true, true, false];
export const silicon = diatomic(FCC, "Si", "Si", [0.25, 0.25, 0.25]);
export const graphene = diatomic(hexagonal(4.65, 1), "C", "C", [1 / 3, 2 / 3, 0], SLAB);

export const kindsOf = ({ symbols }) => symbols.map((symbol) => symbols.indexOf(symbol));

export function supercell(structure, counts) {
  const shifts = gridPoints(counts).map((steps) => combine(steps, structure.cell));
  return {
    ...structure,
    cell: product(diagonal(...counts), structure.cell),
    symbols: shifts.flatMap(() => structure.symbols),
    positions: shifts.flatMap((shift) => structure.positions.map((position) => add(position, shift))),
  };
}

export const gridPoints = ([a, b, c]) =>
  Array.from({ length: a * b * c }, (_, index) => [index % a, Math.floor(index / a) % b, Math.floor(index / (a * b))]);

export const real = (min, max) =>
  fc.integer({ min: 0, max: 99_991 }).map((step) => min + ((max - min) * step) / 99_991);
export const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);

const reflection = three(real(-1, 1)).map((v) =>
  matrix3((row, column) => IDENTITY[row][column] - (2 * v[row] * v[column]) / norm(v) ** 2),
);
const axis = fc.integer({ min: 0, max: 2 });

/** A function that rotates or mirrors a structure, skews its cell and throws its atoms into other cells. */
export const disguise = fc
  .tuple(
    fc.array(reflection, { minLength: 2, maxLength: 3 }),
    fc.array(fc.tuple(axis, axis, fc.integer({ min: -3, max: 3 })), { minLength: 3, maxLength: 6 }),
    three(real(-9, 9)),
  )
  .map(([reflections, shears, origin]) => (structure) => {
    const { periodic } = structure;
    const cell = [...structure.cell];
    for (const [to, from, times] of shears) {
      if (to !== from && periodic[from]) cell[to] = cell[to].map((entry, index) => entry + times * cell[from][index]);
    }
    const positions = structure.positions.map((position, atom) => {
      const cells = periodic.map((wraps, index) => (wraps ? ((atom * 5 + index * 3) % 7) - 3 : 0));
      return add(add(position, origin), combine(cells, structure.cell));
    });
    return deform({ ...structure, cell, positions }, reflections.reduce(product));
  });

/** Up to four atoms in a triclinic cell with any mix of periodic axes. */
export const anyStructure = fc
  .tuple(three(three(real(-1, 1))), fc.array(three(real(0, 1)), { minLength: 1, maxLength: 4 }), three(fc.boolean()))
  .map(([noise, sites, periodic]) =>
    crystal(
      matrix3((row, column) => 4 * IDENTITY[row][column] + noise[row][column]),
      sites.map((site) => ["H", ...site]),
      periodic,
    ),
  );

/** A function that gives a Cartesian vector's distance from the lattice point it rounds to. */
export function distanceFromLattice(structure) {
  const cell = workingCell(structure);
  const duals = dual(cell);
  return (vector) => {
    const cells = transform(duals, vector).map((entry, row) =>
      row < periodicCount(structure) ? Math.round(entry) : 0,
    );
    return norm(subtract(vector, combine(cells, cell)));
  };
}

export function expectClose(actual, expected, tolerance = 1e-9) {
  const [found, wanted] = [actual, expected].map((values) => [values].flat(Infinity));
  expect(found).toHaveLength(wanted.length);
  const error = found.reduce((worst, value, index) => Math.max(worst, Math.abs(value - wanted[index])), 0);
  expect(error).toBeLessThan(tolerance);
}
