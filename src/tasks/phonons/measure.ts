// The force constants of one supercell, from the forces of as few displaced structures as its symmetry allows.

import { fitLinear, type Sample } from "../../linalg/spans.js";
import { add, AXES, scale, transform, ZERO, type Vector3 } from "../../linalg/vector3.js";
import { concatenate } from "../../linalg/vectors.js";
import { coincide, spanningDirections } from "../../structure/probes.js";
import type { Structure } from "../../structure/structure.js";
import type { SymmetryOperation } from "../../structure/symmetry.js";
import type { StudyCalculator } from "../calculator.js";

export interface Displacement {
  readonly atom: number;
  /** A unit vector. */
  readonly direction: Vector3;
  /** Both, unless an operation turns one into the other. */
  readonly signs: readonly number[];
}

/** The forces and then the dipole, when one atom has moved. */
export interface Response {
  readonly atom: number;
  readonly move: Vector3;
  readonly vectors: readonly Vector3[];
}

/** For one atom of each kind among `atoms`. */
export function planDisplacements(atoms: readonly number[], operations: readonly SymmetryOperation[]): Displacement[] {
  const known = new Set<number>();
  return atoms.flatMap((atom) => {
    if (known.has(atom)) return [];
    for (const { permutation } of operations) known.add(permutation[atom]);
    const rotations = operations
      .filter(({ permutation }) => permutation[atom] === atom)
      .map(({ rotation }) => rotation);
    return spanningDirections(rotations, true).map((direction) => {
      const isReversed = rotations.some((rotation) => coincide(transform(rotation, direction), scale(direction, -1)));
      return { atom, direction, signs: isReversed ? [1] : [1, -1] };
    });
  });
}

export const keepsDisplacement =
  ({ atom, direction }: Displacement) =>
  ({ rotation, permutation }: SymmetryOperation): boolean =>
    permutation[atom] === atom && coincide(transform(rotation, direction), direction);

/** The numbers of a `Response`; undefined if it did not converge. */
export function respond(
  calculator: StudyCalculator,
  structure: Structure,
  atom: number,
  move: Vector3,
): Float64Array | undefined {
  const positions = structure.positions.with(atom, add(structure.positions[atom], move));
  const { forces, converged } = calculator.evaluate({ ...structure, positions });
  return converged ? concatenate([forces.flat(), calculator.dipole ?? ZERO]) : undefined;
}

/**
 * For each of `atoms` and each axis, the slopes of the forces and the dipole. The responses' images come in opposite pairs,
 * so the forces at rest and those of second order drop out.
 */
export function fitSlopes(
  atoms: readonly number[],
  responses: readonly Response[],
  operations: readonly SymmetryOperation[],
): Float64Array[][] {
  const samples = new Map(atoms.map((atom): [number, Sample[]] => [atom, []]));
  for (const { atom, move, vectors } of responses) {
    for (const { rotation, permutation } of operations) {
      const own = samples.get(permutation[atom]);
      if (!own) continue;
      const output = new Float64Array(3 * vectors.length);
      vectors.forEach((vector, other) => output.set(transform(rotation, vector), 3 * (permutation[other] ?? other)));
      own.push({ input: transform(rotation, move), output });
    }
  }
  return [...samples.values()].map(fitLinear);
}

/**
 * A mesh pulls a little at an atom as it moves, and the other atoms do not feel the reaction. So whatever the forces fail
 * to cancel is that atom's own error. In place.
 */
export function cancelNetForce(slopes: Float64Array, atom: number): void {
  for (const axis of AXES) {
    let net = 0;
    for (let at = axis; at < slopes.length - 3; at += 3) net += slopes[at];
    slopes[3 * atom + axis] -= net;
  }
}
