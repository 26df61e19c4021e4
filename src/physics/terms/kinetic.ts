// The kinetic energy of the orbitals.

import type { Basis } from "../../space/space.js";
import type { Operator, Term } from "./term.js";

const operator =
  (basis: Pick<Basis, "addStiffness">): Operator =>
  (input, output) =>
    basis.addStiffness(0.5, input, output);

export const kinetic: Term = {
  name: "kinetic",
  operator,
  operatorOnShare: operator,
  addDerivatives(orbitals, total) {
    const tensors = orbitals.map(({ basis, vectors, weights }) => basis.gradientTensor(vectors, weights));
    for (const tensor of tensors) total.addVirial(tensor, -1);
    return tensors.reduce((energy, [[xx], [, yy], [, , zz]]) => energy + (xx + yy + zz) / 2, 0);
  },
};
