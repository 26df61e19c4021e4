// The symmetry operations of a crystal or slab, and averages over them.

import {
  add,
  combine,
  dot,
  dual,
  IDENTITY,
  matrix3,
  norm,
  product,
  scale,
  subtract,
  transform,
  transpose,
  triple,
  ZERO,
} from "../linalg/vector3.js";
import type { Matrix3, Vector3 } from "../linalg/vector3.js";
import { workingCell } from "./cell.js";
import { spaceGroup } from "./moyo.js";
import type { FractionalOperation } from "./moyo.js";
import { periodicCount } from "./structure.js";
import type { Structure } from "./structure.js";

/** Cartesian: rotation position[i] + translation = position[permutation[i]], modulo the lattice. */
export interface SymmetryOperation {
  readonly rotation: Matrix3;
  readonly translation: Vector3;
  readonly permutation: readonly number[];
}

/** How far, in bohr, an atom may lie from its symmetric place. */
const TOLERANCE = 2e-5;

export function identityOperation(atomCount: number): SymmetryOperation {
  return { rotation: IDENTITY, translation: ZERO, permutation: Array.from({ length: atomCount }, (_, atom) => atom) };
}

/**
 * The space group of a crystal or the layer group of a slab, identity first, with the pure translations of a supercell.
 * Only atoms of equal kind are exchanged. Wires and molecules get the identity alone.
 */
export async function findSymmetry(structure: Structure, kinds: readonly number[]): Promise<SymmetryOperation[]> {
  const identity = identityOperation(structure.positions.length);
  if (periodicCount(structure) < 2 || structure.positions.length === 0) return [identity];

  const { cell, origin } = enclosingCrystal(structure);
  const duals = dual(cell);
  const sites = structure.positions.map((position) => wrap(transform(duals, subtract(position, origin))));
  // moyo takes small integers only.
  const species = kinds.map((kind) => kinds.indexOf(kind));
  const found = await spaceGroup(cell, sites, species, TOLERANCE);
  const group = found && withPermutations(found, siteMatcher(cell, sites, species));
  if (!group) return [identity];

  const operations = group.map(({ rotation, translation, permutation }) => {
    const cartesian = product(transpose(cell), product(rotation, duals));
    const originShift = subtract(origin, transform(cartesian, origin));
    return { rotation: cartesian, translation: add(combine(translation, cell), originShift), permutation };
  });
  return [identity, ...operations.slice(1)];
}

/** The part of the forces that has the symmetry of the group. */
export function symmetriseForces(forces: readonly Vector3[], operations: readonly SymmetryOperation[]): Vector3[] {
  const sums = forces.map(() => ZERO);
  for (const { rotation, permutation } of operations) {
    permutation.forEach((image, atom) => (sums[image] = add(sums[image], transform(rotation, forces[atom]))));
  }
  return sums.map((sum) => scale(sum, 1 / operations.length));
}

/** The part of a Cartesian tensor, such as the stress, that has the symmetry of the group. */
export function symmetriseTensor(tensor: Matrix3, operations: readonly SymmetryOperation[]): Matrix3 {
  const images = operations.map(({ rotation }) => product(rotation, product(tensor, transpose(rotation))));
  return matrix3((row, column) => images.reduce((sum, image) => sum + image[row][column], 0) / images.length);
}

/**
 * A crystal with the structure's symmetry. A slab is centred on the origin and stacked so far apart that no operation
 * can tilt its normal or slide along it: the stack's space group is then the slab's layer group.
 */
function enclosingCrystal(structure: Structure): { cell: Matrix3; origin: Vector3 } {
  const cell = workingCell(structure);
  if (periodicCount(structure) === 3) return { cell, origin: ZERO };
  const [a, b, normal] = cell;
  const heights = structure.positions.map((position) => dot(position, normal)).sort((x, y) => x - y);
  const [bottom, top] = [heights[0], heights[heights.length - 1]];
  const period = 3 * (top - bottom) + norm(a) + norm(b);
  return { cell: [a, b, scale(normal, period)], origin: scale(normal, (bottom + top) / 2) };
}

type MatchedOperation = FractionalOperation & Pick<SymmetryOperation, "permutation">;
type Matcher = (operation: FractionalOperation) => MatchedOperation | undefined;

/**
 * Adds the permutations, identity first; undefined if an operation turns out to be no symmetry. A supercell has
 * thousands of operations, so atoms are matched once per rotation and once per pure translation, and the rest composed.
 */
function withPermutations(operations: readonly FractionalOperation[], match: Matcher): MatchedOperation[] | undefined {
  const byRotation = new Map(operations.toReversed().map((operation) => [operation.rotation.join(), operation]));
  byRotation.delete(IDENTITY.join());
  const rotations = [{ rotation: IDENTITY, translation: ZERO }, ...byRotation.values()].map(match);
  const translations = operations
    .filter(({ rotation }) => rotation.join() === IDENTITY.join())
    .sort((a, b) => norm(wrap(a.translation)) - norm(wrap(b.translation)))
    .map(match);
  if (!rotations.every((matched) => matched !== undefined)) return undefined;
  if (!translations.every((matched) => matched !== undefined)) return undefined;
  return translations.flatMap((second) =>
    rotations.map((first) => ({
      rotation: first.rotation,
      translation: wrap(add(first.translation, second.translation)),
      permutation: first.permutation.map((atom) => second.permutation[atom]),
    })),
  );
}

/** Finds where an operation sends each site, and refits its translation so that the operations compose exactly. */
function siteMatcher(cell: Matrix3, sites: readonly Vector3[], species: readonly number[]): Matcher {
  // Two sites that are each within the tolerance, and a translation fitted to a third, can add up to several times it.
  const limit = 10 * TOLERANCE;
  const [alongA, alongB, alongC] = dual(cell).map((row) => limit * norm(row));
  const siteAt = (point: Vector3, kind: number): number =>
    sites.findIndex(
      (site, index) =>
        Math.abs(fraction(site[0] - point[0])) <= alongA &&
        Math.abs(fraction(site[1] - point[1])) <= alongB &&
        Math.abs(fraction(site[2] - point[2])) <= alongC &&
        species[index] === kind,
    );
  return ({ rotation, translation }) => {
    const images = sites.map((site) => add(transform(rotation, site), translation));
    const permutation = images.map((image, atom) => siteAt(image, species[atom]));
    if (permutation.includes(-1)) return undefined;
    const misfit = images.map((image, atom) => wrap(subtract(sites[permutation[atom]], image))).reduce(add);
    return { rotation, translation: add(translation, scale(misfit, 1 / sites.length)), permutation };
  };
}

const fraction = (value: number): number => value - Math.round(value);
const wrap = (point: Vector3): Vector3 => triple((axis) => fraction(point[axis]));
