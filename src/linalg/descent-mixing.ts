// A mixer that goes downhill in the energy of the output. Pulay's seeks the least residual, and where levels cross the
// Fermi level or moments turn, it settles in dips that are no solution, or on saddles.
//
// The energy's slope along a change of the output is <V(output) - V(input), change>. Over the last steps that gives a
// quadratic model, whose curvatures against -<change of V(input), change of output> are eigenvalues of the dielectric
// operator. The step is Newton's in the model, with each eigenvalue made positive, plus the preconditioned rest of the
// residual. One that raises both the energy and the residual is shortened: the adaptive damping of Herbst and Levitt,
// J. Comput. Phys. 459, 111127 (2022).

import { eigen, gram, multiply, restrict, scaleColumns } from "./dense.js";
import { fromEntries, view, type Matrix } from "./matrix.js";
import type { Mixer, MixerOptions } from "./mixing.js";
import { addScaled, difference, innerProduct, tabulate } from "./vectors.js";

/** The part of the energy that depends on the field. */
export interface Landscape {
  /** A linear function of the field. */
  coordinates(field: Float64Array): Float64Array;
  /** The energy's derivatives by the coordinates. */
  potential(field: Float64Array): Float64Array;
}

export interface Visit {
  readonly input: Float64Array;
  readonly residual: Float64Array;
}

/** Of one step, or the differences between two. `gradient` is the output's potential less the input's. */
type Fields = Record<"input" | "residual" | "output" | "potential" | "gradient", Float64Array>;

/** A softer mode is taken as this stiff, which bounds the step along it. */
const LEAST_EIGENVALUE = 0.2;
/** A linear response has no negative direction. Among steps of unit length, one this negative dates the oldest. */
const MOST_INCONSISTENCY = 0.1;
/** Directions that the steps span more weakly than this are noise. */
const LEAST_SPAN = 1e-4;
const MOST_RETREATS = 2;

/** Columns of coefficients for the latest secants, orthonormal under the response; and the secants that they combine. */
function trustedFrame(secants: readonly Fields[]): { frame: Matrix; trusted: readonly Fields[] } {
  const response = symmetricProducts(secants, "potential", -1);
  for (let first = 0; ; first++) {
    const count = secants.length - first;
    const entry = (i: number, j: number): number => response.data[(first + j) * response.rows + first + i];
    const sizes = tabulate(count, (i) => Math.sqrt(Math.abs(entry(i, i))) || Infinity);
    const { values, vectors } = eigen(fromEntries(count, count, (i, j) => entry(i, j) / (sizes[i] * sizes[j])));
    if (values[0] < -MOST_INCONSISTENCY && count > 1) continue;
    const weak = values.filter((value) => value <= Math.max(LEAST_SPAN, -2 * values[0])).length;
    const frame = fromEntries(count, count - weak, (i, j) => vectors.data[(weak + j) * count + i] / sizes[i]);
    return { frame: scaleColumns(frame, (j) => 1 / Math.sqrt(values[weak + j])), trusted: secants.slice(first) };
  }
}

function symmetricProducts(secants: readonly Fields[], key: keyof Fields, sign = 1): Matrix {
  const products = secants.map((left) => secants.map((right) => innerProduct(left[key], right.output)));
  return fromEntries(secants.length, secants.length, (i, j) => (sign * (products[i][j] + products[j][i])) / 2);
}

/** The input and the residual at the model's minimum. */
function extrapolate(here: Fields, secants: readonly Fields[]): Visit {
  const [input, residual] = [here.input.slice(), here.residual.slice()];
  if (secants.length === 0) return { input, residual };
  const { frame, trusted } = trustedFrame(secants);
  if (frame.columns === 0) return { input, residual };
  const { values, vectors } = eigen(restrict(symmetricProducts(trusted, "gradient"), frame));
  const modes = multiply(frame, vectors);
  const slopes = Float64Array.from(trusted, ({ output }) => innerProduct(here.gradient, output));
  const amplitudes = gram(modes, view(slopes, slopes.length, 1));
  values.forEach((value, i) => (amplitudes.data[i] /= -Math.max(Math.abs(value), LEAST_EIGENVALUE)));
  multiply(modes, amplitudes).data.forEach((share, i) => {
    addScaled(input, share, trusted[i].input);
    addScaled(residual, share, trusted[i].residual);
  });
  return { input, residual };
}

/** The share of a step to keep, if it went uphill: the place of the least energy on a parabola with both ends' slopes. */
function shareToKeep(from: Fields, to: Fields): number | undefined {
  const change = difference(to.output, from.output);
  const [before, after] = [from, to].map(({ gradient }) => innerProduct(gradient, change));
  if (before + after <= 0) return undefined;
  const share = before / (before - after);
  return share > 0.1 ? Math.min(share, 0.7) : 0.25;
}

/** `earlier` are steps that another mixer took, oldest first. */
export function descentMixer(
  { history, metric = (vector) => vector }: MixerOptions,
  landscape: Landscape,
  earlier: readonly Visit[] = [],
): Mixer {
  const secants: Fields[] = [];
  let last: Fields | undefined;
  /** Where the present step set out from. */
  let base: { readonly fields: Fields; readonly square: number; retreats: number } | undefined;

  function visit({ input, residual }: Visit): Fields {
    const output = input.slice();
    addScaled(output, 1, residual);
    const potential = landscape.potential(input);
    const here = {
      input: input.slice(),
      residual: residual.slice(),
      output: landscape.coordinates(output),
      potential,
      gradient: difference(landscape.potential(output), potential),
    };
    const before = last;
    if (before) {
      const changes = (Object.keys(here) as (keyof Fields)[]).map((key) => [key, difference(here[key], before[key])]);
      secants.push(Object.fromEntries(changes) as Fields);
    }
    if (secants.length > history) secants.shift();
    return (last = here);
  }

  earlier.forEach(visit);
  return {
    next(input, residual, precondition) {
      const here = visit({ input, residual });
      const square = innerProduct(residual, metric(residual));
      const mayRetreat = base && secants.length > 1 && square > base.square && base.retreats < MOST_RETREATS;
      const share = base && mayRetreat ? shareToKeep(base.fields, here) : undefined;
      if (base && share !== undefined) {
        base.retreats++;
        const shorter = base.fields.input.slice();
        addScaled(shorter, share, difference(input, shorter));
        return shorter;
      }
      base = { fields: here, square, retreats: 0 };
      const best = extrapolate(here, secants);
      addScaled(best.input, 1, precondition(best.residual));
      return best.input;
    },
  };
}
