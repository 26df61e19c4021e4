// Any number of threads, and either back end, gives the same answer.

import { expect, it } from "vitest";
import { run } from "../../../src/index.js";
import { fcc, largestGap } from "../../support/jobs.js";

const silicon = {
  units: "bohr",
  cell: fcc(10.26),
  fractional: [
    ["Si", 0, 0, 0],
    ["Si", 0.25, 0.253, 0.25],
  ],
};
const DECKS = {
  "k-points and a band path": {
    structure: silicon,
    electrons: { kpoints: [2, 2, 2] },
    bands: { path: "L G X", points: 12 },
  },
  "one k-point, by bands and planes": {
    structure: {
      units: "bohr",
      cartesian: [
        ["S", 0, 0, 0],
        ["Si", 0, 1, 3.6],
      ],
    },
    properties: { dos: true },
  },
  "a large block in real form, by rows": {
    structure: {
      units: "bohr",
      cell: [[20.52, 0, 0], [0, 20.52, 0], [0, 0, 10.26]], // prettier-ignore
      fractional: [0, 1, 2, 3].flatMap((cube) =>
        [[0, 0, 0], ...fcc(1)].flatMap(([x, y, z]) =>
          [-0.125, 0.125].map((arm) => ["Si", (x + arm + (cube & 1)) / 2, (y + arm + (cube >> 1)) / 2, z + arm]),
        ),
      ),
    },
    electrons: { "kpoint-list": [[0, 0, 0.25, 1]] },
    solver: { tolerance: 1e-4 },
  },
  "two spins on three threads": {
    structure: { units: "bohr", cartesian: [["P", 0, 0, 0]] },
    electrons: { magnetization: 3, xc: "pbe" },
    solver: { method: "direct" },
  },
};

it.each(Object.keys(DECKS))("shares out %s", async (name) => {
  const deck = { ...DECKS[name], accuracy: "draft", solver: { tolerance: 1e-5, ...DECKS[name].solver } };
  const [one, three] = [await run(deck, { threads: 1 }), await run(deck, { threads: 3 })];
  expect([one.converged, three.run.threads]).toEqual([true, 3]);
  expect(Math.abs(three.energy.total - one.energy.total)).toBeLessThan(1e-8);
  expect(largestGap(three.forces, one.forces)).toBeLessThan(1e-5);
  expect(three.bands.gap).toBeCloseTo(one.bands.gap, 4);
  expect(three.energy.errorPerAtom / one.energy.errorPerAtom).toBeCloseTo(1, 2);
});

it("gives one energy on both back ends", async () => {
  const deck = {
    structure: silicon,
    electrons: { kpoints: [3, 1, 1] },
    accuracy: "draft",
    solver: { tolerance: 1e-5 },
  };
  const [builtin, best] = [await run(deck, { threads: 1, backend: "builtin" }), await run(deck, { threads: 1 })];
  expect(builtin.energy.total).toBeCloseTo(best.energy.total, 8);
});
