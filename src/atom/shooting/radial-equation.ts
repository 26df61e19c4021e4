// The radial equations of Schrödinger, of Koelling and Harmon (J. Phys. C 10, 3107, 1977) and of Dirac, in one form:
//   P' = -kappa P / r + 2 M Q,    Q' = kappa Q / r + (V - E + barrier / (2 M r^2)) P,    M = 1 + (E - V) / (2 c^2).
// P is r times the large component and Q / c the small one. Dirac's has no barrier. The other two have kappa = -1 and
// the barrier l (l + 1), and Schrödinger's has an infinite c.

import type { LogGrid } from "./log-grid.js";

/** CODATA 1986, as in NIST's atomic reference data. */
export const LIGHT_SPEED = 137.0359895;

export interface RadialEquation {
  readonly grid: LogGrid;
  readonly potential: Float64Array;
  readonly l: number;
  /** Dirac's quantum number, which selects his equation. */
  readonly kappa?: number;
  readonly lightSpeed: number;
}

export interface Wave {
  readonly energy: number;
  /** P and Q. */
  readonly large: Float64Array;
  readonly small: Float64Array;
}

const barrierOf = ({ l, kappa }: RadialEquation): number => (kappa === undefined ? l * (l + 1) : 0);

const blankWave = ({ grid: { radii } }: RadialEquation, energy: number): Wave => ({
  energy,
  large: new Float64Array(radii.length),
  small: new Float64Array(radii.length),
});

/**
 * Fills the wave with the solution that grows from `start` to `end`, by the implicit Adams rule of sixth order in ln r.
 * The first five points follow the growing solution of the equation with its coefficients frozen.
 */
function integrate(equation: RadialEquation, { energy, large, small }: Wave, start: number, end: number): void {
  const { grid, potential, kappa = -1, lightSpeed } = equation;
  const { radii } = grid;
  const barrier = barrierOf(equation);
  const direction = Math.sign(end - start);
  const unit = (direction * grid.step) / 1440;
  const own = 475 * unit;
  const inertia = 1 / lightSpeed ** 2;
  // The slopes of P and Q at the last five points, the newest first.
  let [p1, p2, p3, p4, p5, q1, q2, q3, q4, q5] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  let [p, q] = [1, 0];
  for (let i = start, count = 0; i !== end + direction; i += direction, count++) {
    const upper = radii[i] * (2 + inertia * (energy - potential[i]));
    const lower = radii[i] * (potential[i] - energy) + barrier / upper;
    if (count < 5) {
      const rate = direction * Math.sqrt(Math.max(kappa * kappa + upper * lower, 0));
      p *= Math.exp(rate * direction * grid.step);
      q = (p * (rate + kappa)) / upper;
    } else {
      const knownP = p + unit * (1427 * p1 - 798 * p2 + 482 * p3 - 173 * p4 + 27 * p5);
      const knownQ = q + unit * (1427 * q1 - 798 * q2 + 482 * q3 - 173 * q4 + 27 * q5);
      const inverse = 1 / (1 - own * own * (kappa * kappa + upper * lower));
      p = ((1 - own * kappa) * knownP + own * upper * knownQ) * inverse;
      q = (own * lower * knownP + (1 + own * kappa) * knownQ) * inverse;
    }
    large[i] = p;
    small[i] = q;
    p5 = p4;
    p4 = p3;
    p3 = p2;
    p2 = p1;
    p1 = upper * q - kappa * p;
    q5 = q4;
    q4 = q3;
    q3 = q2;
    q2 = q1;
    q1 = lower * p + kappa * q;
  }
}

/** The solution that is regular at the nucleus, as far as the point `end`. */
export function outwardWave(equation: RadialEquation, energy: number, end: number): Wave {
  const wave = blankWave(equation, energy);
  integrate(equation, wave, 0, end);
  return wave;
}

export function countNodes({ large }: Wave, end: number): number {
  let nodes = 0;
  for (let i = 1; i <= end; i++) if (large[i] < 0 !== large[i - 1] < 0) nodes++;
  return nodes;
}

/** The integrand over r of two waves' overlap, with their small components. */
export function overlapDensity(equation: RadialEquation, a: Wave, b: Wave): Float64Array {
  const { grid, potential, lightSpeed } = equation;
  const barrier = barrierOf(equation);
  const inertia = 1 / lightSpeed ** 2;
  const products = new Float64Array(potential.length);
  for (let i = 0; i < products.length; i++) {
    const masses = (2 + inertia * (a.energy - potential[i])) * (2 + inertia * (b.energy - potential[i]));
    const large = a.large[i] * b.large[i];
    products[i] = large + inertia * (a.small[i] * b.small[i] + (barrier * large) / (masses * grid.radii[i] ** 2));
  }
  return products;
}

/** A bound wave is followed until it has fallen by this power of e. */
const DECAY = 24;

/** The outermost classical turning point, and the point where the wave has died away. */
function turningAndEnd({ grid: { radii, step }, potential, l }: RadialEquation, energy: number): [number, number] {
  const excess = (i: number): number => 2 * radii[i] * radii[i] * (potential[i] - energy) + l * (l + 1);
  let turning = radii.length - 10;
  while (turning > 0 && excess(turning) > 0) turning--;
  let end = turning + 9;
  for (let fall = 0; fall < DECAY && end < radii.length - 1; end++) fall += step * Math.sqrt(Math.max(excess(end), 0));
  return [turning, end];
}

const LEVEL_TOLERANCE = 1e-12;

/**
 * The normalised level with so many nodes. Bisection finds the nodes, and then the jump in Q, where the outward and
 * inward solutions meet, corrects the energy to second order. A level that is not bound comes out as one of the grid's box.
 */
export function boundWave(equation: RadialEquation, nodes: number, guess: number): Wave {
  const { radii, step } = equation.grid;
  let [low, high, energy] = [-Infinity, Infinity, guess];
  for (let attempt = 0; attempt < 300; attempt++) {
    const [turning, end] = turningAndEnd(equation, energy);
    const wave = turning > 9 ? outwardWave(equation, energy, turning) : undefined;
    let change = wave && countNodes(wave, turning) > nodes ? -Infinity : Infinity;
    if (wave && countNodes(wave, turning) === nodes) {
      const { large, small } = wave;
      const [p, q] = [large[turning], small[turning]];
      integrate(equation, wave, end, turning);
      const match = p / large[turning];
      for (let i = turning; i <= end; i++) {
        large[i] *= match;
        small[i] *= match;
      }
      const density = overlapDensity(equation, wave, wave);
      let norm = 0;
      for (let i = 0; i <= end; i++) norm += density[i] * radii[i] * step;
      change = (p * (q - small[turning])) / norm;
      if (Math.min(Math.abs(change), high - low) < LEVEL_TOLERANCE * (1 + Math.abs(energy))) {
        const scale = 1 / Math.sqrt(norm);
        for (let i = 0; i <= end; i++) {
          large[i] *= scale;
          small[i] *= scale;
        }
        return wave;
      }
    }
    if (change > 0) low = energy;
    else high = energy;
    const stride = 0.05 + 0.3 * Math.abs(energy);
    energy += Math.max(-stride, Math.min(change, stride));
    if (energy <= low || energy >= high) energy = (low + high) / 2;
  }
  throw new Error(`No radial level with l = ${equation.l} and ${nodes} nodes was found.`);
}
