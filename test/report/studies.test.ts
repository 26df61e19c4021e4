// The figures of the studies and of the band analysis, in headless Chromium.

import { describe, expect, it } from "vitest";
import { elasticResult } from "../../src/physics/elasticity.js";
import { box } from "../support/jobs.js";
import { hasBrowser, pointAt, saved, useBrowser } from "./browser.js";
import { crystal } from "./samples.js";

const CUBIC = [0, 1, 2, 3, 4, 5].map((i) =>
  [0, 1, 2, 3, 4, 5].map((j) => (i === j ? (i < 3 ? 160 : 80) : i < 3 && j < 3 ? 60 : 0) / 29421.015697),
);
const LINE = {
  distances: [0, 0.3, 0.6],
  labels: [
    { index: 0, label: "Γ" },
    { index: 2, label: "X" },
  ],
};
const POINTS = [0, 0.25, 0.5].map((x) => [x, 0, x]);
const bands = { reference: 0, kpoints: POINTS, energies: [[-0.4], [-0.3], [-0.2]], ...LINE };

const RESULT = {
  ...crystal,
  phonons: {
    grid: [2, 2, 2],
    qpoints: POINTS,
    ...LINE,
    frequenciesTHz: [
      [0, 15],
      [3, 14],
      [4, 12],
    ],
    gamma: { frequenciesTHz: [0, 15], infraredKmPerMol: [0, 250] },
    dos: { frequenciesTHz: [0, 5, 10], total: [0, 0.6, 0.2] },
    thermal: {
      zeroPointEnergy: 0.004,
      temperaturesK: [0, 300],
      freeEnergies: [0.004, 0.002],
      entropies: [0, 4],
      heatCapacities: [0, 5],
    },
    displacements: 4,
  },
  elastic: elasticResult(box(1), CUBIC, CUBIC, []),
  md: {
    ensemble: "nve",
    steps: 2,
    timesFs: [0, 1, 2],
    potentialEnergies: [0, -0.01, -0.02],
    kineticEnergies: [0, 0.01, 0.02],
    conservedEnergies: [0, 0, 0],
    temperaturesK: [0, 100, 200],
    meanTemperatureK: 150,
    driftPerAtomPerPs: 0,
  },
  neb: {
    barrier: 0.01,
    reactionEnergy: 0.002,
    distances: [0, 1, 2],
    energies: [0, 0.01, 0.002],
    slopes: [0, 0, 0],
    highest: 1,
    climbed: true,
    maxForces: [0.1, 0.001],
  },
  kpointConvergence: {
    checked: true,
    errorPerAtom: 1e-5,
    grids: [4, 6].map((n) => ({ grid: [n, n, n], irreducible: n, energy: -8 + 0.01 / n })),
  },
  bands: { ...bands, projections: [{ atom: 0, orbital: "s", weights: [[[1], [0.5], [0.25]]] }] },
};

describe.skipIf(!hasBrowser)("a study's report in a browser", () => {
  const open = useBrowser();

  it("tells the numbers, and each figure gives its values", async () => {
    const { page } = await open(RESULT);
    const text = await page.innerText("#results");
    for (const line of [
      /converged to 1\.0e-5/,
      /500\.3 +250\.00/,
      /93\.3 GPa/,
      /NVE, 2 steps/,
      /0\.2721 eV forward, 0\.2177 eV back/,
    ])
      expect(text).toMatch(line);
    const readings = [
      ["phonons", 1, 0.2, /branch 2[^]*400\.3 cm⁻¹/],
      ["phonon-dos", 0.5, 0, /0\.6/],
      ["infrared", 0.87, 0, /500\.\d+[^]*(250|249\.9)/],
      ["free-energy", 0, 0, /0\.108/],
      ["heat-capacity", 1, 0, /heat capacity[^]*41\.57/],
      ["youngs-modulus", 0, 0.35, /127\.2/],
      ["md-energy", 1, 0, /kinetic[^]*0\.544/],
      ["md-temperature", 1, 0, /200/],
      ["barrier", 0.5, 0, /0\.272/],
      ["band-force", 0, 0, /1\.00e-1/],
      ["kpoints", 0, 0, /4 × 4 × 4/],
      ["bands", 1, 0.5, /band 1/],
    ];
    for (const [id, across, down, value] of readings) expect(await pointAt(page, id, across, down), id).toMatch(value);
    expect(String(await saved(page, "bands", "SVG"))).toMatch(/r="5\.2"[^]*r="2\.6"[^]*Si s/);
  });

  it("draws unfolded bands as dots alone", async () => {
    const { page } = await open({ ...crystal, bands: { ...bands, weights: [[[1], [0], [0.25]]] } });
    expect(await pointAt(page, "bands", 1, 0.5)).toMatch(/weight[^]*25%/);
    expect(String(await saved(page, "bands", "SVG"))).not.toMatch(/<path/);
  });
});
