// Functions centred on atoms, sampled only at the points near each, so that their cost is linear in the atom count.

import { createScratch } from "../linalg/scratch.js";
import type { Neighbourhood, Space } from "../space/space.js";
import type { Derivatives } from "./derivatives.js";
import type { Centres } from "./ion.js";
import { tableRadius, tableSlope, tableValue, type RadialTable } from "./radial-table.js";

/** The 2l + 1 functions table(r) r^l Y_lm. */
export interface Shell {
  readonly angularMomentum: number;
  readonly table: RadialTable;
}

export const shellsRadius = (shells: readonly Shell[]): number =>
  Math.max(0, ...shells.map(({ table }) => tableRadius(table)));

export const functionCount = (shells: readonly Shell[]): number =>
  shells.reduce((count, { angularMomentum }) => count + 2 * angularMomentum + 1, 0);

export function sampleTable(table: RadialTable, { distances }: Neighbourhood): Float64Array {
  const values = new Float64Array(distances.length);
  for (let i = 0; i < values.length; i++) values[i] = tableValue(table, distances[i]);
  return values;
}

/** The table's slope over r: times an offset, it is the gradient. */
export function sampleSlope(
  table: RadialTable,
  { distances }: Neighbourhood,
  out: Float64Array = new Float64Array(distances.length),
): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = tableSlope(table, distances[i]) / (distances[i] + 1e-100);
  return out;
}

/** The sum of the centres' functions, each times its factor. */
export function superpose(space: Space, centres: Centres, factors?: readonly number[]): Float64Array {
  const field = new Float64Array(space.weights.length);
  centres.forEach(({ position, table }, atom) => {
    if (table) addTable(field, space.pointsNear(position, tableRadius(table)), table, factors?.[atom] ?? 1);
  });
  return field;
}

function addTable(
  field: Float64Array,
  { indices, distances }: Neighbourhood,
  table: RadialTable,
  factor: number,
): void {
  for (let i = 0; i < indices.length; i++) field[indices[i]] += factor * tableValue(table, distances[i]);
}

const shareStorage = createScratch();

/** Adds what comes of moving the centres, for the energy factor * integral of field * superpose(centres). */
export function addCentreDerivatives(
  total: Derivatives,
  space: Space,
  centres: Centres,
  field: Float64Array,
  factor = 1,
): void {
  const { weights } = space;
  centres.forEach(({ position, table }, atom) => {
    if (!table) return;
    const near = space.pointsNear(position, tableRadius(table));
    const { indices } = near;
    const shares = sampleSlope(table, near, shareStorage(indices.length, 1, false).data);
    for (let i = 0; i < indices.length; i++) shares[i] *= factor * weights[indices[i]] * field[indices[i]];
    total.addRadial(atom, near.offsets, shares);
  });
}

export function pointwise(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] * b[i];
  return result;
}
