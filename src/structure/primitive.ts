// The smallest cell that repeats to make a crystal or slab.

import { add, combine, cross, dot, dual, norm, subtract, transform, triple, ZERO } from "../linalg/vector3.js";
import type { Vector3 } from "../linalg/vector3.js";
import { withoutAtoms } from "./builders.js";
import { workingCell } from "./cell.js";
import { integerVectors } from "./lattice.js";
import { periodicCount, type Structure } from "./structure.js";
import { pureTranslations } from "./symmetry.js";

/** The frame is kept, and of each set of equivalent atoms the first. */
export function primitiveCell(structure: Structure): Structure {
  const { symbols, periodic } = structure;
  const elements = [...new Set(symbols)];
  const translations = pureTranslations(
    structure,
    symbols.map((symbol) => elements.indexOf(symbol)),
  );
  if (translations.length === 1) return structure;

  // Up to three dimensions, the shortest independent vectors of a lattice are a basis of it.
  const [cell, dimension] = [workingCell(structure), periodicCount(structure)];
  const exact = (vector: Vector3): Vector3 => {
    const multiples = transform(dual(cell), vector);
    return triple((axis) =>
      axis < dimension ? Math.round(multiples[axis] * translations.length) / translations.length : 0,
    );
  };
  const vectors = translations
    .flatMap(({ translation }) => [ZERO, ...integerVectors(dimension, 1)].map((step) => add(step, exact(translation))))
    .map((multiples) => combine(multiples, cell))
    .filter((vector) => vector.some(Boolean))
    .sort((a, b) => norm(a) - norm(b) || dot(subtract(b, a), [1, 1, 1]));
  const [a] = vectors;
  const [b] = vectors.filter((vector) => norm(cross(a, vector)) > 1e-6 * norm(a) * norm(vector));
  const [c] = vectors.filter((vector) => dot(cross(a, b), vector) > 1e-6 * norm(a) * norm(b) * norm(vector));

  const basis = [a, b, c];
  const copies = [...symbols.keys()].filter((atom) => translations.some(({ permutation }) => permutation[atom] < atom));
  return {
    ...withoutAtoms(structure, new Set(copies)),
    cell: triple((axis) =>
      periodic[axis] ? basis[periodic.slice(0, axis).filter(Boolean).length] : structure.cell[axis],
    ),
  };
}
