// Graded open axes: a smooth map x(s) that is fine at the atoms and coarse in the vacuum. Knots and quadrature points
// are even in s, where the midpoint rule converges as fast as it does on a periodic axis. At a distance d from the
// atoms, dx/ds goes as sqrt(spacing^2 + (growth d)^2).

import { tabulate } from "../../linalg/vectors.js";
import type { Rule } from "../quadrature.js";

/** A place that wants elements no larger than `spacing`. */
export interface Focus {
  readonly position: number;
  readonly spacing: number;
}

/** x at even steps of s, from one end of the axis to the other. A Gaussian smooths them into the map. */
export interface Grading {
  readonly samples: Float64Array;
  /** How many elements give each focus its spacing. */
  readonly elements: number;
}

const SAMPLES_PER_ELEMENT = 2;
/** The smoothing Gaussian's width and reach, in samples. */
const [WIDTH, REACH] = [3, 24];

interface Plateau {
  readonly start: number;
  readonly end: number;
  readonly spacing: number;
}

/** The foci, and the stretches between close ones, where a ripple in the spacing would save next to nothing. */
function plateaus(foci: readonly Focus[], growth: number): Plateau[] {
  const sorted = foci.toSorted((a, b) => a.position - b.position);
  const found: Plateau[] = [];
  for (const spacing of new Set(foci.map((focus) => focus.spacing))) {
    let open: Plateau | undefined;
    for (const { position } of sorted.filter((focus) => focus.spacing <= spacing)) {
      if (open && position - open.end < (1.5 * spacing) / growth) found.pop();
      else open = { start: position, end: position, spacing };
      found.push((open = { ...open, end: position }));
    }
  }
  return found;
}

/** Far from every focus, each element is larger than the one before by the fraction `growth`. */
export function grade(foci: readonly Focus[], lower: number, upper: number, growth: number): Grading {
  const fine = plateaus(foci, growth);
  const spacingAt = (x: number): number =>
    fine.reduce((least, { start, end, spacing }) => {
      const distance = Math.max(start - x, x - end, 0);
      return Math.min(least, Math.sqrt(spacing ** 2 + (growth * distance) ** 2));
    }, Infinity);

  // s(x) is the integral of dx / spacing. Even steps in x keep any mirror symmetry of the foci exact.
  const steps = Math.ceil((4 * (upper - lower)) / Math.min(...fine.map(({ spacing }) => spacing)));
  const step = (upper - lower) / steps;
  const s = new Float64Array(steps + 1);
  for (let i = 0; i < steps; i++) s[i + 1] = s[i] + step / spacingAt(lower + (i + 0.5) * step);

  const elements = Math.ceil(s[steps]);
  const last = SAMPLES_PER_ELEMENT * elements;
  let i = 0;
  const samples = tabulate(last + 1, (sample) => {
    const target = (s[steps] * sample) / last;
    while (i < steps - 1 && s[i + 1] < target) i++;
    return lower + step * (i + (target - s[i]) / (s[i + 1] - s[i]));
  });
  return { samples, elements };
}

export const middleOf = ({ samples }: Grading): number => (samples[0] + samples[samples.length - 1]) / 2;

/** The mean of a grading and its mirror image. */
export function mirrored(grading: Grading): Grading {
  const { samples } = grading;
  return { ...grading, samples: samples.map((x, i) => middleOf(grading) + (x - samples[samples.length - 1 - i]) / 2) };
}

/** The samples, continued past each end by a reflection through it, so that smoothing leaves the ends in place. */
function reflected(samples: Float64Array, index: number): number {
  const last = samples.length - 1;
  if (index < 0) return 2 * samples[0] - reflected(samples, -index);
  return index > last ? 2 * samples[last] - reflected(samples, 2 * last - index) : samples[index];
}

/** x and dx/ds, for s from 0 to 1. */
function mapAt({ samples }: Grading, s: number): [position: number, slope: number] {
  const centre = s * (samples.length - 1);
  let [position, slope] = [0, 0];
  for (let i = Math.ceil(centre - REACH); i <= centre + REACH; i++) {
    const distance = (i - centre) / WIDTH;
    const share = (reflected(samples, i) * Math.exp(-0.5 * distance * distance)) / (WIDTH * Math.sqrt(2 * Math.PI));
    position += share;
    slope += (share * distance) / WIDTH;
  }
  return [position, slope * (samples.length - 1)];
}

export function gradedBreaks(grading: Grading, elements: number): Float64Array {
  return tabulate(elements + 1, (i) => mapAt(grading, i / elements)[0]);
}

/** The midpoint rule in s. */
export function gradedRule(grading: Grading, count: number): Rule {
  const mapped = Array.from({ length: count }, (_, i) => mapAt(grading, (i + 0.5) / count));
  return { points: tabulate(count, (i) => mapped[i][0]), weights: tabulate(count, (i) => mapped[i][1] / count) };
}

/** The breaks, with elements added at both ends, each `ratio` times the one before, until `distance` is covered. */
export function extendBreaks(breaks: Float64Array, distance: number, ratio: number): Float64Array {
  const outward = (end: number, width: number): number[] => {
    const count = Math.ceil(Math.log(1 + (distance * (ratio - 1)) / Math.abs(width * ratio)) / Math.log(ratio));
    return Array.from(
      { length: count },
      (_, i) => end + ((distance * (ratio ** (i + 1) - 1)) / (ratio ** count - 1)) * Math.sign(width),
    );
  };
  const last = breaks.length - 1;
  const below = outward(breaks[0], breaks[0] - breaks[1]).reverse();
  return Float64Array.from([...below, ...breaks, ...outward(breaks[last], breaks[last] - breaks[last - 1])]);
}
