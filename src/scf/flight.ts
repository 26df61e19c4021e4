// What a solver remembers of the last steps of a trajectory, to predict the next. It is plain numbers, and a step starts from
// nothing else, so a run that is given them back goes on bit for bit.

import { addScaled, concatenate } from "../linalg/vectors.js";

/**
 * By the number of steps that are known, the share of each in the next, the latest first (Kolafa, J. Comput. Chem. 25, 335,
 * 2004). The error is nearly even in time, so what an SCF leaves of it does no work on the atoms.
 */
const SHARES = [[], [1], [2, -1], [2.5, -2, 0.5], [2.8, -2.8, 1.2, -0.2]];

export const FLIGHT_LENGTH = SHARES.length - 1;

export class Flight {
  /** The latest first. Each is a list of vectors. */
  steps: readonly (readonly Float64Array[])[] = [];

  get shares(): readonly number[] {
    return SHARES[this.steps.length];
  }

  remember(step: readonly Float64Array[]): void {
    this.steps = [step, ...this.steps].slice(0, FLIGHT_LENGTH);
  }

  /** The next value of one of the vectors. */
  predict(index: number): Float64Array {
    const next = new Float64Array(this.steps[0][index].length);
    this.steps.forEach((step, age) => addScaled(next, this.shares[age], step[index]));
    return next;
  }

  /** Each step's count of vectors, and each vector after its length. */
  pack(): Float64Array {
    return concatenate(this.steps.flatMap((step) => [[step.length], ...step.flatMap((own) => [[own.length], own])]));
  }

  unpack(packed: Float64Array): void {
    const steps: Float64Array[][] = [];
    for (let at = 0; at < packed.length;) {
      const next = (): Float64Array => packed.slice(at + 1, (at += 1 + packed[at]));
      steps.push(Array.from({ length: packed[at++] }, next));
    }
    this.steps = steps;
  }
}
