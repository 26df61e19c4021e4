// What an ultrasoft potential (Vanderbilt, Phys. Rev. B 41, 7892, 1990) or a PAW data set (Blöchl, ibid. 50, 17953, 1994)
// adds to a norm-conserving one. Its functions stay on their file's grid: their integrals are multiplied by whole
// hartrees, and only that grid's own rule gives the ones that the file was unscreened with.

import { innerProduct } from "../../linalg/vectors.js";
import type { RadialTable } from "../radial-table.js";

/** One multipole of the product of two projectors' functions. These are counted through all channels; first <= second. */
export interface Component {
  readonly first: number;
  readonly second: number;
  readonly angularMomentum: number;
}

export interface AugmentationCharge extends Component {
  /** r^2 Q(r). */
  readonly values: Float64Array;
  /** Q(r), if it is a monopole and not zero. */
  readonly table?: RadialTable;
}

/** The all-electron or the smooth side of a PAW data set. */
export interface PartialWaves {
  /** r times the radial function, for each projector. They end at the sphere. */
  readonly waves: readonly Float64Array[];
  /** Dirac's small components, on the all-electron side of a fully relativistic set. */
  readonly small?: readonly Float64Array[];
  readonly core: Float64Array;
}

/** r^2 times the density of a pair of partial waves, at one point. */
export const pairDensity = ({ waves, small }: PartialWaves, { first, second }: Component, point: number): number =>
  point < waves[first].length
    ? waves[first][point] * waves[second][point] + (small ? small[first][point] * small[second][point] : 0)
    : 0;

export interface OneCentreData {
  readonly radii: Float64Array;
  /** The radius's derivative by the index. */
  readonly steps: Float64Array;
  /** Of the multipoles that the one-centre densities keep. */
  readonly highestMomentum: number;
  readonly allElectron: PartialWaves;
  readonly smooth: PartialWaves;
}

export interface Augmentation {
  readonly radii: Float64Array;
  /** For integrals over r. */
  readonly weights: Float64Array;
  /** Every component that the projectors' angular momenta allow. */
  readonly charges: readonly AugmentationCharge[];
  /** Where the charges end. */
  readonly radius: number;
  /** The valence density of the atom that it was made from, where its own SCF starts. Other starts may meet ghosts. */
  readonly density?: RadialTable;
  /** Only PAW has it. */
  readonly oneCentre?: OneCentreData;
}

/** For projectors with these angular momenta, by the triangle rule and parity. */
export function allowedComponents(momenta: readonly number[]): Component[] {
  const components: Component[] = [];
  momenta.forEach((b, second) =>
    momenta.slice(0, second + 1).forEach((a, first) => {
      for (let l = Math.abs(a - b); l <= a + b; l += 2) components.push({ first, second, angularMomentum: l });
    }),
  );
  return components;
}

/** The charges' integrals q, between `count` projectors. The overlap is 1 + the sum of |projector i> q_ij <projector j|. */
export function overlapCoupling({ weights, charges }: Augmentation, count: number): number[][] {
  const matrix = Array.from({ length: count }, () => Array<number>(count).fill(0));
  for (const { first, second, angularMomentum, values } of charges)
    if (angularMomentum === 0) matrix[first][second] = matrix[second][first] = innerProduct(weights, values);
  return matrix;
}

/** Simpson's rule over the index. An even count loses its last point. */
export function simpsonWeights(steps: Float64Array): Float64Array {
  const last = steps.length - 2 + (steps.length % 2);
  return steps.map((step, i) => (i > last ? 0 : (step * (i === 0 || i === last ? 1 : 2 + 2 * (i % 2))) / 3));
}
