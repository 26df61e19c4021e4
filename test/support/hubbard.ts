// The Hubbard projectors with fixed slopes, as an operator term for the test of finite differences.

import { hubbardProjectors } from "../../src/physics/hubbard/projectors.js";
import { radialTable } from "../../src/physics/radial-table.js";
import { onSiteMatrices } from "../../src/physics/state/on-site.js";
import { innerProduct } from "../../src/linalg/vectors.js";

export const shell = (angularMomentum, width) => ({
  angularMomentum,
  table: radialTable(6 * width, 0.02, (r) => 0.6 ** (angularMomentum + 1) * Math.exp(-0.5 * (r / width) ** 2)),
});

export const ORBITALS = [
  [shell(0, 1.3), shell(2, 0.9)],
  [shell(1, 1.1), shell(0, 0.9)],
];
export const CORRECTED = [[ORBITALS[0][1]], [ORBITALS[1][0]]];
const PROJECTORS = [[shell(2, 0.7)], [shell(0, 0.8), shell(1, 0.8)]];

/** Symmetric matrices of these sizes, one after another. */
export const symmetric = (sizes, entry) =>
  Float64Array.from(
    sizes.flatMap((size) => Array.from({ length: size ** 2 }, (_, i) => entry(i % size, Math.floor(i / size)))),
  );
const SLOPES = symmetric([5, 3], (i, j) => Math.cos(i + j + i * j));
const CHARGES = symmetric([5, 4], (i, j) => (i === j ? 2 : 0.3));

export const hubbardOperator =
  (isOrthogonal, hasCharges) =>
  (space, { structure: { positions } }) => {
    const augmentation = onSiteMatrices(space, positions, PROJECTORS, []);
    const charges = {
      add: (basis, input, output) => augmentation.operator(CHARGES, basis, "exact")(input, output),
      addDerivatives: (orbitals, total) => augmentation.addDerivatives(CHARGES, orbitals, total),
    };
    const shells = isOrthogonal ? ORBITALS : CORRECTED;
    const manifold = { space, positions, shells, corrected: CORRECTED, isOrthogonal, ...(hasCharges && { charges }) };
    const matrices = onSiteMatrices(space, positions, CORRECTED, [], hubbardProjectors(manifold));
    return {
      operator: (basis) => matrices.operator(SLOPES, basis, "exact"),
      addDerivatives(orbitals, total) {
        matrices.addDerivatives(SLOPES, orbitals, total);
        const values = new Float64Array(SLOPES.length);
        for (const block of orbitals) matrices.add(values, block);
        return innerProduct(SLOPES, values);
      },
    };
  };
