// A figure is a chart together with the numbers behind it.

import type { Column } from "../io/csv.js";
import type { Result } from "../solvers/result.js";
import { EV_PER_HARTREE } from "../units.js";
import type { Chart, Point } from "./chart.js";

export interface Figure {
  /** Of its two files, without the .csv and .svg. */
  readonly name: string;
  readonly columns: readonly Column[];
  readonly chart: Chart;
}

export const inEv = (energies: readonly number[]): number[] => energies.map((energy) => energy * EV_PER_HARTREE);

export const zip = (xs: readonly number[], ys: readonly number[]): Point[] => xs.map((x, index) => [x, ys[index]]);

/** What the zero of energy is. */
export const referenceName = ({ method, settings }: Result): string =>
  method === "schrodinger"
    ? "potential's zero"
    : typeof settings?.smearing === "object"
      ? "Fermi level"
      : "highest occupied level";
