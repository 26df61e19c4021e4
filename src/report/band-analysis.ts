// Effective masses, a Dirac point and the atoms' charges in the summary; and bands as dots that are sized by a weight.

import type { Column } from "../formats/csv.js";
import type { Vector3 } from "../linalg/vector3.js";
import type { Bands, BandWeights, EdgeMasses } from "../properties/band-structure.js";
import { METRES_PER_SECOND_PER_ATOMIC_SPEED } from "../units.js";
import { PALETTE, type Point, type Series } from "./chart.js";
import { aligned, ev, fixed } from "./format.js";
import type { Entry } from "./presentation.js";
import type { Result } from "./result.js";

const MOST_ATOMS_LISTED = 16;
/** A smaller weight gets no dot. */
const LEAST_WEIGHT = 0.02;

/** Such as [1 1 0]. */
function directionName(direction: Vector3): string {
  const longest = direction.reduce((a, b) => (Math.abs(b) > Math.abs(a) + 1e-6 ? b : a));
  return `[${direction.map((entry) => Number((entry / longest).toFixed(2)) + 0).join(" ")}]`;
}

function massLines({ principal, directions }: EdgeMasses): string[] {
  const own = principal?.map(({ direction, mass }) => ({ direction, masses: [mass] })) ?? directions;
  const rows = own.map(({ direction, masses }) => [
    `along ${directionName(direction)}`,
    ...masses.map((mass) => fixed(mass, 3)),
  ]);
  // Directions that symmetry makes alike would repeat a row.
  return aligned(
    rows.filter(
      (row, i) => principal || rows.findIndex((other) => other.slice(1).join() === row.slice(1).join()) === i,
    ),
    1,
  );
}

export function analysisEntries({ bands, charges, structure }: Result): Entry[] {
  const { directGap, dirac, edges } = bands ?? {};
  const rows = charges
    ?.slice(0, MOST_ATOMS_LISTED)
    .map((charge, atom) => [`${atom + 1}`, structure?.symbols[atom] ?? "", fixed(charge, 4)]);
  return [
    ["Direct gap", directGap && `${ev(directGap.energy)} at ${directGap.place}`],
    ["Hole mass", edges?.valence.masses && massLines(edges.valence.masses)],
    ["Electron mass", edges?.conduction.masses && massLines(edges.conduction.masses)],
    [
      "Dirac point",
      dirac &&
        `${ev(dirac.energy)} at ${dirac.place}, velocity ${fixed((dirac.velocity * METRES_PER_SECOND_PER_ATOMIC_SPEED) / 1e6, 3)} × 10⁶ m/s`,
    ],
    [
      "Charges",
      rows && [
        ...aligned(rows, 2),
        ...(rows.length < (charges?.length ?? 0) ? ["The other atoms are in result.json."] : []),
      ],
    ],
  ];
}

/** Summed by element and orbital, or by element alone if there would be too many colours; and times any unfolded weight. */
export function namedWeights(
  { structure }: Result,
  { projections, weights: unfolded }: Bands,
): [string, BandWeights][] {
  if (!projections) return unfolded ? [["weight", unfolded]] : [];
  const sumBy = (nameOf: (own: NonNullable<Bands["projections"]>[number]) => string): [string, BandWeights][] => {
    const sums = new Map<string, BandWeights>();
    for (const own of projections) {
      const earlier = sums.get(nameOf(own));
      const add = (weight: number, spin: number, k: number, band: number): number =>
        weight * (unfolded?.[spin][k][band] ?? 1) + (earlier?.[spin][k][band] ?? 0);
      sums.set(
        nameOf(own),
        own.weights.map((rows, spin) => rows.map((row, k) => row.map((weight, band) => add(weight, spin, k, band)))),
      );
    }
    return [...sums];
  };
  const symbolOf = ({ atom }: { atom: number }): string => structure?.symbols[atom] ?? "atom";
  const byOrbital = sumBy((own) => `${symbolOf(own)} ${own.orbital}`);
  return byOrbital.length < PALETTE.length ? byOrbital : sumBy(symbolOf);
}

export const weightColumns = (named: readonly [string, BandWeights][]): Column[] =>
  named.flatMap(([name, weights]) =>
    weights.flatMap((rows, spin) =>
      rows[0].map((_, band): Column => [
        `band${band + 1}${weights.length > 1 ? ["_up", "_down"][spin] : ""}_${name.replace(" ", "_")}`,
        rows.map((row) => row[band]),
      ]),
    ),
  );

/** A dot's area is its weight. */
export const weightSeries = (
  named: readonly [string, BandWeights][],
  placeOf: (spin: number, k: number, band: number) => { point: Point; note: string[] },
): Series[] =>
  named.map(([label, weights], color) => {
    const dots = weights.flatMap((rows, spin) =>
      rows.flatMap((row, k) =>
        row.flatMap((weight, band) => (weight >= LEAST_WEIGHT ? { ...placeOf(spin, k, band), weight } : [])),
      ),
    );
    const notes = dots.map(({ note, weight }) => [...note, `${fixed(100 * weight, 0)}%`]);
    return {
      style: "dots",
      color,
      label,
      points: dots.map(({ point }) => point),
      notes,
      sizes: dots.map(({ weight }) => Number((1.3 * Math.sqrt(weight)).toFixed(2))),
    };
  });
