// The operators that mix the spins, as terms for the test of finite differences.

import { concatenate, innerProduct, tabulate } from "../../src/linalg/vectors.js";
import { hubbardProjectors } from "../../src/physics/hubbard/projectors.js";
import { spinorOccupations } from "../../src/physics/spinors/occupations.js";
import { spinorOnSiteMatrices } from "../../src/physics/spinors/on-site.js";
import { spinOrbitTerms, spinorNonLocalTerms } from "../../src/physics/spinors/separable.js";
import { identityOperation } from "../../src/structure/symmetry.js";
import { CORRECTED, ORBITALS, shell, symmetric } from "./hubbard.js";

const PROJECTORS = [
  [{ ...shell(2, 0.7), totalMomentum: 1.5, strength: 0.8 }],
  [
    { ...shell(1, 0.7), totalMomentum: 0.5, strength: -0.6 },
    { ...shell(1, 0.8), totalMomentum: 1.5, strength: 1.1 },
  ],
];
const SIZES = [5, 6];
const CHARGES = concatenate(Array(4).fill(symmetric(SIZES, (i, j) => (i === j ? 2 : 0.3))));
const IDENTITY = [identityOperation(2)];

const withProjectors = (sites, key) => ({
  ...sites,
  ions: sites.ions.map((ion, i) => ({ ...ion, [key]: PROJECTORS[i] })),
});

/** The energy that is linear in a quantity. */
const withSlopes = (quantity, slopes) => ({
  operator: (basis) => quantity.operator(slopes, basis, "exact"),
  addDerivatives(orbitals, total) {
    quantity.addDerivatives(slopes, orbitals, total);
    const values = new Float64Array(slopes.length);
    for (const block of orbitals) quantity.add(values, block);
    return innerProduct(slopes, values);
  },
});

const onSite = (space, { structure }) => spinorOnSiteMatrices(space, structure.positions, PROJECTORS, IDENTITY, 4);

/** Ortho-atomic, under an overlap that mixes the spins. */
function hubbard(space, sites) {
  const augmentation = onSite(space, sites);
  const charges = {
    add: (basis, input, output) => augmentation.operator(CHARGES, basis, "exact")(input, output),
    addDerivatives: (orbitals, total) => augmentation.addDerivatives(CHARGES, orbitals, total),
  };
  const { positions } = sites.structure;
  const manifold = { space, positions, shells: ORBITALS, corrected: CORRECTED, isOrthogonal: true, charges };
  const metric = new Float64Array(5 ** 2 + 3 ** 2);
  const occupations = spinorOccupations(CORRECTED, hubbardProjectors(manifold), [], undefined, { metric });
  return withSlopes(
    occupations,
    tabulate(4 * metric.length, (i) => Math.cos(i * i)),
  );
}

const FIELD = concatenate([1, 2, 3, 4].map((channel) => symmetric(SIZES, (i, j) => Math.cos(channel + i * j))));

export const SPINOR_TERMS = [
  [
    "fully relativistic non-local",
    (space, sites) => spinorNonLocalTerms(space, withProjectors(sites, "projectors"))[0],
  ],
  ["spin-orbit", (space, sites) => spinOrbitTerms(space, withProjectors(sites, "spinOrbit"))[0]],
  ["magnetic on-site", (space, sites) => withSlopes(onSite(space, sites), FIELD)],
  ["spinors' Hubbard", hubbard],
];
