// A grid whose planes (its last axis) are shared out among ranks. Work along that axis is done between transposes.

import { columnRange, place, rowRange, view, zeros, type Matrix } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import type { Triple } from "../../linalg/vector3.js";
import type { Communicator } from "../../parallel/communicator.js";
import { byColumns, ownRange, evenRanges } from "../../parallel/ranges.js";
import { multiplyFactors, selectFromFactor, type Factor } from "./long-axis.js";
import type { TensorProduct } from "./product.js";

const [boxStorage, lineStorage, pieceStorage, planeStorage, gridStorage] = Array.from({ length: 5 }, createScratch);

/** A real tensor product whose grid is shared out by planes, and whose modes by `owners[rank]`, those of axis 1. */
export function splitProduct(
  [x, y, z]: Triple<Factor>,
  owners: readonly number[][],
  communicator: Communicator,
): TensorProduct {
  const ownModes = owners[communicator.rank].length;
  const [start, end] = ownRange(z.rows, communicator);
  const planes = end - start;
  const byOwner = selectFromFactor(y, owners.flat());
  const area = x.columns * y.columns;

  /** The two sides of the transpose: whole lines of this rank's modes, and every rank's modes on its own planes. */
  function sides(): { lines: Matrix; parts: Float64Array[]; pieces: Float64Array[] } {
    const lines = lineStorage(x.columns * ownModes, z.rows, false);
    const { data } = pieceStorage(area, planes, false);
    let offset = 0;
    return {
      lines,
      parts: evenRanges(z.rows, communicator.size).map(([first, last]) => columnRange(lines, first, last).data),
      pieces: owners.map(({ length }) => data.subarray(offset, (offset += x.columns * length * planes))),
    };
  }

  /** Visits each piece's part of one plane, with its place in that plane. */
  function eachPiece(
    pieces: readonly Float64Array[],
    plane: number,
    visit: (part: Float64Array, offset: number) => void,
  ): void {
    let offset = 0;
    for (const piece of pieces) {
      const length = piece.length / planes;
      visit(piece.subarray(plane * length, (plane + 1) * length), offset);
      offset += length;
    }
  }

  const modes = view(new Float64Array(area), x.columns, y.columns);
  const planeOf = (grid: Float64Array, plane: number): Matrix =>
    view(grid.subarray(plane * x.rows * y.rows), x.rows, y.rows);
  return {
    box: () => boxStorage(z.columns, x.columns * ownModes, false).data,
    toGrid(box) {
      const { lines, parts, pieces } = sides();
      multiplyFactors(lines, view(box, z.columns, lines.rows), "transpose", z, "transpose");
      communicator.exchange(parts, pieces);
      const { data: grid } = gridStorage(x.rows * y.rows, planes, false);
      const half = planeStorage(x.rows, y.columns, false);
      for (let plane = 0; plane < planes; plane++) {
        eachPiece(pieces, plane, (part, offset) => modes.data.set(part, offset));
        multiplyFactors(half, x, "plain", modes, "plain");
        multiplyFactors(planeOf(grid, plane), half, "plain", byOwner, "transpose");
      }
      return grid;
    },
    toBox(grid) {
      const { lines, parts, pieces } = sides();
      const half = planeStorage(x.rows, y.columns, false);
      for (let plane = 0; plane < planes; plane++) {
        multiplyFactors(half, planeOf(grid, plane), "plain", byOwner, "plain");
        multiplyFactors(modes, x, "transpose", half, "plain");
        eachPiece(pieces, plane, (part, offset) => part.set(modes.data.subarray(offset, offset + part.length)));
      }
      communicator.exchange(pieces, parts);
      const box = boxStorage(z.columns, lines.rows, false);
      multiplyFactors(box, z, "transpose", lines, "transpose");
      return box.data;
    },
  };
}

/** Each rank transposes about so many numbers at a time, so that it needs no whole field for that. */
const BATCH = 1 << 18;

/** Applies a square matrix along the last axis. `area` is the number of points in a plane. */
export function acrossPlanes(
  matrix: Factor,
  area: number,
  field: Float64Array,
  communicator: Communicator,
): Float64Array {
  const planes = view(field, area, field.length / area);
  const result = zeros(area, planes.columns);
  const batch = Math.ceil((BATCH * communicator.size) / matrix.rows);
  for (let start = 0; start < area; start += batch) {
    const part = rowRange(planes, start, Math.min(start + batch, area));
    const layout = byColumns(part.rows, matrix.rows, false, communicator);
    const lines = layout.toRows(part);
    const changed = planeStorage(lines.rows, lines.columns, false);
    multiplyFactors(changed, lines, "plain", matrix, "transpose");
    place(result, layout.toColumns(changed, part), start, 0);
  }
  return result.data;
}
