// A pseudopotential made ready for a grid: split into a smooth neutralising charge, which the Poisson solver takes,
// and short-ranged functions that the grid can resolve.

import { eigen } from "../linalg/dense.js";
import { column, fromEntries } from "../linalg/matrix.js";
import { erf, SQRT_PI } from "../linalg/special.js";
import { addScaled } from "../linalg/vectors.js";
import type { Spheres } from "../space/space.js";
import type { Structure } from "../structure/structure.js";
import type { Shell } from "./atom-centred.js";
import type { Channel, Pseudopotential } from "./pseudopotential/pseudopotential.js";
import { radialTable, tableRadius, tableValue, tailRadius, taper, type RadialTable } from "./radial-table.js";
import { bandLimit, TAPER_SPACINGS } from "./radial-transform.js";

/** The non-local potential is the sum over these and their m of |function> strength <function|. */
export interface Projector extends Shell {
  readonly strength: number;
}

export interface Ion {
  readonly valence: number;
  /** The standard deviation of the Gaussian that carries its charge. */
  readonly width: number;
  readonly charge: RadialTable;
  /** The local potential, less the Gaussian's. */
  readonly local: RadialTable;
  readonly projectors: readonly Projector[];
  readonly coreDensity?: RadialTable;
}

/** The atoms of a structure, each with its ion. */
export interface Sites {
  readonly structure: Structure;
  readonly ions: readonly Ion[];
}

export type Centres = Spheres;

export const centres = ({ structure, ions }: Sites, table: (ion: Ion) => RadialTable | undefined): Centres =>
  structure.positions.map((position, atom) => ({ position, table: table(ions[atom]) }));

/** A Gaussian this many grid spacings wide is summed and solved for to about 1e-8; it ends after this many widths. */
const [WIDTH_IN_SPACINGS, WIDTHS_KEPT] = [1.9, 6.3];

/**
 * Where the taper of a local potential may start. Its tail may ring or be noisy, and then cancels against any smooth
 * density, so what must be small is its height and its signed integral, not the integral of its magnitude.
 */
function localRadius(table: RadialTable, spacing: number, tolerance: number): number {
  const { step, values } = table;
  const width = TAPER_SPACINGS * spacing;
  let start = tailRadius(table, tolerance, Math.abs);
  for (; start > spacing; start -= spacing / 2) {
    const next = start - spacing / 2;
    let [height, integral] = [0, 0];
    for (let i = Math.ceil(next / step); i < values.length; i++) {
      const lost = values[i] * (1 - taper(i * step, next, next + width));
      height = Math.max(height, Math.abs(lost));
      integral += 4 * Math.PI * (i * step) ** 2 * lost * step;
    }
    if (height > tolerance / 3 || Math.abs(integral) > 2 * tolerance) break;
  }
  return start;
}

/** The combinations of a channel's projectors that are not coupled to each other. */
function uncouple({ angularMomentum, projectors, coupling }: Channel): Projector[] {
  const { values, vectors } = eigen(fromEntries(coupling.length, coupling.length, (i, j) => coupling[i][j]));
  const length = Math.max(...projectors.map((table) => table.values.length));
  return Array.from(values, (strength, j) => {
    const table = { step: projectors[0].step, values: new Float64Array(length) };
    column(vectors, j).forEach((share, i) =>
      addScaled(table.values.subarray(0, projectors[i].values.length), share, projectors[i].values),
    );
    return { angularMomentum, table, strength };
  });
}

/** Tails are cut where they would change an atom's energy by much less than `tolerance`. */
export function ionOnGrid(pseudopotential: Pseudopotential, spacing: number, tolerance: number): Ion {
  const { valence, local, channels, coreDensity } = pseudopotential;
  const width = WIDTH_IN_SPACINGS * spacing;
  const scale = Math.SQRT2 * width;
  const gaussian = (r: number): number => (valence * Math.exp(-((r / scale) ** 2))) / (SQRT_PI * scale) ** 3;
  const remainder = radialTable(Math.max(tableRadius(local), WIDTHS_KEPT * width), 2 * local.step, (r) => {
    const full = r <= tableRadius(local) ? tableValue(local, r) : -valence / r;
    return full + valence * (r > 0 ? erf(r / scale) / r : 2 / (SQRT_PI * scale));
  });

  const limit = ({ angularMomentum: l, table, strength }: Projector): Projector => {
    const radius = tailRadius(table, tolerance / Math.sqrt(Math.abs(strength)), (value, r) => Math.abs(value) * r ** l);
    return { angularMomentum: l, table: bandLimit(table, l, spacing, radius), strength };
  };
  return {
    valence,
    width,
    charge: radialTable(
      WIDTHS_KEPT * width,
      width / 100,
      (r) => gaussian(r) * taper(r / width, WIDTHS_KEPT - 0.5, WIDTHS_KEPT),
    ),
    local: bandLimit(remainder, 0, spacing, localRadius(remainder, spacing, tolerance)),
    projectors: channels.flatMap(uncouple).map(limit),
    coreDensity,
  };
}
