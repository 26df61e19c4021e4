// A Morse pair potential as a calculator, for testing tasks without an electronic structure.

import { forEachPair } from "../../src/structure/neighbours.js";

export const MORSE = { depth: 0.012, length: 5, decay: 0.75, cutoff: 13 };

/** A pair's energy and its slope; both fade to zero at the cutoff. */
function pair(distance, { depth, length, decay, cutoff }) {
  const exponential = Math.exp(-decay * (distance - length));
  const [energy, slope] = [
    depth * exponential * (exponential - 2),
    2 * depth * decay * exponential * (1 - exponential),
  ];
  const t = Math.max(0, (distance - cutoff) / 3 + 1);
  const [fade, fadeSlope] = [1 - t ** 3 * (10 - 15 * t + 6 * t * t), -10 * (t * (1 - t)) ** 2];
  return [energy * fade, slope * fade + energy * fadeSlope];
}

export function evaluateMorse(structure, parameters = MORSE) {
  const forces = structure.positions.map(() => [0, 0, 0]);
  const virial = [0, 1, 2].map(() => [0, 0, 0]);
  let energy = 0;
  forEachPair(structure, parameters.cutoff, (first, _second, separation, distance) => {
    const [value, slope] = pair(distance, parameters);
    energy += value / 2;
    for (let i = 0; i < 3; i++) {
      forces[first][i] += (slope * separation[i]) / distance;
      for (let j = 0; j < 3; j++) virial[i][j] += (slope * separation[i] * separation[j]) / (2 * distance);
    }
  });
  return { energy, forces, virial, converged: true };
}

/** A calculator that keeps the structures it is given. Its one discretisation suits them all. */
export function recordingCalculator(evaluate = (structure) => evaluateMorse(structure)) {
  const visited = [];
  return {
    visited,
    evaluate: (structure) => (visited.push(structure), evaluate(structure, visited.length)),
    adapt: () => false,
  };
}

/** Like a mesh, its first discretisation is a little wrong: bonds are `error` too long until it adapts. */
export function adaptingCalculator(error) {
  let length = MORSE.length * (1 + error);
  const calculator = recordingCalculator((structure) => evaluateMorse(structure, { ...MORSE, length }));
  calculator.adapt = () => {
    const changed = length !== MORSE.length;
    length = MORSE.length;
    return changed;
  };
  return calculator;
}

export function atoms(positions, cell = undefined, periodic = [0, 1, 2].map(() => cell !== undefined)) {
  const identity = [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));
  return { symbols: positions.map(() => "Al"), positions, cell: cell ?? identity, periodic };
}

export const fcc = (a) =>
  atoms(
    [[0, 0, 0]],
    [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 0 : a / 2))),
  );
