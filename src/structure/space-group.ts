// The search for a crystal's space group: its pure translations first, then one search for each rotation of its lattice.

import { add, IDENTITY, product, subtract, transpose, ZERO, type Vector3 } from "../linalg/vector3.js";
import { closure, latticeGroup, matrixKey } from "./lattice.js";
import { isWithin, reachOf, siteMatcher, wrap } from "./site-matcher.js";
import type { Crystal, MatchedOperation, Matcher } from "./site-matcher.js";

export { wrap, type FractionalOperation } from "./site-matcher.js";

/** How far, in bohr, an atom may lie from its symmetric place, and by how much the cell may be strained. */
export interface Tolerance {
  readonly distance: number;
  readonly strain: number;
}

/** A crystal's pure translations. A supercell has too many to give each its permutation. */
export interface Translations {
  /** Zero first. Each is as exact as the sites are. */
  readonly vectors: readonly Vector3[];
  /** Sites that a translation joins are one family. For each site, the first of its family. */
  readonly family: readonly number[];
}

/** A perfect supercell's operations, times its atoms, beyond which they would cost more than they save. */
export const MOST_ENTRIES = 2 ** 22;
/** In bohr. What is found at the edge of a tolerance need not be a group, and is sought again, down to this one. */
export const LEAST_DISTANCE = 1e-12;

/** The sites of the rarest kind: a symmetry takes the first of them to one of them. */
function rarestSites(kinds: readonly number[]): number[] {
  const counts = new Map<number, number>();
  for (const kind of kinds) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const [[rarest]] = [...counts].sort((a, b) => a[1] - b[1]);
  return [...kinds.keys()].filter((site) => kinds[site] === rarest);
}

/** Undefined if misfits that each step forgives add up to more than `reach`, as in a long wave. */
function familiesOf({ sites }: Crystal, steps: readonly MatchedOperation[], reach: Vector3): number[] | undefined {
  const family = sites.map(() => -1);
  for (let first = 0; first < sites.length; first++) {
    if (family[first] >= 0) continue;
    family[first] = first;
    const queue = [{ site: first, place: sites[first] }];
    for (const { site, place } of queue) {
      if (!isWithin(sites[site], place, reach)) return undefined;
      for (const { permutation, translation } of steps) {
        if (family[permutation[site]] >= 0) continue;
        family[permutation[site]] = first;
        queue.push({ site: permutation[site], place: wrap(add(place, translation)) });
      }
    }
  }
  return family;
}

/** Each new generator at least doubles the group, so few of the candidates need a full test. */
function searchTranslations(crystal: Crystal, match: Matcher, distance: number): Translations | undefined {
  const [anchor, ...others] = rarestSites(crystal.kinds);
  const steps: MatchedOperation[] = [];
  let family: number[] | undefined = [...crystal.sites.keys()];
  for (const target of others) {
    const step = family[target] === target && match(IDENTITY, anchor, target);
    if (!step) continue;
    steps.push(step);
    family = familiesOf(crystal, steps, reachOf(crystal.cell, distance));
    if (!family) return undefined;
  }
  const copies = crystal.sites.filter((_, site) => family[site] === anchor);
  return { vectors: copies.map((copy) => wrap(subtract(copy, copies[0]))), family };
}

export function findTranslations(crystal: Crystal, distance: number): Translations {
  if (distance < LEAST_DISTANCE) return { vectors: [ZERO], family: [...crystal.sites.keys()] };
  const found = searchTranslations(crystal, siteMatcher(crystal, distance), distance);
  return found ?? findTranslations(crystal, distance / 4);
}

function isClosed(rotations: readonly MatchedOperation[], anchor: number, family: readonly number[]): boolean {
  const byRotation = new Map(rotations.map((operation) => [matrixKey(operation.rotation), operation]));
  const copies = [...family.keys()].filter((site) => family[site] === anchor);
  const keepsFamilies = ({ permutation }: MatchedOperation): boolean =>
    copies.every((copy) => family[permutation[copy]] === family[permutation[anchor]]);
  const composes = (first: MatchedOperation, second: MatchedOperation): boolean => {
    const both = byRotation.get(matrixKey(product(second.rotation, first.rotation)));
    return !!both && family[both.permutation[anchor]] === family[second.permutation[first.permutation[anchor]]];
  };
  const { generators } = closure(rotations.map(({ rotation }) => rotation));
  const firsts = rotations.filter(({ rotation }) => generators.includes(rotation));
  return rotations.every(keepsFamilies) && firsts.every((first) => rotations.every((next) => composes(first, next)));
}

const followedBy = (first: MatchedOperation, step: MatchedOperation): MatchedOperation => ({
  rotation: first.rotation,
  translation: wrap(add(first.translation, step.translation)),
  permutation: first.permutation.map((site) => step.permutation[site]),
});

const allFound = (found: (MatchedOperation | undefined)[]): MatchedOperation[] | undefined =>
  found.every((operation) => operation !== undefined) ? found : undefined;

function searchGroup(
  crystal: Crystal,
  identity: MatchedOperation,
  tolerance: Tolerance,
): MatchedOperation[] | undefined {
  const match = siteMatcher(crystal, tolerance.distance);
  const translations = searchTranslations(crystal, match, tolerance.distance);
  if (!translations) return undefined;
  const [{ family }, count] = [translations, translations.vectors.length];
  const rarest = rarestSites(crystal.kinds);
  const [anchor] = rarest;

  // One target in each family is enough.
  const targets = rarest.filter((site) => family[site] === site);
  const rotations = [identity];
  for (const rotation of latticeGroup(crystal.cell, 3, tolerance.strain).slice(1).map(transpose)) {
    for (const target of targets) {
      const operation = match(rotation, anchor, target);
      if (!operation) continue;
      rotations.push(operation);
      break;
    }
  }
  if (!isClosed(rotations, anchor, family)) return undefined;
  if (count === 1) return rotations;

  if (rotations.length * count * family.length > MOST_ENTRIES) {
    const keepingFirst = rotations.filter(({ permutation }) => family[permutation[0]] === 0);
    return allFound(keepingFirst.map(({ rotation }) => match(rotation, 0, 0)));
  }
  const copies = rarest.filter((site) => family[site] === anchor);
  const steps = allFound(copies.map((copy) => match(IDENTITY, anchor, copy)));
  return steps?.flatMap((step) => rotations.map((first) => followedBy(first, step)));
}

/** Identity first. A perfect supercell of many hundred atoms gets the operations that leave its first site in place. */
export function findSpaceGroup(crystal: Crystal, { distance, strain }: Tolerance): MatchedOperation[] {
  const identity = { rotation: IDENTITY, translation: ZERO, permutation: [...crystal.sites.keys()] };
  if (distance < LEAST_DISTANCE) return [identity];
  const found = searchGroup(crystal, identity, { distance, strain });
  return found ?? findSpaceGroup(crystal, { distance: distance / 4, strain });
}
