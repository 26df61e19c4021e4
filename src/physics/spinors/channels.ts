// The four channels of a non-collinear state. Up and down are (n + m) / 2 and (n - m) / 2. Likewise these are
// (n + m . t) / 4, for the corners t of a regular tetrahedron. So they add up to the total, a potential that ignores the
// spin is added to each, and 4 times the sum of their squares is n^2 + m^2 in any frame. Only exchange and correlation,
// and the orbitals themselves, need tell them from collinear channels.

import type { Triple, Vector3 } from "../../linalg/vector3.js";

export const CORNERS: readonly Vector3[] = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
];

/** The parts of a 2 x 2 Hermitian matrix: one for the identity, and one for each of Pauli's matrices. */
export type PauliParts = readonly [scalar: Float64Array, ...Triple<Float64Array>];

/** Hadamard's matrix, whose rows are 1 followed by a corner. It is symmetric, and its square is 4. */
function hadamard([a, b, c, d]: readonly Float64Array[], factor: number): PauliParts {
  const [p, q, r, s] = [a, b, c, d].map(({ length }) => new Float64Array(length));
  for (let i = 0; i < a.length; i++) {
    p[i] = factor * (a[i] + b[i] + c[i] + d[i]);
    q[i] = factor * (a[i] + b[i] - c[i] - d[i]);
    r[i] = factor * (a[i] - b[i] + c[i] - d[i]);
    s[i] = factor * (a[i] - b[i] - c[i] + d[i]);
  }
  return [p, q, r, s];
}

/** From channels to the total n and the magnetisation m, and back. */
export const densityParts = (channels: readonly Float64Array[]): PauliParts => hadamard(channels, 1);
export const densityChannels = (parts: readonly Float64Array[]): readonly Float64Array[] => hadamard(parts, 1 / 4);

/** From an energy's slopes by the channels to those by n and m, which act as v + B . sigma, and back. */
export const potentialParts = (channels: readonly Float64Array[]): PauliParts => hadamard(channels, 1 / 4);
export const potentialChannels = (parts: readonly Float64Array[]): readonly Float64Array[] => hadamard(parts, 1);

/** Views of `count` equal stretches. */
export function evenParts(values: Float64Array, count: number): Float64Array[] {
  const length = values.length / count;
  return Array.from({ length: count }, (_, i) => values.subarray(i * length, (i + 1) * length));
}
