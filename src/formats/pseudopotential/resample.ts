// Moves a file's functions from its own grid to evenly spaced tables, each no longer than it needs to be.

import { erf, SQRT_PI } from "../../linalg/special.js";
import type { Augmentation } from "../../physics/pseudopotential/augmentation.js";
import type { Channel } from "../../physics/pseudopotential/pseudopotential.js";
import { type RadialTable, radialTable } from "../../physics/radial-table.js";
import { evenSpline } from "./even-spline.js";
import { damaged } from "./faults.js";
import type { RadialData } from "./radial-data.js";

const STEP = 0.005;

/** A projector or core density ends where it stays under this fraction of its peak. */
const NEGLIGIBLE = 1e-8;

/** How much of ∫|V + Z/r| d³r may be dropped. Times a valence density of at most 0.2, it is 4e-6 Ha per atom. */
const NEGLIGIBLE_TAIL = 2e-5;

/** The local potential blends into -Z/r over this distance either side of its end. */
const BLEND = 0.25;

/** The potential of a Gaussian unit charge. */
const smoothCoulomb = (r: number): number => (r === 0 ? 2 / SQRT_PI : erf(r) / r);

export function localTable({ radii, local, valence }: RadialData): RadialTable {
  // A spline through -Z/r itself would err far more than a file does, on the wide outer steps of a logarithmic grid.
  const shortRange = evenSpline(radii, local.length, (i) => local[i] + valence * smoothCoulomb(radii[i]));
  const potential = (r: number): number => shortRange(r) - valence * smoothCoulomb(r);
  const excess = (r: number): number => r * (r * potential(r) + valence);

  const lastRadius = radii[local.length - 1];
  let settled = lastRadius;
  for (let dropped = 0; settled > BLEND && dropped < NEGLIGIBLE_TAIL; settled -= STEP) {
    dropped += 4 * Math.PI * Math.abs(excess(settled)) * STEP;
  }
  const end = Math.min(settled + BLEND, lastRadius);

  // What the blend takes from inside the end it puts back outside, mirrored, so that ∫(V + Z/r) d³r is kept.
  return radialTable(end + BLEND, STEP, (r) => {
    if (r <= end - BLEND) return potential(r);
    const weight = (1 - Math.sin((Math.PI / 2) * Math.min(1, (r - end) / BLEND))) / 2;
    return (weight * excess(end - Math.abs(r - end))) / (r * r) - valence / r;
  });
}

/** values / r^power, up to the point after the last value that matters. Undefined if they are all zero. */
function compactTable(radii: Float64Array, values: Float64Array, power: number): RadialTable | undefined {
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const last = values.findLastIndex((value) => Math.abs(value) > NEGLIGIBLE * peak);
  if (last < 0 || radii[last] < 4 * STEP) return undefined;
  const count = Math.min(last + 2, radii.length);
  const spline = evenSpline(radii, count, (i) => (values[i] ?? 0) / radii[i] ** power);
  return radialTable(radii[count - 1], STEP, spline);
}

export const coreTable = ({ radii, coreDensity }: RadialData): RadialTable | undefined =>
  coreDensity && compactTable(radii, coreDensity, 0);

/** Leaves out the projectors of zeros that purely local files carry to satisfy other readers. */
export function channelTables({
  radii,
  projectors,
  coupling,
  augmentation,
}: Pick<RadialData, "radii" | "projectors" | "coupling" | "augmentation">): Channel[] {
  const active = projectors.flatMap(({ angularMomentum, totalMomentum, values }, index) => {
    const isCoupled = augmentation || coupling[index].some((entry) => entry !== 0);
    const table = isCoupled && compactTable(radii, values, angularMomentum + 1);
    if (augmentation && !table) throw damaged("one of its projectors is zero");
    return table ? [{ angularMomentum, totalMomentum, table, index }] : [];
  });
  const kinds = [0, 1, 2, 3].flatMap((l) => [undefined, l - 0.5, l + 0.5].map((j) => [l, j] as const));
  return kinds.flatMap(([angularMomentum, totalMomentum]) => {
    const members = active.filter(
      (own) => own.angularMomentum === angularMomentum && own.totalMomentum === totalMomentum,
    );
    if (members.length === 0) return [];
    return {
      angularMomentum,
      ...(totalMomentum && { totalMomentum }),
      projectors: members.map(({ table }) => table),
      coupling: members.map(({ index: i }) => members.map(({ index: j }) => (coupling[i][j] + coupling[j][i]) / 2)),
    };
  });
}

export function withAtomTables(augmentation: Augmentation, { radii, atomicDensity }: RadialData): Augmentation {
  const charges = augmentation.charges.map((charge) =>
    charge.angularMomentum === 0 ? { ...charge, table: compactTable(augmentation.radii, charge.values, 2) } : charge,
  );
  const density =
    atomicDensity &&
    compactTable(
      radii,
      atomicDensity.map((value) => value / (4 * Math.PI)),
      2,
    );
  return { ...augmentation, charges, density };
}
