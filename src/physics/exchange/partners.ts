// Which k-points exchange with which. The SCF holds the irreducible ones, and symmetry and time reversal give the rest. The
// operations that leave a k-point where it is turn its partners into each other, so one of each such set stands for all.

import { subtract, transform, triple, type Vector3 } from "../../linalg/vector3.js";
import { isOnLattice, type Motion, type Supercell } from "../../space/pairs.js";

/** A point of the whole k-grid, as the image of an irreducible one. */
export interface Member {
  readonly kpoint: Vector3;
  readonly source: number;
  /** Absent for the irreducible point itself. */
  readonly motion?: Motion;
  readonly weight: number;
}

export interface Partner {
  readonly member: Member;
  /** How many it stands for. */
  readonly count: number;
}

const KEY_STEPS = 20160;

/** One number for the points that differ by whole turns, to the five decimals that a list is typed to. */
export const pointKey = (point: Vector3): number =>
  point.reduce((key, turns) => key * KEY_STEPS + (Math.round((turns - Math.floor(turns)) * KEY_STEPS) % KEY_STEPS), 0);

/** By `pointKey`. The motions start with the identity. */
export function wholeGrid(
  irreducible: readonly { readonly kpoint: Vector3; readonly weight: number }[],
  motions: readonly Motion[],
): Map<number, Member> {
  return new Map(
    irreducible.flatMap(({ kpoint, weight }, source) => {
      const star = new Map<number, Omit<Member, "weight">>();
      motions.forEach((motion, index) => {
        const image = transform(motion.matrix, kpoint);
        if (!star.has(pointKey(image)))
          star.set(pointKey(image), { kpoint: image, source, ...(index > 0 && { motion }) });
      });
      return [...star].map(([key, member]) => [key, { ...member, weight: weight / star.size }] as const);
    }),
  );
}

/** The members that lie a vector of the supercell's q-grid from a k-point. */
export const membersAround = (members: Iterable<Member>, supercell: Supercell, kpoint: Vector3): Member[] =>
  [...members].filter((member) => isOnLattice(supercell, subtract(kpoint, member.kpoint)));

export const littleGroup = (motions: readonly Motion[], kpoint: Vector3): Motion[] =>
  motions.filter(({ matrix }) =>
    subtract(transform(matrix, kpoint), kpoint).every((turns) => Math.abs(turns - Math.round(turns)) < 1e-7),
  );

/** One of each set of members that a group turns into each other. */
export function distinctPartners(members: readonly Member[], group: readonly Motion[]): Partner[] {
  const seen = new Set<number>();
  return members.flatMap((member) => {
    if (seen.has(pointKey(member.kpoint))) return [];
    const before = seen.size;
    for (const { matrix } of group) seen.add(pointKey(transform(matrix, member.kpoint)));
    return { member, count: seen.size - before };
  });
}

/**
 * A group, from its identity on, as the cosets of a chain of subgroups. Each operation is just one product of at most one
 * motion from each factor, the first acting first. So a mean over a cube's 48 operations needs six of them.
 */
export function factorGroup(group: readonly Motion[], periods: number): Motion[][] {
  // No operation leaves this point where it is, so its image tells which one acted.
  const probe = triple((axis) => (axis < periods ? 23 ** axis / KEY_STEPS : 0));
  const images = group.map(({ matrix }) => transform(matrix, probe));
  const indices = new Map(images.map((image, index) => [pointKey(image), index]));
  const products = group.map(({ matrix }) =>
    images.map((image) => indices.get(pointKey(transform(matrix, image))) ?? 0),
  );
  const generatedBy = (generators: readonly number[]): Set<number> => {
    const all = new Set([0]);
    for (const reached of all) for (const generator of generators) all.add(products[generator][reached]);
    return all;
  };
  const factors: Motion[][] = [];
  for (let inner = [0]; inner.length < group.length;) {
    const candidates = [...group.keys()].flatMap((index) =>
      inner.includes(index) ? [] : generatedBy([...inner, index]),
    );
    const outer = [...candidates.reduce((a, b) => (b.size < a.size ? b : a))];
    const [covered, factor] = [new Set(inner), [] as Motion[]];
    for (const index of outer) {
      if (covered.has(index)) continue;
      factor.push(group[index]);
      for (const other of inner) covered.add(products[index][other]);
    }
    factors.push(factor);
    inner = outer;
  }
  return factors;
}
