// The real modes of three open axes, for one function alone. They are those of mode-set.ts in another order, but need
// no box of all modes and no list of places in it.

import { createScratch } from "../../linalg/scratch.js";
import { matrix3, type Triple } from "../../linalg/vector3.js";
import type { TensorGrid } from "./grid.js";
import type { Modes } from "./mode-set.js";
import type { OpenAxis } from "./open-axis.js";
import { openProduct, type Sheet } from "./open-product.js";

const gridStorage = createScratch();

function countUnder({ along, across }: Sheet, limit: number): number {
  let count = 0;
  for (let k = 0; k < across.length; k++)
    for (let i = 0; i < along.length; i++) if (across[k] + along[i] <= limit) count++;
  return count;
}

function listSquares({ along, across }: Sheet, limit: number, squares: Float64Array, at: number): void {
  for (let k = 0; k < across.length; k++)
    for (let i = 0; i < along.length; i++) if (across[k] + along[i] <= limit) squares[at++] = across[k] + along[i];
}

function gather({ amplitudes: { data }, along, across }: Sheet, limit: number, out: Float64Array, at: number): void {
  for (let k = 0, mode = 0; k < across.length; k++) {
    const rest = across[k];
    for (let i = 0; i < along.length; i++, mode++) if (rest + along[i] <= limit) out[at++] = data[mode];
  }
}

function scatter({ amplitudes: { data }, along, across }: Sheet, limit: number, from: Float64Array, at: number): void {
  for (let k = 0, mode = 0; k < across.length; k++) {
    const rest = across[k];
    for (let i = 0; i < along.length; i++, mode++) data[mode] = rest + along[i] <= limit ? from[at++] : 0;
  }
}

export function openModeSet(axes: Triple<OpenAxis>, { partition, weights }: TensorGrid, cutoff: number): Modes {
  const { sheets, analyse, synthesise } = openProduct(axes, partition, { cutoff });
  const limit = cutoff ** 2;
  const starts = [0];
  sheets.forEach((sheet, index) => starts.push(starts[index] + countUnder(sheet, limit)));
  const squares = new Float64Array(starts[sheets.length]);
  sheets.forEach((sheet, index) => listSquares(sheet, limit, squares, starts[index]));

  function fromPoints(values: Float64Array, coefficients: Float64Array): Float64Array {
    analyse(values, (sheet, index) => gather(sheet, limit, coefficients, starts[index]));
    return coefficients;
  }
  return {
    complex: false,
    squares,
    toPoints(coefficients, out: Float64Array = gridStorage(weights.length, 1, false).data) {
      synthesise((sheet, index) => scatter(sheet, limit, coefficients, starts[index]), out);
      return out;
    },
    fromPoints,
    analyse: (values) => fromPoints(values, new Float64Array(squares.length)),
    singlePrecision: () => undefined,
    // Only a virial asks for it, along periodic axes.
    waveTensor: () => matrix3(() => 0),
  };
}
