import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test, vi } from "vitest";
import { broydenMixer, pulayMixer } from "../../src/linalg/mixing.js";
import { addNoise } from "../../src/linalg/random.js";
import { tabulate } from "../../src/linalg/vectors.js";

const damping = (factor) => (residual) => residual.map((value) => factor * value);

/** The inputs of a fixed-point iteration, the start first. */
function iterate(mixer, residualOf, start, steps, precondition = damping(1)) {
  const inputs = [start];
  for (let i = 0; i < steps; i++) inputs.push(mixer.next(inputs[i], residualOf(inputs[i]), precondition));
  return inputs;
}

describe("the five-variable example of Vanderbilt and Louie", () => {
  // Their table III follows from these coefficients, the reverse of the order printed.
  const residualOf = (x) => x.map((value, i) => -[0.5, 1, 1.5, 2, 3][i] * value - 0.01 * value ** 3);
  const inputs = iterate(broydenMixer({ history: 8 }), residualOf, new Float64Array(5).fill(1), 6);

  test("converges in six steps", () => {
    // Eqs. A13 to A15 give these; the table prints 0.703, 0.305 and 0.035 for three of them.
    const norms = [2.236, 2.358, 0.7, 0.304, 0.135, 0.033, 0];
    inputs.forEach((x, step) => expect(Math.hypot(...x)).toBeCloseTo(norms[step], 3));
  });

  test("takes the steps of the full Jacobian, eqs. A13 to A15", () => {
    const column = (values) => Matrix.columnVector([...values]);
    const [beta, gamma] = [Matrix.eye(5).mul(1e-4), Matrix.eye(5).mul(1e-4)];
    for (let m = 1; m < 6; m++) {
      const step = column(inputs[m]).sub(column(inputs[m - 1]));
      const change = column(residualOf(inputs[m])).sub(column(residualOf(inputs[m - 1])));
      beta.add(step.mmul(step.transpose()).div(step.norm() ** 2));
      gamma.sub(change.mmul(step.transpose()).div(step.norm() ** 2));
      const move = beta.mmul(inverse(gamma)).mmul(column(residualOf(inputs[m])));
      expect(
        move
          .add(column(inputs[m]))
          .sub(column(inputs[m + 1]))
          .norm(),
      ).toBeLessThan(1e-9);
    }
  });
});

describe.each([
  ["Pulay", pulayMixer],
  ["Broyden", broydenMixer],
])("%s", (_, createMixer) => {
  // Stiff enough that simple mixing diverges at a damping of 0.1, and coupled through a nonlinear term.
  const size = 60;
  const stiff = (x) => x.map((value, i) => -(1 + 30 / (1 + i) ** 2) * value + 0.3 * Math.sin(x[(i + 1) % size]));
  const start = addNoise(new Float64Array(size), 1, 3);

  test.each([4, 8, 30])("solves a stiff nonlinear problem with a history of %i", (history) => {
    const inputs = iterate(createMixer({ history }), stiff, start, 60, damping(0.5));
    expect(Math.hypot(...inputs[60])).toBeLessThan(1e-8);
  });

  test("accepts a preconditioner that changes, and calls it once per step", () => {
    const precondition = vi.fn((residual) => damping(0.2 + 0.3 * (precondition.mock.calls.length % 3))(residual));
    const inputs = iterate(createMixer({ history: 10 }), stiff, start, 40, precondition);
    expect(Math.hypot(...inputs[40])).toBeLessThan(1e-8);
    expect(precondition).toHaveBeenCalledTimes(40);
  });

  test("treats a metric as a change of variables, even one that reuses its storage", () => {
    const scales = tabulate(size, (i) => 1 + (i % 7));
    const [stretch, shrink] = [(x) => x.map((v, i) => v * scales[i]), (x) => x.map((v, i) => v / scales[i])];
    const storage = new Float64Array(size);
    const metric = (x) => (storage.set(stretch(stretch(x))), storage);
    const weighted = iterate(createMixer({ history: 3, metric }), stiff, start, 7)[7];
    const plain = iterate(createMixer({ history: 3 }), (y) => stretch(stiff(shrink(y))), stretch(start), 7)[7];
    shrink(plain).forEach((value, i) => expect(weighted[i]).toBeCloseTo(value, 7));
  });

  test("survives more history than there are dimensions, and steps beyond convergence", () => {
    const residualOf = ([a, b]) => Float64Array.of(Math.cos(b) - a, Math.sin(a) / 2 - 2 * b);
    const inputs = iterate(createMixer({ history: 12 }), residualOf, Float64Array.of(2, -1), 60);
    for (const x of inputs.slice(30)) expect(Math.hypot(...residualOf(x))).toBeLessThan(1e-11);
  });

  test("mixes simply when told the same thing twice, or when it has no history", () => {
    const [input, residual] = [Float64Array.of(1, 2), Float64Array.of(4, -2)];
    const mixer = createMixer({ history: 5 });
    for (let i = 0; i < 3; i++) expect([...mixer.next(input, residual, damping(0.5))]).toEqual([3, 1]);
    const inputs = iterate(createMixer({ history: 0 }), damping(-0.5), input, 3);
    expect([...inputs[3]]).toEqual([0.125, 0.25]);
  });
});
