// Exact exchange's operator against exact answers. terms.test.ts has its derivatives.

import { describe, expect, it, onTestFinished } from "vitest";
import { chooseMesh } from "../../src/discretisation/tensor/choose-mesh.js";
import { gram } from "../../src/linalg/dense.js";
import { column, zeros } from "../../src/linalg/matrix.js";
import { addNoise } from "../../src/linalg/random.js";
import { allowSimd } from "../../src/linalg/simd.js";
import { transform } from "../../src/linalg/vector3.js";
import { innerProduct, pointwise } from "../../src/linalg/vectors.js";
import { ALONE } from "../../src/parallel/communicator.js";
import { superpose } from "../../src/physics/atom-centred.js";
import { compress } from "../../src/physics/exchange/compressed.js";
import { factorGroup, pointKey } from "../../src/physics/exchange/partners.js";
import { radialTable } from "../../src/physics/radial-table.js";
import { tensorSpace } from "../../src/space/tensor/space.js";
import { findSymmetry } from "../../src/structure/symmetry.js";
import { BARE, exchangeOn, SCREENED } from "../support/exchange.js";
import { box, crystal, largestGap } from "../support/jobs.js";

function spaceOf(side, periodic, cutoff) {
  const structure = crystal(box(side), [["H", 0, 0, 0]], periodic);
  const needs = { resolutions: { H: { cutoff, nyquist: 1.5 * cutoff } }, vacuum: 10, growth: 0.2, electrodes: {} };
  return { structure, space: tensorSpace(chooseMesh(structure, needs, {}).mesh) };
}

describe.each([
  // A lattice's images add a curvature, -1/2 r . C r, of which the trace is given here times the period cubed.
  ["crystal", [true, true, true], 4 * Math.PI],
  ["slab", [true, true, false], 0],
  ["wire", [true, false, false], 0],
  ["molecule", [false, false, false], 0],
])("a Gaussian orbital in a %s", (_, periodic, curvature) => {
  const [side, width] = [20, 1.2];
  const { structure, space } = spaceOf(side, periodic, 3);
  const basis = space.basis([0, 0, 0]);
  const table = radialTable(10, 0.01, (r) => Math.exp(-((r / (2 * width)) ** 2)) / (2 * Math.PI * width ** 2) ** 0.75);
  const vectors = zeros(basis.size, 1);
  basis.fromPoints(pointwise(superpose(space, [{ position: [0, 0, 0], table }]), space.weights), vectors.data);
  const energyWith = (interaction) =>
    exchangeOn(space, structure, interaction, { basis, vectors, weights: Float64Array.of(1) }).energy;
  const selfEnergy = (spread) => 1 / (2 * Math.sqrt(Math.PI) * spread);

  it("has minus its self-energy", () =>
    expect(Math.abs(energyWith(BARE) + selfEnergy(width) + (curvature * width ** 2) / (2 * side ** 3))).toBeLessThan(
      2e-5,
    ));

  it("has the short-ranged part of that when screened", () => {
    const screening = 0.3;
    const expected = selfEnergy(Math.hypot(width, 0.5 / screening)) - selfEnergy(width);
    expect(Math.abs(energyWith({ ...SCREENED, screening }) - expected)).toBeLessThan(2e-5);
  });

  if (curvature > 0)
    it("loses the error of its images to the extrapolation", () =>
      expect(Math.abs(energyWith({ ...BARE, extrapolate: true }) + selfEnergy(width))).toBeLessThan(4e-5));
});

describe.each([
  ["crystal", [true, true, true], [0.25, 0, 0]],
  ["slab", [true, true, false], [0.25, 0, 0]],
  ["molecule", [false, false, false], [0, 0, 0]],
])("the operator in a %s", (kind, periodic, kpoint) => {
  const { structure, space } = spaceOf(kind === "slab" ? 17 : 5.3, periodic, 2.2);
  const basis = space.basis(kpoint);
  const vectors = zeros(basis.size, 3, basis.complex);
  for (const j of [0, 1, 2]) basis.invertKinetic(addNoise(column(vectors, j), 0.2, j), 0.5);
  const orbitals = { basis, vectors, weights: Float64Array.of(1, 0.7, 0.2) };
  const applied = (use, own?) =>
    exchangeOn(space, structure, BARE, orbitals, use).operator.apply(basis, vectors, ALONE, own);
  const exact = applied("exact");
  const size = Math.sqrt(innerProduct(exact.data, exact.data));
  const gap = (images) => largestGap([...images.data], [...exact.data]) / size;

  it("is the same when each mutual product is formed once", () => expect(gap(applied("exact", 0))).toBeLessThan(1e-5));

  it("is the same in single precision, with the compiled loops and without", () => {
    expect(gap(applied("single", 0))).toBeLessThan(1e-5);
    allowSimd(false);
    onTestFinished(() => allowSimd(true));
    expect(gap(applied("single"))).toBeLessThan(1e-5);
  });

  it("is its compressed form on the orbitals that this was made from", () => {
    const images = zeros(basis.size, 3, basis.complex);
    compress(vectors, exact)(vectors, images);
    expect(gap(images)).toBeLessThan(1e-10);
    expect(gram(vectors, exact).data[0]).toBeLessThan(0);
  });

  if (kind !== "molecule")
    it("is continuous where k leaves the grid, though the kernel diverges there", () => {
      const near = space.basis([kpoint[0] + 1e-4, 0, 0]);
      const images = exchangeOn(space, structure, BARE, orbitals).operator.apply(near, vectors, ALONE);
      expect(gap(images)).toBeGreaterThan(0);
      expect(gap(images)).toBeLessThan(1e-3);
    });
});

it("writes each of a cube's 48 operations as just one product of six", () => {
  const cube = crystal(box(5), [["H", 0, 0, 0]]);
  const group = findSymmetry(cube, [0]).map(({ rotation }) => ({ matrix: rotation }));
  const factors = factorGroup(group, 3);
  const images = factors.reduce(
    (points, factor) => [...points, ...factor.flatMap(({ matrix }) => points.map((point) => transform(matrix, point)))],
    [[0.1, 0.2, 0.3]],
  );
  expect([factors.flat().length, images.length, new Set(images.map(pointKey)).size]).toEqual([6, 48, 48]);
});
