// Separable operators on spinors. The functions are scalar, and meet each component alone. Only the small matrix between
// their overlaps mixes the spins.

import { columnRange, rowRange } from "../../linalg/matrix.js";
import type { Basis, Space } from "../../space/space.js";
import { asComponents, asSpinors } from "../../space/spinors.js";
import { functionCount } from "../atom-centred.js";
import type { Derivatives } from "../derivatives.js";
import type { Ion, Projector, Sites } from "../ion.js";
import type { Projectors } from "../projectors.js";
import { separable, type Separable } from "../separable.js";
import type { AtomShells } from "../state/state.js";
import type { OperatorTerm, Orbitals, Use } from "../terms/term.js";
import { angularOperator, onOwnMomentum, type OverlapMap, type ShellFactors } from "./angular.js";
import { componentsOf } from "./components.js";

/** Their overlaps have a row for each function with spin up, and then one for each with spin down. */
export function spinorProjectors(functions: Separable, basis: Basis, use: Use): Projectors {
  const { overlaps, expand } = functions.projectors(basis.component ?? basis, use);
  return {
    overlaps: (vectors) => asSpinors(overlaps(asComponents(vectors))),
    expand: (amplitudes, output) => expand(asComponents(amplitudes), asComponents(output)),
  };
}

/** Of the expectation of the operator that has `couple` between its functions. Returns that. */
export function addSpinorDerivatives(
  functions: Separable,
  shells: AtomShells,
  orbitals: readonly Orbitals[],
  total: Derivatives,
  couple: OverlapMap,
): number {
  const starts = [0];
  shells.forEach((own, atom) => starts.push(starts[atom] + functionCount(own)));
  let energy = 0;
  for (const block of orbitals.filter(({ vectors }) => vectors.columns > 0)) {
    // A component's amplitudes need its partner's overlaps too, so they are found first. Each atom asks for them in order.
    const amplitudes = asComponents(couple(spinorProjectors(functions, block.basis, "once").overlaps(block.vectors)));
    const served = shells.map(() => 0);
    energy += functions.addDerivatives([componentsOf(block)], total, (atom, { columns }) =>
      rowRange(columnRange(amplitudes, served[atom], (served[atom] += columns)), starts[atom], starts[atom + 1]),
    );
  }
  return energy;
}

function spinorTerm(
  name: string,
  space: Space,
  { structure, ions }: Sites,
  shellsOf: (ion: Ion) => readonly Projector[],
  factorsOf: (projector: Projector) => ShellFactors,
): OperatorTerm[] {
  const shells = ions.map(shellsOf);
  if (shells.every(({ length }) => length === 0)) return [];
  const functions = separable(space, structure.positions, shells);
  const couple = angularOperator(shells.flat(), factorsOf);
  const operator: OperatorTerm["operator"] = (basis, use = "exact") => {
    const { overlaps, expand } = spinorProjectors(functions, basis, use);
    return (input, output) => expand(couple(overlaps(input)), output);
  };
  return [
    {
      name,
      operator,
      addDerivatives: (orbitals, total) => addSpinorDerivatives(functions, shells, orbitals, total, couple),
    },
  ];
}

/** The non-local term, if there is one. A fully relativistic projector acts on its own total angular momentum alone. */
export const spinorNonLocalTerms = (space: Space, sites: Sites): OperatorTerm[] =>
  spinorTerm(
    "nonLocal",
    space,
    sites,
    (ion) => ion.projectors,
    (projector) => onOwnMomentum(projector, projector.strength),
  );

/** The sum of |projector> strength L . S <projector|, for potentials that have it apart from their scalar part. */
export const spinOrbitTerms = (space: Space, sites: Sites): OperatorTerm[] =>
  spinorTerm(
    "spinOrbit",
    space,
    sites,
    (ion) => ion.spinOrbit ?? [],
    ({ strength }) => ({ plain: 0, spinOrbit: strength }),
  );
