// A potential and the atoms' projectors together, in one trip of each real orbital to the points and back. A projector
// touches only its atom's points, so an orbital's cost is linear in the atom count, and no block of projectors is kept.

import { column } from "../../linalg/matrix.js";
import type { Simd } from "../../linalg/simd.js";
import { sum } from "../../linalg/vectors.js";
import type { PointProjectors, SinglePrecisionOperators } from "../space.js";

/** The compiled loop takes so many orbitals, and at most so many of an atom's functions, at once. */
const [LANES, MOST_WIDTH] = [4, 5];

/** One orbital at the points, in the compiled loops' memory. Addresses are in bytes. */
export interface LoopGrid {
  readonly simd: Simd;
  readonly length: number;
  readonly gridAt: number;
  /** Of the potential that `hold` brought in, and of the further arrays that were asked for. */
  readonly fieldAt: number;
  readonly extrasAt: readonly number[];
  /** The square of an orbital's value over that of the number which stands for it. */
  readonly weight: number;
  /** For each of the space's points, a place on the grid. */
  places(): Int32Array;
  /** Returns whether the memory had held something else. */
  hold(potential?: Float32Array): boolean;
  toGrid(coefficients: Float64Array): void;
  fromGrid(coefficients: Float64Array): void;
}

interface Group {
  readonly atom: PointProjectors;
  readonly first: number;
  readonly width: number;
}

function groupsOf(atom: PointProjectors): Group[] {
  const count = Math.ceil(atom.strengths.length / MOST_WIDTH);
  const edge = (i: number): number => Math.floor((i * atom.strengths.length) / count);
  return Array.from({ length: count }, (_, i) => ({ atom, first: edge(i), width: edge(i + 1) - edge(i) }));
}

/** Its strengths, and then a record for each point. */
const groupBytes = ({ atom, width }: Group): number => 4 * (MOST_WIDTH + (1 + width) * atom.indices.length);

function writeGroups({ simd, weight, places }: LoopGrid, groups: readonly Group[], address: number): void {
  const [values, offsets, placeOf] = [new Float32Array(simd.buffer), new Int32Array(simd.buffer), places()];
  let at = address / 4;
  for (const { atom, first, width } of groups) {
    const { indices, weighted, strengths } = atom;
    for (let j = 0; j < MOST_WIDTH; j++) values[at++] = j < width ? weight * strengths[first + j] : 0;
    for (let i = 0; i < indices.length; i++) {
      offsets[at++] = 4 * LANES * placeOf[indices[i]];
      for (let j = first; j < first + width; j++) values[at++] = weighted.data[i + j * indices.length];
    }
  }
}

/** `gridWith` lays out a grid with further arrays, given their sizes for its length. Undefined if there is no room. */
export function withPointProjectors(
  gridWith: (sizes: (length: number) => number[]) => LoopGrid | undefined,
  atoms: readonly PointProjectors[],
): ReturnType<NonNullable<SinglePrecisionOperators["withProjectors"]>> {
  const groups = atoms.flatMap(groupsOf);
  const grid = gridWith((length) => [4 * LANES * length, 4 * LANES * length, sum(groups.map(groupBytes))]);
  if (!grid) return undefined;
  const { simd, length, gridAt, fieldAt, extrasAt } = grid;
  const [inputAt, outputAt, groupsAt] = extrasAt;
  return (input, potential, output) => {
    if (grid.hold(potential)) {
      writeGroups(grid, groups, groupsAt);
      // Stray numbers in an unused lane could be denormal, which is slow.
      simd.loops.clear(inputAt, 4 * LANES * length);
    }
    for (let first = 0; first < input.columns; first += LANES) {
      const count = Math.min(LANES, input.columns - first);
      for (let lane = 0; lane < count; lane++) {
        grid.toGrid(column(input, first + lane));
        simd.loops.intoLane(inputAt + 4 * lane, gridAt, length);
      }
      simd.loops.multiplyLanes(inputAt, outputAt, fieldAt, length);
      let at = groupsAt;
      for (const group of groups) {
        simd.loops.projectLanes(inputAt, outputAt, at + 4 * MOST_WIDTH, group.atom.indices.length, group.width, at);
        at += groupBytes(group);
      }
      for (let lane = 0; lane < count; lane++) {
        simd.loops.outOfLane(outputAt + 4 * lane, gridAt, length);
        grid.fromGrid(column(output, first + lane));
      }
    }
  };
}
