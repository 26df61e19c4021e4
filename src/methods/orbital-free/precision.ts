// Which steps of a minimisation may be rough, where the space has a quicker form in single precision: those whose residual
// is far above both the tolerance and their own error. The last is always exact.

import type { System } from "./system.js";

type Wrapper = <Result>(work: () => Result) => Result;

export interface Precision {
  /** For the preconditioner, whose error never matters. */
  readonly roughly: Wrapper;
  /** For the next evaluation. */
  readonly asNeeded: Wrapper;
  /** The rounding in the energy. */
  readonly noise: number;
  /** Takes note of a step's residual, and tells whether that step is the answer. */
  isMet(residual: number): boolean;
}

/** Per electron, the rounding in an energy that is exact, and in one that is rough. */
const [NOISE, ROUGH_NOISE] = [1e-11, 1e-6];
/** A rough residual's error lies in the longest Coulomb waves. It is about this times the square of an axis's points. */
const ROUGH_ERROR = 2e-10;

const exactly: Wrapper = (work) => work();

export function precisionFor({ space, setup }: System, tolerance: number): Precision {
  const { roughly = exactly } = space;
  const longest = Math.max(...space.grid.mesh.axes.map(({ points }) => points));
  const least = Math.max(3 * tolerance, 10 * ROUGH_ERROR * longest ** 2);
  let isRough = roughly !== exactly;
  return {
    roughly,
    asNeeded: (work) => (isRough ? roughly(work) : work()),
    noise: (isRough ? ROUGH_NOISE : NOISE) * setup.electrons,
    isMet(residual) {
      const wasExact = !isRough;
      isRough &&= residual > least;
      return wasExact && residual <= tolerance;
    },
  };
}
