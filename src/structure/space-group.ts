// The search for a crystal's space group: its pure translations first, then one search for each rotation of its lattice.

import {
  add,
  dual,
  IDENTITY,
  norm,
  product,
  scale,
  subtract,
  transform,
  transpose,
  triple,
} from "../linalg/vector3.js";
import { ZERO, type Matrix3, type Vector3 } from "../linalg/vector3.js";
import { closure, latticeGroup, matrixKey } from "./lattice.js";

/** x -> rotation x + translation, on fractional coordinates. */
export interface FractionalOperation {
  readonly rotation: Matrix3;
  readonly translation: Vector3;
}

export interface MatchedOperation extends FractionalOperation {
  /** Where each site goes. */
  readonly permutation: readonly number[];
}

export interface Crystal {
  /** Reduced. */
  readonly cell: Matrix3;
  /** Fractional. */
  readonly sites: readonly Vector3[];
  readonly kinds: readonly number[];
}

/** How far, in bohr, an atom may lie from its symmetric place, and by how much the cell may be strained. */
export interface Tolerance {
  readonly distance: number;
  readonly strain: number;
}

/** Every operation is one of `rotations` followed by one of `translations`. Both lists start with the identity. */
export interface SpaceGroup {
  readonly rotations: readonly MatchedOperation[];
  readonly translations: readonly MatchedOperation[];
}

const fraction = (value: number): number => value - Math.round(value);
export const wrap = (point: Vector3): Vector3 => [fraction(point[0]), fraction(point[1]), fraction(point[2])];

/** Finds the site of a kind that lies within `reach` of a point along each axis, or -1, in constant time. */
function siteFinder({ sites, kinds }: Crystal, reach: Vector3): (point: Vector3, kind: number) => number {
  const count = Math.ceil(2 * Math.cbrt(sites.length));
  const binOf = (value: number): number => Math.floor((value - Math.floor(value)) * count) % count;
  const bins = new Array<number[] | undefined>(count ** 3);
  sites.forEach((site, index) => {
    const [is, js, ks] = triple((axis) => new Set([-1, 1].map((side) => binOf(site[axis] + side * reach[axis]))));
    for (const i of is) for (const j of js) for (const k of ks) (bins[(i * count + j) * count + k] ??= []).push(index);
  });
  return (point, kind) => {
    for (const index of bins[(binOf(point[0]) * count + binOf(point[1])) * count + binOf(point[2])] ?? []) {
      if (kinds[index] === kind && isWithin(sites[index], point, reach)) return index;
    }
    return -1;
  };
}

const isWithin = (a: Vector3, b: Vector3, reach: Vector3): boolean =>
  Math.abs(fraction(a[0] - b[0])) <= reach[0] &&
  Math.abs(fraction(a[1] - b[1])) <= reach[1] &&
  Math.abs(fraction(a[2] - b[2])) <= reach[2];

/** The operation with a given rotation that takes one site to another, if it is a symmetry. */
type Matcher = (rotation: Matrix3, from: number, to: number) => MatchedOperation | undefined;

function siteMatcher(crystal: Crystal, distance: number): Matcher {
  const { cell, sites, kinds } = crystal;
  // A site and its image may each be off by the tolerance, and so may the two that give the first translation.
  const reach = triple((axis) => 2 * distance * norm(dual(cell)[axis]));
  const siteAt = siteFinder(crystal, scale(reach, 2));
  return (rotation, from, to) => {
    const guess = wrap(subtract(sites[to], transform(rotation, sites[from])));
    const permutation: number[] = [];
    const misfits: Vector3[] = [];
    for (let site = 0; site < sites.length; site++) {
      const point = add(transform(rotation, sites[site]), guess);
      const image = siteAt(point, kinds[site]);
      if (image < 0) return undefined;
      permutation.push(image);
      misfits.push(wrap(subtract(sites[image], point)));
    }
    // With the translation fitted to all the sites, the operations compose exactly.
    const mean = scale(misfits.reduce(add), 1 / sites.length);
    if (!misfits.every((misfit) => isWithin(misfit, mean, reach))) return undefined;
    return { rotation, translation: add(guess, mean), permutation };
  };
}

/** The sites of the rarest kind: a symmetry takes the first of them to one of them. */
function rarestSites(kinds: readonly number[]): number[] {
  const counts = new Map<number, number>();
  for (const kind of kinds) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const [[rarest]] = [...counts].sort((a, b) => a[1] - b[1]);
  return [...kinds.keys()].filter((site) => kinds[site] === rarest);
}

/** At the edge of the tolerance the operations found need not be closed under products. */
function isClosed({ rotations, translations }: SpaceGroup, anchor: number, family: readonly number[]): boolean {
  const byRotation = new Map(rotations.map((operation) => [matrixKey(operation.rotation), operation]));
  const copies = translations.map(({ permutation }) => permutation[anchor]);
  const keepsFamilies = ({ permutation }: MatchedOperation): boolean =>
    copies.every((copy) => family[permutation[copy]] === family[permutation[anchor]]);
  const composes = (first: MatchedOperation, second: MatchedOperation): boolean => {
    const both = byRotation.get(matrixKey(product(second.rotation, first.rotation)));
    return !!both && family[both.permutation[anchor]] === family[second.permutation[first.permutation[anchor]]];
  };
  const { generators } = closure(rotations.map(({ rotation }) => rotation));
  const firsts = rotations.filter(({ rotation }) => generators.includes(rotation));
  return (
    [...translations, ...rotations].every(keepsFamilies) &&
    firsts.every((first) => rotations.every((second) => composes(first, second)))
  );
}

/** The identity first. */
export function findTranslations(crystal: Crystal, distance: number): MatchedOperation[] {
  const identity = { rotation: IDENTITY, translation: ZERO, permutation: [...crystal.sites.keys()] };
  const match = siteMatcher(crystal, distance);
  const [anchor, ...others] = rarestSites(crystal.kinds);
  return [identity, ...others.flatMap((target) => match(IDENTITY, anchor, target) ?? [])];
}

export function findSpaceGroup(crystal: Crystal, { distance, strain }: Tolerance): SpaceGroup {
  const translations = findTranslations(crystal, distance);
  const [identity] = translations;
  const match = siteMatcher(crystal, distance);
  const [anchor, ...others] = rarestSites(crystal.kinds);

  // Sites that a pure translation joins are one family, named by its first, and one target in each is enough.
  const family = identity.permutation.map((site) =>
    translations.reduce((first, { permutation }) => Math.min(first, permutation[site]), site),
  );
  const targets = [anchor, ...others].filter((site) => family[site] === site);
  const rotations: MatchedOperation[] = [identity];
  for (const rotation of latticeGroup(crystal.cell, 3, strain).slice(1).map(transpose)) {
    for (const target of targets) {
      const operation = match(rotation, anchor, target);
      if (!operation) continue;
      rotations.push(operation);
      break;
    }
  }
  const group = { rotations, translations };
  if (isClosed(group, anchor, family)) return group;
  if (distance < 1e-12) return { rotations: [identity], translations: [identity] };
  return findSpaceGroup(crystal, { distance: distance / 4, strain });
}
