import { expect, it, onTestFinished, vi } from "vitest";
import { KohnShamCalculator } from "../../src/methods/kohn-sham/calculator.js";
import { generalBasis } from "../../src/scf/inversion.js";
import { prepare } from "../../src/scf/prepare.js";
import { restoredOrbitals } from "../../src/scf/saved-orbitals.js";
import { jobOf, quietRank, SILICON } from "../support/jobs.js";

it("saves real and complex orbitals, and restarts from them or from a density alone", async () => {
  // Every step seems long enough to be worth a save.
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 10_000));
  onTestFinished(() => clock.mockRestore());
  const setup = await prepare(jobOf(SILICON, { model: { kgrid: [3, 3, 3] }, settings: { tolerance: 1e-5 } }));
  const solve = (restored, save = () => undefined) =>
    new KohnShamCalculator(setup, { ...quietRank(), checkpoints: { restored, save } }).evaluate(SILICON);
  const saved = {};
  const first = solve({}, (name, values) => (saved[name] = values().slice()));

  const { blocks } = first.electrons;
  expect(new Set(blocks.map(({ basis }) => generalBasis(basis).complex)).size).toBe(2);
  for (const block of blocks) {
    const restored = restoredOrbitals({ restored: saved })(block.spin, block.k, generalBasis(block.basis));
    expect(restored.data).toEqual(first.electrons.wholeVectors(block).data.map(Math.fround));
  }
  for (const restored of [
    saved,
    { density: saved.density },
    { ...saved, "orbitals-1-1": Float64Array.of(3, 1, 0, 0) },
  ]) {
    const again = solve(restored);
    expect(again.energy).toBeCloseTo(first.energy, 9);
    expect(again.history.length).toBeLessThan(first.history.length);
  }
});
