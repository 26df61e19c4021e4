// The kinetic energy of the orbitals.

import type { OrbitalTerm } from "./term.js";

export const kinetic: OrbitalTerm = {
  name: "kinetic",
  operator: (basis) => (input, output) => basis.addStiffness(0.5, input, output),
  addDerivatives(orbitals, total) {
    for (const { basis, vectors, weights } of orbitals) total.addVirial(basis.gradientTensor(vectors, weights), -1);
  },
};
