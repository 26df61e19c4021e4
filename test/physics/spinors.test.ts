// The pieces that spinors add: the angular operators, the local frame, and the magnetic group.

import { describe, expect, it } from "vitest";
import { eigen } from "../../src/linalg/dense.js";
import { zeros } from "../../src/linalg/matrix.js";
import { addNoise } from "../../src/linalg/random.js";
import { innerProduct, sum } from "../../src/linalg/vectors.js";
import { angularOperator, onOwnMomentum } from "../../src/physics/spinors/angular.js";
import { localFrameWithGradients } from "../../src/physics/spinors/local-frame.js";
import { reduceGrid } from "../../src/structure/kpoints.js";
import { magneticGroup, reversesTime } from "../../src/structure/magnetic-group.js";
import { findSymmetry } from "../../src/structure/symmetry.js";
import { crystal, fcc, largestGap } from "../support/jobs.js";

describe.each([1, 2, 3])("for l = %i", (l) => {
  const size = 2 * (2 * l + 1);
  function levelsOf(shell, factorsOf) {
    const unit = zeros(size, size, true);
    for (let i = 0; i < size; i++) unit.data[2 * i * (size + 1)] = 1;
    return [...eigen(angularOperator([{ angularMomentum: l, ...shell }], factorsOf)(unit)).values];
  }
  const repeated = (...pairs) => pairs.flatMap(([value, count]) => Array(count).fill(value));

  it("L . S has the levels of the two j", () => {
    const found = levelsOf({}, () => ({ plain: 0, spinOrbit: 1 }));
    expect(largestGap(found, repeated([-(l + 1) / 2, 2 * l], [l / 2, 2 * l + 2]))).toBeLessThan(1e-12);
  });

  it.each([l - 0.5, l + 0.5])("the projector on j = %d keeps 2j + 1 states", (j) => {
    const found = levelsOf({ totalMomentum: j }, onOwnMomentum);
    expect(largestGap(found, repeated([0, size - 2 * j - 1], [1, 2 * j + 1]))).toBeLessThan(1e-12);
  });
});

it("the local frame's slopes are those of any function of up and down", () => {
  const random = (seed, fields, count) =>
    Array.from({ length: count }, (_, i) =>
      Array.from({ length: fields }, (_, j) => addNoise(new Float64Array(5), 1, seed + 4 * i + j)),
    );
  const [channels, change, factors] = [random(1, 4, 4), random(20, 4, 4), random(40, 4, 2)];
  const total = (a, b) => sum(a.flat().map((values, i) => innerProduct(values, b.flat()[i])));
  const energyAt = (step) => {
    const moved = channels.map((own, i) => own.map((values, j) => values.map((x, k) => x + step * change[i][j][k])));
    return total(localFrameWithGradients(moved).values, factors);
  };
  const slope = (energyAt(1e-5) - energyAt(-1e-5)) / 2e-5;
  expect(total(localFrameWithGradients(channels).slopes(factors), change)).toBeCloseTo(slope, 7);
});

describe("a cubic ferromagnet", () => {
  const structure = crystal(fcc(6.6), [["Ni", 0, 0, 0]]);
  const groupFor = (moment, hasSpinOrbit) => magneticGroup(findSymmetry(structure, [0]), [moment], hasSpinOrbit);

  it.each([
    [[0, 0, 1], 16],
    [[1, 1, 1], 12],
    [[1, 1, 0], 8],
    [[1, 2, 3], 2],
  ])("with spin-orbit coupling and its moment along %j keeps %i operations", (moment, count) => {
    const group = groupFor(moment, true);
    expect([group.length, group.filter(reversesTime).length]).toEqual([count, count === 2 ? 0 : count / 2]);
  });

  it("keeps its irreducible k-points for any axis without it", () =>
    expect(reduceGrid(structure, [4, 4, 4], [0, 0, 0], groupFor([1, 2, 3], false)).points).toHaveLength(8));
});
