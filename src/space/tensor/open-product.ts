// Between a real field and the modes of three open axes, in pieces that stay in the cache, with one field of storage.
//
// Each plane of the grid goes through axes 0 and 1, and its columns go to the ranks that own those modes of axis 1. Each
// such mode then has a sheet, of axis 0's modes by axis 2's points, which goes through axis 2.

import { scaleRows } from "../../linalg/dense.js";
import { clone, columnRange, selectColumns, view, zeros, type Matrix } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import type { Triple } from "../../linalg/vector3.js";
import { concatenate, pick, sum, tabulate } from "../../linalg/vectors.js";
import type { Communicator } from "../../parallel/communicator.js";
import { evenRanges } from "../../parallel/ranges.js";
import { analyseColumns, analyseRows, synthesiseColumns, synthesiseRows, type Strided } from "./folding.js";
import type { OpenAxis } from "./open-axis.js";

/** The modes that share one of axis 1. That in row i and column k has the eigenvalue across[k] + along[i]. */
export interface Sheet {
  /** All sheets share this storage. */
  readonly amplitudes: Matrix;
  readonly along: Float64Array;
  readonly across: Float64Array;
}

type Visitor = (sheet: Sheet, index: number) => void;

/** Every rank calls each together, and visits its own sheets in turn. */
export interface OpenProduct {
  readonly sheets: readonly Sheet[];
  analyse(field: Float64Array, read: Visitor): void;
  synthesise(write: Visitor, out: Float64Array): void;
  /** Both in one. `out` may be `field`. */
  convolve(field: Float64Array, change: Visitor, out: Float64Array): void;
}

export const squaresOf = ({ along, across }: Sheet): Float64Array =>
  concatenate(Array.from(across, (rest) => along.map((square) => rest + square)));

/** The ranks exchange about so many numbers at a time. */
const BATCH = 1 << 20;

const [sheetStorage, batchStorage] = [createScratch(), createScratch()];

/** The matrices that lead to the modes. They hold the weights if asked, and make up for a middle point's two counts. */
function adjointFactors(factors: readonly Matrix[], { weights }: OpenAxis, weighted: boolean): Matrix[] {
  const isTwice = (point: number): boolean => factors.length > 1 && 2 * point + 1 === weights.length;
  const scales = tabulate(factors[0].rows, (point) => (weighted ? weights[point] : 1) / (isTwice(point) ? 2 : 1));
  return factors.map((factor) => scaleRows(clone(factor), scales));
}

/** The sheets leave out columns that lie wholly above `cutoff`. If `weighted`, the analysis is a sum with the weights. */
export function openProduct(
  axes: Triple<OpenAxis>,
  partition: Communicator,
  { weighted = false, cutoff = Infinity },
): OpenProduct {
  const { rank, size } = partition;
  const [nx, ny, nz] = axes.map(({ weights }) => weights.length);
  // By family and rank. Dealt out in turn, the modes go to the same ranks whatever the cutoff.
  const dealt = axes[1].families.map(({ squares }) =>
    Array.from({ length: size }, (_, owner) => [...squares.keys()].filter((mode) => mode % size === owner)),
  );
  const toPoints = axes.map(({ families }, axis) =>
    families.map(({ values }, family) => (axis === 1 ? selectColumns(values, dealt[family].flat()) : values)),
  );
  const toModes = toPoints.map((factors, axis) => adjointFactors(factors, axes[axis], weighted));

  const along = concatenate(axes[0].families.map(({ squares }) => squares));
  const ownSquares = concatenate(axes[1].families.map(({ squares }, family) => pick(squares, dealt[family][rank])));
  const kept = Array.from(ownSquares, (own) =>
    axes[2].families.map(({ squares }) => squares.map((square) => own + square).filter((both) => both <= cutoff ** 2)),
  );
  const amplitudes = new Float64Array(along.length * sum(toPoints[2].map(({ columns }) => columns)));
  const sheets = kept
    .map(concatenate)
    .map((across): Sheet => ({ amplitudes: view(amplitudes, along.length, across.length), along, across }));

  const half = zeros(ny, along.length);
  const modes = zeros(along.length, sum(toPoints[1].map(({ columns }) => columns)));
  /** How many of a plane's modes go to each rank. */
  const areas = dealt[0].map((_, owner) => along.length * sum(dealt.map((family) => family[owner].length)));
  const ranges = evenRanges(nz, size);
  const batch = Math.ceil(BATCH / (nx * ny));
  const stored = (): Matrix => sheetStorage(areas[rank], nz, false);

  /** Pairs each run of `modes` with its place among its owner's numbers of one plane. */
  function eachRun(
    parts: Float64Array[],
    plane: number,
    visit: (run: Float64Array, place: Float64Array) => void,
  ): void {
    const ends = areas.map((area) => area * plane);
    let end = 0;
    for (const family of dealt) {
      family.forEach(({ length }, owner) => {
        const run = columnRange(modes, end, (end += length)).data;
        visit(run, parts[owner].subarray(ends[owner], (ends[owner] += run.length)));
      });
    }
  }

  /** For each batch: this rank's planes, their modes by owner, and its own modes by the rank that has the planes. */
  function* batches(field: Float64Array): Generator<[planes: Matrix[], byOwner: Float64Array[], own: Float64Array[]]> {
    for (let first = 0; first < Math.ceil(nz / size); first += batch) {
      const bounds = ranges.map(([start, end]) => [start + first, start + first + batch].map((z) => Math.min(z, end)));
      const own = bounds.map(([start, end]) => columnRange(stored(), start, end).data);
      const count = bounds[rank][1] - bounds[rank][0];
      const { data } = batchStorage(sum(areas) - areas[rank], count, false);
      let end = 0;
      yield [
        Array.from({ length: count }, (_, plane) => view(field.subarray((first + plane) * nx * ny), nx, ny)),
        areas.map((area, owner) => (owner === rank ? own[rank] : data.subarray(end, (end += area * count)))),
        own,
      ];
    }
  }

  /** What a rank has for itself is already in place. */
  const forOthers = (parts: Float64Array[]): Float64Array[] => parts.with(rank, new Float64Array(0));

  function planesToSheets(field: Float64Array): void {
    for (const [planes, byOwner, own] of batches(field)) {
      planes.forEach((plane, index) => {
        analyseRows(half, plane, toModes[0]);
        analyseRows(modes, half, toModes[1]);
        eachRun(byOwner, index, (run, place) => place.set(run));
      });
      partition.exchange(forOthers(byOwner), forOthers(own));
    }
  }

  function sheetsToPlanes(field: Float64Array): void {
    for (const [planes, byOwner, own] of batches(field)) {
      partition.exchange(forOthers(own), forOthers(byOwner));
      planes.forEach((plane, index) => {
        eachRun(byOwner, index, (run, place) => run.set(place));
        synthesiseRows(modes, half, toPoints[1]);
        synthesiseRows(half, plane, toPoints[0]);
      });
    }
  }

  function transformSheet(index: number, transform: typeof analyseColumns, factors: readonly Matrix[]): void {
    const data = stored().data.subarray(index * along.length);
    const values: Strided = { rows: along.length, columns: nz, complex: false, data, stride: areas[rank] };
    const needed = factors.map((factor, family) => columnRange(factor, 0, kept[index][family].length));
    transform(sheets[index].amplitudes, values, needed);
  }

  /** From a field, if there is one, through the sheets, to a field, if there is one. */
  function pass(field: Float64Array | undefined, visit: Visitor, out?: Float64Array): void {
    if (field) planesToSheets(field);
    sheets.forEach((sheet, index) => {
      if (field) transformSheet(index, analyseColumns, toModes[2]);
      visit(sheet, index);
      if (out) transformSheet(index, synthesiseColumns, toPoints[2]);
    });
    if (out) sheetsToPlanes(out);
  }
  return { sheets, analyse: pass, synthesise: (write, out) => pass(undefined, write, out), convolve: pass };
}
