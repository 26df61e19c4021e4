// A model of sites, each with a level that fills by Fermi's function and is moved by the others' charge.

import { expect, test } from "vitest";
import { descentMixer } from "../../src/linalg/descent-mixing.js";
import { pulayMixer } from "../../src/linalg/mixing.js";
import { selfConsistent } from "../../src/linalg/self-consistent.js";

function sites(levels, coupling, width) {
  const potential = (charges) =>
    Float64Array.from(coupling, (row, i) => levels[i] + row.reduce((total, u, j) => total + u * charges[j], 0));
  const respond = (charges) => potential(charges).map((level) => -Math.tanh(level / width));
  return { respond, landscape: { coordinates: (charges) => charges, potential } };
}

function settle(mixer, { respond }, start, steps) {
  let input = Float64Array.from(start);
  for (let step = 0; step < steps; step++) {
    const residual = respond(input).map((value, i) => value - input[i]);
    if (Math.hypot(...residual) < 1e-9) return input;
    input = mixer.next(input, residual, (change) => change);
  }
  return undefined;
}

test("leaves a saddle that Pulay's mixer settles on", () => {
  // Stoner's model: m = tanh(1.2 m), whose root at 0 is the energy's maximum.
  const magnet = sites([0], [[-1.2]], 1);
  expect(settle(pulayMixer({ history: 8 }), magnet, [0.05], 30)[0]).toBeCloseTo(0, 8);
  const [moment] = settle(descentMixer({ history: 8 }, magnet.landscape), magnet, [0.05], 30);
  expect(moment).toBeGreaterThan(0.5);
  expect(Math.tanh(1.2 * moment)).toBeCloseTo(moment, 8);
});

const STIFF = sites([0.3, -0.2, 0.5], [[1, 0.3, 0.1], [0.3, 1, 0.2], [0.1, 0.2, 1]], 0.05); // prettier-ignore

test("finds levels that flip at the slightest step", () => {
  expect(settle(descentMixer({ history: 8 }, STIFF.landscape), STIFF, [0, 0, 0], 60)).toBeDefined();
});

test("takes over in the loop when the residual does not fall, and says so", () => {
  const notes = [];
  const { converged } = selfConsistent(
    {
      respond: (input) => ({ output: STIFF.respond(input), energy: 0, precise: true }),
      metric: (residual) => residual,
      precondition: (residual) => residual,
      landscape: STIFF.landscape,
    },
    new Float64Array(3),
    { tolerance: 1e-8, maxSteps: 60, mixer: "pulay", damping: 1, startingResidual: 0 },
    ({ text }) => text && notes.push(text),
  );
  expect(converged).toBe(true);
  expect(notes[0]).toMatch(/residual.*descent in the energy/);
});
