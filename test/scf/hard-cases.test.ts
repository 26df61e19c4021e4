// Metals with few k-points, whose levels cross the Fermi level from step to step.

import { expect, it } from "vitest";
import { run } from "../../src/index.js";
import { fcc } from "../support/jobs.js";

const solve = (symbol, a, electrons, solver) =>
  run(
    {
      accuracy: "draft",
      structure: { cell: fcc(a), fractional: [[symbol, 0, 0, 0]] },
      electrons: { xc: "pbe", pseudopotentials: "soft", ...electrons },
      solver: { tolerance: 1e-4, ...solver },
    },
    { threads: 1 },
  );

it("copper on a 2 × 2 × 2 grid takes under 20 steps, to one state from any mixer", async () => {
  const energies = [];
  for (const mixer of ["pulay", "broyden", "descent"]) {
    const { converged, scf, energy } = await solve("Cu", 3.61, { kpoints: [2, 2, 2] }, { mixer });
    expect([converged, scf.length < 20]).toEqual([true, true]);
    energies.push(energy.total);
  }
  expect(Math.max(...energies) - Math.min(...energies)).toBeLessThan(1e-6);
});

it("so does copper with the hard GTH potential", async () => {
  const { converged, scf } = await solve("Cu", 3.61, { kpoints: [2, 2, 2], xc: "lda", pseudopotentials: {} });
  expect([converged, scf.length < 20]).toEqual([true, true]);
});

it("a magnet ends in the state that small, safe steps lead to", async () => {
  const electrons = { kpoints: [3, 3, 3], spin: true };
  const [quick, safe] = [
    await solve("Pd", 3.9, electrons),
    await solve("Pd", 3.9, electrons, { mixer: "descent", damping: 0.2 }),
  ];
  expect([quick.converged, safe.converged]).toEqual([true, true]);
  expect(quick.energy.total).toBeCloseTo(safe.energy.total, 6);
});
