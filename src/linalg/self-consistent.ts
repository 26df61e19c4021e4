// The one self-consistent field loop: it solves output(input) = input by mixing. It stops on the norm of output -
// input, and changes strategy when that stalls.

import type { Reporter } from "../progress.js";
import type { Landscape } from "./descent-mixing.js";
import { MixingStrategy, type Strategy } from "./mixing-strategy.js";
import { difference, innerProduct, scaleInPlace } from "./vectors.js";

export interface Response {
  readonly output: Float64Array;
  readonly energy: number;
  /** False while the output is not as precise as was asked. */
  readonly precise: boolean;
}

export interface FieldProblem {
  /** The density of the orbitals in the potential of `input`, with an error of about `precision`. */
  respond(input: Float64Array, precision: number): Response;
  /** A residual's squared norm is its plain dot product with this. */
  metric(residual: Float64Array): Float64Array;
  /** About the inverse dielectric operator. */
  precondition(residual: Float64Array): Float64Array;
  /** Lets the mixing follow the energy where the residual misleads. */
  readonly landscape?: Landscape;
  /** A last resort when mixing stalls: a better density by other means, if there are any. */
  rescue?(): Float64Array | undefined;
}

export interface ScfOptions extends Strategy {
  readonly tolerance: number;
  readonly maxSteps: number;
  /** The residual to expect of the start. */
  readonly startingResidual: number;
}

export interface ScfOutcome {
  readonly converged: boolean;
  readonly history: { energy: number; residual: number }[];
}

/** The orbitals' error is kept this far below the residual. */
export const PRECISION_SHARE = 0.045;

export function selfConsistent(
  problem: FieldProblem,
  start: Float64Array,
  options: ScfOptions,
  report: Reporter,
): ScfOutcome {
  // The metric costs a Poisson solve, and both the loop and the mixer want it.
  let measured: { residual: Float64Array; weighted: Float64Array } | undefined;
  const metric = (residual: Float64Array): Float64Array => {
    if (measured?.residual !== residual) measured = { residual, weighted: problem.metric(residual) };
    return measured.weighted;
  };

  const history: ScfOutcome["history"] = [];
  const mixing = new MixingStrategy(options, metric, problem.landscape, report);
  let input = start;
  let precision = PRECISION_SHARE * Math.max(options.startingResidual, options.tolerance);
  for (let step = 1; step <= options.maxSteps; step++) {
    const { output, energy, precise } = problem.respond(input, precision);
    const residual = difference(output, input);
    const size = Math.sqrt(Math.abs(innerProduct(residual, metric(residual))));
    history.push({ energy, residual: size });
    report({ kind: "scf", step, energy, residual: size });
    if (size <= options.tolerance && precision <= options.tolerance && precise) return { converged: true, history };
    precision = Math.min(precision, PRECISION_SHARE * Math.max(size, options.tolerance));

    if (step < options.maxSteps && mixing.watch({ input, residual }, step, size)) {
      precision = Math.min(precision, (PRECISION_SHARE * size) / 10);
      const rescued = mixing.stalls === 2 ? problem.rescue?.() : undefined;
      if (rescued) {
        input = rescued;
        continue;
      }
    }
    input = mixing.mixer.next(input, residual, (extrapolated) => {
      const change = problem.precondition(extrapolated);
      scaleInPlace(change, mixing.strategy.damping);
      return change;
    });
  }
  return { converged: false, history };
}
