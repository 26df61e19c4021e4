// Projectors on the potential's trip to the points, against the plain operators in double precision.

import { describe, expect, it } from "vitest";
import { chooseMesh } from "../../src/discretisation/tensor/choose-mesh.js";
import { frameOf } from "../../src/discretisation/tensor/frame.js";
import { column, zeros } from "../../src/linalg/matrix.js";
import { addNoise } from "../../src/linalg/random.js";
import { innerProduct } from "../../src/linalg/vectors.js";
import { ionOnGrid } from "../../src/physics/ion.js";
import { gthPseudopotential } from "../../src/physics/pseudopotential/gth.js";
import { nonLocalTerm } from "../../src/physics/terms/non-local.js";
import { hamiltonian } from "../../src/scf/hamiltonian.js";
import { tensorSpace } from "../../src/space/tensor/space.js";
import { crystal, largestGap } from "../support/jobs.js";

// prettier-ignore
const CELL = [[6.1, 0.3, 0], [-0.9, 5.7, 0], [0.8, 0.5, -6.4]];
// prettier-ignore
const ATOMS = [["La", 0.1, 0.05, 0.02], ["Si", 1.45, 0.4, 0.35], ["H", 0.7, 0.7, 0.7], ["O", 0.2, 0.6, 0.5]];
// From no projector to several groups of them, on spheres that wrap round the cell.
const ions = ATOMS.map(([symbol]) => ionOnGrid(gthPseudopotential(symbol, "gth-lda"), 0.5, 1e-8));

describe.each([
  { kind: "crystal", periodic: [true, true, true], nyquist: 6 },
  { kind: "crystal with other point counts", periodic: [true, true, true], nyquist: 6.5 },
  { kind: "slab", periodic: [true, true, false], nyquist: 6 },
])("a $kind", ({ periodic, nyquist }) => {
  const structure = crystal(CELL, ATOMS, periodic);
  const resolutions = Object.fromEntries(ATOMS.map(([symbol]) => [symbol, { cutoff: 4, nyquist }]));
  const { mesh } = chooseMesh(structure, { resolutions, vacuum: 7, growth: 0.2, electrodes: {} }, {});
  const space = tensorSpace(mesh, frameOf(mesh, structure).cell(structure), {});
  const term = nonLocalTerm(space, { structure, ions }, { sampled: 0 });

  it("has the plain operator at Gamma, also after the loops' memory has held something else", () => {
    const basis = space.basis([0, 0, 0]);
    expect(term.withPotential(basis)).toBeDefined();
    const vectors = zeros(basis.size, 11);
    for (let j = 0; j < 11; j++) basis.invertKinetic(addNoise(column(vectors, j), 0.2, j), 0.5);
    for (const seed of [1, 2]) {
      const potential = addNoise(new Float64Array(space.weights.length), 0.05, seed);
      const [exact, fused] = ["exact", "single"].map((use) => {
        const images = zeros(basis.size, 11);
        hamiltonian({ terms: [term] }, basis, potential, use).apply(vectors, images);
        return images.data;
      });
      expect(largestGap([...fused], [...exact])).toBeLessThan(1e-6 * Math.sqrt(innerProduct(exact, exact)));
      basis.singlePrecision().addDensity(new Float64Array(potential.length), vectors, Float64Array.of(1));
    }
  });

  it("declines where an orbital changes its phase across the cell", () => {
    for (const k of [0.5, 0.3]) expect(term.withPotential(space.basis([k, 0, 0]))).toBeUndefined();
  });
});
