import { afterEach, describe, expect, it } from "vitest";
import { column } from "../../src/linalg/matrix.js";
import { addNoise } from "../../src/linalg/random.js";
import { allowSimd, simdWith } from "../../src/linalg/simd.js";
import { IDENTITY } from "../../src/linalg/vector3.js";
import * as vectors from "../../src/linalg/vectors.js";
import { grade } from "../../src/mesh/tensor/grading.js";
import { addCentreDerivatives, superpose } from "../../src/physics/atom-centred.js";
import { Derivatives } from "../../src/physics/derivatives.js";
import { tensorSpace } from "../../src/space/tensor/space.js";
import { largestDifference, randomMatrix } from "../support/matrices.js";

afterEach(() => allowSimd(true));

const noise = (length, seed) => addNoise(new Float64Array(length), 1, seed);

function expectSame(compute, tolerance) {
  const compiled = compute();
  expect(simdWith(1)).toBeDefined();
  allowSimd(false);
  const plain = compute();
  const size = plain.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(size).toBeGreaterThan(0);
  expect(largestDifference(compiled, plain)).toBeLessThanOrEqual(tolerance * size);
}

const inPlace = (change) => (target, b, c) => (change(target, b, c), target);
const LOOPS = {
  pointwise: (a, b) => vectors.pointwise(a, b),
  tripleProduct: (a, b, c) => vectors.tripleProduct(a, b, c, a),
  scaleEach: (a) => vectors.scaleEach(noise(2 * a.length, 4), a, new Float64Array(2 * a.length)),
  weightedProduct: (a, b) => [vectors.weightedProduct(a.map(Math.abs), b, b)],
  addProduct: inPlace((a, b, c) => vectors.addProduct(a, -0.7, b, c)),
  addSingles: inPlace((a, b) => vectors.addSingles(a, Float32Array.from(b))),
  addConstant: inPlace((a) => vectors.addConstant(a, 0.3)),
  divideByShifted: inPlace((a, b) => vectors.divideByShifted(a, b.map(Math.abs), 0.5)),
  // Densities span hundreds of orders of magnitude, so each root is compared with its own size.
  cubeRoots(a) {
    const values = a.map((value, i) => (i === 5 ? 0 : 10 ** (8 - (i % 40) - Math.abs(value))));
    return vectors.cubeRoots(values).map((root, i) => (values[i] > 0 ? root / Math.cbrt(values[i]) : root));
  },
};

// The lengths are odd and even, within one chunk and across several.
describe.each([129, 2048, 4099])("a compiled loop over %i numbers", (length) => {
  it.each(Object.keys(LOOPS))("agrees with the plain %s", (name) => {
    expectSame(() => LOOPS[name](noise(length, 1), noise(length, 2), noise(length, 3)), 1e-13);
  });
});

const periodic = (elements, points) => ({ elements, points });
const grading = grade([{ position: 0, spacing: 0.5 }], -5, 5, 0.12);
const open = { grading, elements: grading.elements, points: grading.elements + 4 };
// prettier-ignore
const MESHES = {
  "skew crystal": { axes: [periodic(9, 11), periodic(8, 12), periodic(10, 13)], cell: [[5, 0.4, -0.3], [1.2, 4.5, 0.2], [-0.8, 0.9, -5.5]] },
  slab: { axes: [periodic(9, 11), periodic(8, 10), open], cell: [[5, 0, 0], [1.2, 4.5, 0], [0, 0, 1]] },
  molecule: { axes: [open, open, open], cell: IDENTITY },
};

describe.each(Object.keys(MESHES))("on the mesh of a %s", (name) => {
  const space = tensorSpace({ degree: 8, cutoff: 4.5, ...MESHES[name] });
  const field = noise(space.weights.length, 5);
  const bell = (radius) => ({
    step: radius / 200,
    values: vectors.tabulate(201, (i) => (1 - (i / 200) ** 2) ** 6),
  });
  // The second is wider than the periodic cells.
  const centres = [
    { position: [0.3, -0.2, 0.1], table: bell(2) },
    { position: [-1, 2.2, 0.7], table: bell(7) },
    { position: [1, 1, 1] },
  ];

  it("compiled spheres add up as listed points do", () => {
    expectSame(() => superpose(space, centres, [2, -0.5]), 1e-12);
  });

  it("compiled spheres give the forces and the virial that listed points do", () => {
    expectSame(() => {
      const total = new Derivatives(centres.length);
      addCentreDerivatives(total, space, centres, field, 0.5);
      return total.values;
    }, 1e-10);
  });

  // prettier-ignore
  const kinds = [[[0, 0, 0]], [[0.5, 0, 0]], [[0, 0.5, 0.5]], [[0.3, 0, 0]], [[0.3, 0.5, -0.2], [0, 0, 0]], [[0.3, 0.5, -0.2], [0.4, 1, 0.3]]];
  it.each(kinds)("single precision follows double at k = %j, about the centre %j", (k, centre) => {
    const general = space.basis(k.map((value, axis) => (MESHES[name].axes[axis].grading ? 0 : value)));
    const basis = (Array.isArray(centre) ? general.realForm?.(centre) : undefined) ?? general;
    const orbitals = randomMatrix(basis.size, 2, basis.complex, 6);
    const [first, parts] = [column(orbitals, 0), general.complex ? 2 : 1];
    expectSame(() => {
      const residual = column(orbitals, 1).slice();
      basis.precondition(residual, first);
      return residual;
    }, 1e-13);
    allowSimd(true);

    const [rough, exact] = [first.slice(), first.slice()];
    basis.singlePrecision().applyPotential(first, Float32Array.from(field), rough);
    const weighted = basis.toPoints(first).map((value, i) => value * field[Math.floor(i / parts)]);
    basis.fromPoints(weighted, exact);
    expect(largestDifference(rough, exact)).toBeLessThan(2e-6 * Math.max(...exact));

    const [density, expected] = [field.slice(), field.slice()];
    basis.singlePrecision().addDensity(density, orbitals, Float64Array.of(2, 0.5));
    [2, 0.5].forEach((weight, band) => {
      basis
        .toPoints(column(orbitals, band))
        .forEach((value, i) => (expected[Math.floor(i / parts)] += weight * value ** 2));
    });
    expect(largestDifference(density, expected)).toBeLessThan(2e-6 * Math.max(...expected));
  });
});
