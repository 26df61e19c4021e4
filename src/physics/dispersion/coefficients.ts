// The C6 coefficient of each pair of atoms. In D2 it is fixed. In D3 it is a mean over reference states, weighted by how
// near their coordination numbers are to the atoms' own, so it moves with the atoms.

import { sum } from "../../linalg/vectors.js";
import type { Structure } from "../../structure/structure.js";
import type { Derivatives } from "../derivatives.js";
import type { D2 } from "./model.js";
import { imagesWithin, sumOverImages } from "./pairs.js";
import { byElements, d2Atom, d3Atom, d3Pair } from "./table.js";
import { smoothStep, smoothStepSlope, type RadialFunction } from "./taper.js";

export interface Coefficients {
  /** Entry i * atoms + j. */
  readonly c6: Float64Array;
  /** Adds the forces and virial that come of their changes, given the energy's derivative by each entry. */
  addDerivatives(byC6: Float64Array, total: Derivatives): void;
}

function overPairs(atoms: number, entry: (first: number, second: number) => number): Float64Array {
  const values = new Float64Array(atoms * atoms);
  for (let i = 0; i < atoms; i++)
    for (let j = 0; j <= i; j++) values[i * atoms + j] = values[j * atoms + i] = entry(i, j);
  return values;
}

export function fixedCoefficients({ symbols }: Structure, given: D2["c6"]): Coefficients {
  const own = (symbol: string): number => given?.[symbol] ?? d2Atom(symbol).c6;
  const c6 = byElements(symbols, (first, second) => Math.sqrt(own(first) * own(second)));
  return { c6: overPairs(symbols.length, c6), addDerivatives: () => undefined };
}

/**
 * A neighbour's count never falls to zero, so where the counting ends is part of the model. It is 40 bohr in Grimme's
 * program and in pw.x. Here the count fades over a few bohr about that distance.
 */
const [FADE_FROM, COUNTING_REACH] = [38, 42];

function neighbourCount(first: string, second: string): RadialFunction {
  const bond = d3Atom(first).covalentRadius + d3Atom(second).covalentRadius;
  const width = COUNTING_REACH - FADE_FROM;
  return (at) => {
    const r = at.distance;
    const count = 1 / (1 + Math.exp(16 * (1 - bond / r)));
    const x = r > FADE_FROM ? (r - FADE_FROM) / width : 0;
    at.value = count * smoothStep(x);
    at.slope = (-16 * bond * (1 - count) * at.value) / (r * r) + (count * smoothStepSlope(x)) / width;
  };
}

/** Each reference state's weight, and its slope by the coordination number. */
function weigh(references: readonly number[], coordination: number): { weights: number[]; slopes: number[] } {
  const exponents = references.map((reference) => -4 * (coordination - reference) ** 2);
  // In a dense metal every one of the Gaussians would underflow.
  const gaussians = exponents.map((exponent) => Math.exp(exponent - Math.max(...exponents)));
  const weights = gaussians.map((gaussian) => gaussian / sum(gaussians));
  const mean = sum(weights.map((weight, state) => weight * references[state]));
  return { weights, slopes: weights.map((weight, state) => 8 * weight * (references[state] - mean)) };
}

function bilinear(left: readonly number[], matrix: readonly (readonly number[])[], right: readonly number[]): number {
  let total = 0;
  for (let a = 0; a < left.length; a++)
    for (let b = 0; b < right.length; b++) total += left[a] * matrix[a][b] * right[b];
  return total;
}

export function coordinatedCoefficients(structure: Structure): Coefficients {
  const { symbols } = structure;
  const atoms = symbols.length;
  const images = imagesWithin(structure, COUNTING_REACH);
  const [counts, pairs] = [byElements(symbols, neighbourCount), byElements(symbols, d3Pair)];
  const neighbours = overPairs(atoms, (i, j) => sumOverImages(images, [i, j], counts(i, j)));
  const states = symbols.map((symbol, i) =>
    weigh(d3Atom(symbol).references, sum(neighbours.subarray(i * atoms, (i + 1) * atoms))),
  );

  function addDerivatives(byC6: Float64Array, total: Derivatives): void {
    const byCoordination = states.map(({ slopes }, i) =>
      states.reduce(
        (all, { weights }, j) =>
          all + (byC6[i * atoms + j] + byC6[j * atoms + i]) * bilinear(slopes, pairs(i, j).c6, weights),
        0,
      ),
    );
    for (let i = 0; i < atoms; i++) {
      for (let j = 0; j <= i; j++)
        sumOverImages(images, [i, j], counts(i, j), total, byCoordination[i] + (j < i ? byCoordination[j] : 0));
    }
  }
  return {
    c6: overPairs(atoms, (i, j) => bilinear(states[i].weights, pairs(i, j).c6, states[j].weights)),
    addDerivatives,
  };
}
