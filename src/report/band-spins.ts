// How the report shows the spins of spinor bands: dots on the bands, coloured by the component that is largest overall.

import type { Column } from "../formats/csv.js";
import { AXES, type Vector3 } from "../linalg/vector3.js";
import { sum } from "../linalg/vectors.js";
import type { Point, Series } from "./chart.js";
import { fixed } from "./format.js";

/** [k][band] */
type Spins = readonly (readonly Vector3[])[];

/** A level is coloured if its spin along the axis is at least this, of a possible 1. */
const POLARISED = 0.25;

export const spinNote = (spin: Vector3): string => `spin (${spin.map((value) => fixed(value, 2)).join(", ")})`;

export const spinColumns = (spins: Spins): Column[] =>
  [...(spins[0] ?? []).keys()].flatMap((band) =>
    AXES.map((axis): Column => [`band${band + 1}_spin_${"xyz"[axis]}`, spins.map((own) => own[band][axis])]),
  );

/** `colors` are those for spins along the axis and against it. */
export function spinSeries(
  spins: Spins,
  colors: readonly [number, number],
  placeOf: (k: number, band: number) => { point: Point; note: string[] },
): Series[] {
  const sizes = AXES.map((axis) => sum(spins.flat().map((spin) => spin[axis] ** 2)));
  const axis = sizes.lastIndexOf(Math.max(...sizes));
  return [1, -1].flatMap((sign, i): Series[] => {
    const own = spins.flatMap((row, k) =>
      row.flatMap((spin, band) => (sign * spin[axis] >= POLARISED ? { ...placeOf(k, band), spin } : [])),
    );
    const label = `spin along ${sign > 0 ? "+" : "−"}${"xyz"[axis]}`;
    const [points, notes] = [own.map(({ point }) => point), own.map(({ note, spin }) => [...note, spinNote(spin)])];
    return own.length > 0 ? [{ style: "dots", color: colors[i], label, points, notes }] : [];
  });
}
