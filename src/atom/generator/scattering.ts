// How the atom and the pseudo-atom scatter, seen at the surface of a sphere. The pseudo-atom's levels E_n with zero slope
// there give u / u' = sum of u_n^2 / (2 (E_n - E)) at every energy (Wigner and Eisenbud, Phys. Rev. 72, 29, 1947).
// Unlike shooting, that cannot step over a narrow ghost.

import { equationOf, type AllElectronAtom } from "../shooting/all-electron.js";
import { derivativesAt, nearestPoint } from "../shooting/log-grid.js";
import { countNodes, outwardWave } from "../shooting/radial-equation.js";
import { coreOrbitals } from "./generate.js";
import type { Projector } from "./projectors.js";
import { evenRule, kineticProduct, sampled } from "./residual.js";
import { dot, modesOf } from "./small-algebra.js";

/** What a wave of one energy shows at the surface. */
export interface Surface {
  readonly energy: number;
  /** u / u'. */
  readonly ratio: number;
  /** How many valence levels with zero slope lie below it. */
  readonly below: number;
}

export interface Pole {
  readonly energy: number;
  readonly weight: number;
}

/** The arctangent of the logarithmic derivative, continued so that it rises by π with each level. */
export const phaseOf = ({ ratio, below }: Surface): number => Math.PI * below + Math.atan(ratio);

/** `radius` is a point of the atom's grid. */
export function atomSurface(
  atom: AllElectronAtom,
  valence: readonly string[],
  l: number,
  radius: number,
  energy: number,
): Surface {
  const point = nearestPoint(atom.grid, radius);
  const wave = outwardWave(equationOf(atom, l), energy, point + 6);
  const [value, slope] = derivativesAt(atom.grid, wave.large, point, 2);
  const inCore = coreOrbitals(atom, valence).filter((orbital) => orbital.l === l).length;
  return { energy, ratio: value / slope, below: countNodes(wave, point) + Number(value * slope < 0) - inCore };
}

export function pseudoSurface(poles: readonly Pole[], energy: number): Surface {
  let [ratio, below] = [0, 0];
  for (const pole of poles) {
    ratio += pole.weight / (pole.energy - energy);
    if (pole.energy < energy) below++;
  }
  return { energy, ratio, below };
}

const POLYNOMIALS = 22;

/** x^(l + 1) times Jacobi's polynomials P(0, l + 1/2) of 2 x^2 - 1, orthonormal from 0 to 1, with their slopes. */
function polynomialsAt(l: number, x: number): [value: number, slope: number][] {
  const [beta, t] = [l + 0.5, 2 * x * x - 1];
  let [before, beforeSlope, value, slope] = [0, 0, 1, 0];
  return Array.from({ length: POLYNOMIALS }, (_, n) => {
    const s = 2 * n + beta;
    const scale = Math.sqrt(2 * (s + 1)) * x ** l;
    const entry: [number, number] = [scale * x * value, scale * ((l + 1) * value + 4 * x * x * slope)];
    const divisor = 2 * (n + 1) * (n + beta + 1) * s;
    const [rise, fall] = [((s + 1) * (s + 2) * s) / divisor, (2 * n * (n + beta) * (s + 2)) / divisor];
    const factor = rise * t - ((s + 1) * beta * beta) / divisor;
    const next = [factor * value - fall * before, factor * slope + rise * value - fall * beforeSlope];
    [before, beforeSlope, value, slope] = [value, slope, next[0], next[1]];
    return entry;
  });
}

/** For one angular momentum and sphere, the function from a screened pseudopotential to its poles, ascending. */
export function poleFinder(
  l: number,
  radius: number,
): (local: (r: number) => number, projectors: readonly Projector[]) => Pole[] {
  const rule = evenRule(0, radius, 16, 8);
  const atPoints = Array.from(rule.points, (r) => polynomialsAt(l, r / radius));
  const surface = polynomialsAt(l, 1).map(([value]) => value / Math.sqrt(radius));
  const basis = surface.map((_, n) => ({
    values: rule.weights.map((weight, i) => Math.sqrt(weight / radius) * atPoints[i][n][0]),
    slopes: rule.weights.map((weight, i) => (Math.sqrt(weight / radius) * atPoints[i][n][1]) / radius),
  }));
  const kinetic = basis.map((a) => basis.map((b) => kineticProduct(l, rule, a, b)));
  return (local, projectors) => {
    const potential = rule.points.map(local);
    const images = basis.map(({ values }) => values.map((value, i) => value * potential[i]));
    const overlaps = projectors.map(({ value }) => {
      const samples = sampled(rule, value);
      return basis.map(({ values }) => dot(values, samples));
    });
    const entry = (i: number, j: number): number =>
      projectors.reduce(
        (total, { strength }, k) => total + strength * overlaps[k][i] * overlaps[k][j],
        kinetic[i][j] + dot(basis[i].values, images[j]),
      );
    return modesOf(POLYNOMIALS, entry).map(({ value, vector }) => ({
      energy: value,
      weight: dot(vector, surface) ** 2 / 2,
    }));
  };
}

/** How far the pseudo-atom's level lies above the atom's, when both are held to the atom's value of u / u'. */
export function levelShift(poles: readonly Pole[], { energy, ratio, below }: Surface): number {
  let [low, high] = [poles[below - 1]?.energy ?? poles[0].energy - 100, poles[Math.max(below, 0)].energy];
  for (let step = 0; step < 36; step++) {
    const middle = (low + high) / 2;
    if (pseudoSurface(poles, middle).ratio < ratio) low = middle;
    else high = middle;
  }
  return low - energy;
}
