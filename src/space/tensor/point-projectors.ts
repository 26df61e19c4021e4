// A potential and the atoms' projectors together, in one trip of each real orbital to the points and back. A projector
// touches only its atom's points, so an orbital's cost is linear in the atom count, and no block of projectors is kept.

import { column } from "../../linalg/matrix.js";
import type { Simd } from "../../linalg/simd.js";
import { sum } from "../../linalg/vectors.js";
import type { PointProjectors, SinglePrecisionOperators } from "../space.js";

/** The compiled loop takes so many orbitals, and at most so many of an atom's functions, at once. */
const [LANES, MOST_WIDTH] = [8, 5];
const POINT_BYTES = 4 * LANES;

/** One orbital at the points, in the compiled loops' memory. Addresses are in bytes. */
export interface LoopGrid {
  readonly simd: Simd;
  readonly length: number;
  readonly gridAt: number;
  /** Of room for a field, and of the further arrays that were asked for. */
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

/** A record for each point. */
const groupBytes = ({ atom, width }: Group): number => 4 * (1 + width) * atom.indices.length;

function writeRecords(buffer: ArrayBuffer, address: number, groups: readonly Group[]): void {
  const [values, offsets] = [new Float32Array(buffer, address), new Int32Array(buffer, address)];
  let at = 0;
  for (const { atom, first, width } of groups) {
    const { indices, weighted } = atom;
    for (let i = 0; i < indices.length; i++) {
      offsets[at++] = POINT_BYTES * indices[i];
      for (let j = first; j < first + width; j++) values[at++] = weighted.data[i + j * indices.length];
    }
  }
}

/** An odd number of cache lines, so that the grids do not evict each other. */
const strideFor = (length: number): number => 64 * (Math.ceil(length / 16) | 1);

/** `gridWith` lays out a grid with further arrays, given their sizes for its length. Undefined if there is no room. */
export function withPointProjectors(
  gridWith: (sizes: (length: number) => number[]) => LoopGrid | undefined,
  atoms: readonly PointProjectors[],
): ReturnType<NonNullable<SinglePrecisionOperators["withProjectors"]>> {
  const groups = atoms.flatMap(groupsOf);
  const amplitudeCount = MOST_WIDTH * groups.length;
  const grid = gridWith((length) => [
    LANES * strideFor(length),
    POINT_BYTES * (length + 1),
    4 * length,
    POINT_BYTES * amplitudeCount,
    4 * amplitudeCount,
    sum(groups.map(groupBytes)),
  ]);
  if (!grid) return undefined;
  const { simd, length, gridAt, fieldAt, weight } = grid;
  const { buffer, loops } = simd;
  const [gridsAt, lanesAt, offsetsAt, amplitudesAt, strengthsAt, recordsAt] = grid.extrasAt;
  const [bytes, stride] = [new Uint8Array(buffer), strideFor(length)];
  const strengths = groups.flatMap(({ atom, first, width }) =>
    Array.from({ length: MOST_WIDTH }, (_, j) => (j < width ? weight * atom.strengths[first + j] : 0)),
  );
  let heldPotential: Float32Array | undefined;

  /** A place on the grid that repeats a point goes to a spare one after the last, where the potential is zero. */
  const hold = (potential: Float32Array): void => {
    const wasOthers = grid.hold();
    if (wasOthers) {
      const offsets = new Int32Array(buffer, offsetsAt, length + 3).fill(POINT_BYTES * potential.length);
      grid.places().forEach((place, point) => (offsets[place] = POINT_BYTES * point));
      new Float32Array(buffer, strengthsAt).set(strengths);
      writeRecords(buffer, recordsAt, groups);
    }
    if (!wasOthers && potential === heldPotential) return;
    heldPotential = potential;
    const field = new Float32Array(buffer, fieldAt, potential.length + 1).fill(0);
    for (let i = 0; i < potential.length; i++) field[i] = weight * potential[i];
  };

  function eachGroup(loop: "overlapLanes" | "expandLanes"): void {
    let at = recordsAt;
    groups.forEach((group, i) => {
      loops[loop](lanesAt, at, group.atom.indices.length, group.width, amplitudesAt + POINT_BYTES * MOST_WIDTH * i);
      at += groupBytes(group);
    });
  }

  return (input, potential, output) => {
    hold(potential);
    for (let first = 0; first < input.columns; first += LANES) {
      const starts = Array.from({ length: Math.min(LANES, input.columns - first) }, (_, i) => gridsAt + i * stride);
      starts.forEach((start, lane) => {
        grid.toGrid(column(input, first + lane));
        bytes.copyWithin(start, gridAt, gridAt + 4 * length);
      });
      // Stray numbers in an unused lane could be denormal, which is slow.
      loops.clear(gridsAt + starts.length * stride, (LANES - starts.length) * stride);
      loops.exchangeLanes(lanesAt, gridsAt, stride, offsetsAt, length, 1);
      eachGroup("overlapLanes");
      loops.multiplyLanes(amplitudesAt, strengthsAt, amplitudeCount);
      loops.multiplyLanes(lanesAt, fieldAt, potential.length + 1);
      eachGroup("expandLanes");
      loops.exchangeLanes(lanesAt, gridsAt, stride, offsetsAt, length, 0);
      starts.forEach((start, lane) => {
        bytes.copyWithin(gridAt, start, start + 4 * length);
        grid.fromGrid(column(output, first + lane));
      });
    }
  };
}
