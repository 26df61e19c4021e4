// The one-electron Hamiltonian in a basis: H = B* V B + the terms' operators, where B takes coefficients to values at the
// quadrature points, and V is the local potential there times the weights. The levels solve H c = level S c.

import type { LinearMap } from "../linalg/conjugate-gradients.js";
import type { EigenProblem } from "../linalg/eigenproblem.js";
import { column } from "../linalg/matrix.js";
import { scaleEach, sum } from "../linalg/vectors.js";
import type { Quantity } from "../physics/state/quantity.js";
import type { Operator, Term, Use } from "../physics/terms/term.js";
import type { Basis } from "../space/space.js";
import type { SystemAugmentation } from "./augmentation.js";

/** Residuals down to 5e-6 can be had with the potential and the projectors applied in single precision. */
export const useFor = (residual: number): Use => (residual >= 5e-6 ? "single" : "exact");

const singles = new WeakMap<Float64Array, Float32Array>();

/** Overwrites its output with B* V B times one vector. */
function localPart(basis: Basis, potential: Float64Array | undefined, use: Use): LinearMap {
  if (!potential) return (_, output) => output.fill(0);
  const inSingles = use === "single" ? basis.singlePrecision?.() : undefined;
  if (inSingles) {
    const single = singles.get(potential) ?? new Float32Array(potential);
    singles.set(potential, single);
    return (input, output) => inSingles.applyPotential(input, single, output);
  }
  return (input, output) => {
    const values = basis.toPoints(input);
    basis.fromPoints(scaleEach(values, potential, values), output);
  };
}

interface Model {
  readonly terms: readonly Pick<Term, "operator">[];
  readonly quantities?: readonly Quantity[];
  readonly augmentation?: Pick<SystemAugmentation, "matrices" | "overlap">;
}

/** Undefined where S is the identity. Only orthonormal bases carry augmentation charges. */
export function overlapOf({ augmentation }: Model, basis: Basis, use: Use = "exact"): EigenProblem["applyOverlap"] {
  if (!augmentation) return basis.applyOverlap;
  const addCharges = augmentation.matrices.operator(augmentation.overlap, basis, use);
  return (input, output) => {
    output.data.set(input.data);
    addCharges(input, output);
  };
}

/** Views of a potential's V, and of the slopes that follow it. */
export function splitPotential(potential: Float64Array, quantities: readonly Quantity[]): Float64Array[] {
  const sizes = quantities.map(({ weights }) => weights.length);
  if (sizes.length === 0) return [potential];
  let end = 0;
  return [potential.length - sum(sizes), ...sizes].map((size) => potential.subarray(end, (end += size)));
}

/** `potential` is V, unless one of the terms applies it, followed by the energy's slopes by each of the quantities. */
export function hamiltonian(
  model: Model,
  basis: Basis,
  potential: Float64Array | undefined,
  use: Use = "exact",
): EigenProblem {
  const { terms, quantities = [], augmentation } = model;
  const [local, ...slopes] = potential ? splitPotential(potential, quantities) : [];
  const operators = [
    ...terms.flatMap((term) => term.operator?.(basis, use) ?? []),
    ...slopes.flatMap((own, i) =>
      quantities[i] === augmentation?.matrices ? [] : quantities[i].operator(own, basis, use),
    ),
  ];
  const applyLocal = localPart(basis, local && (basis.halving?.folded(local) ?? local), use);
  const applyRest: Operator = (input, output) => {
    for (let band = 0; band < input.columns; band++) applyLocal(column(input, band), column(output, band));
    for (const operator of operators) operator(input, output);
  };
  const { precondition, applyOverlap } = basis;
  if (!augmentation) {
    let rough: EigenProblem | undefined;
    const applyRoughly: Operator = (input, output) =>
      (rough ??= hamiltonian(model, basis, potential, "single")).apply(input, output);
    return { apply: applyRest, applyRoughly: use === "single" ? undefined : applyRoughly, applyOverlap, precondition };
  }

  const { matrices, overlap } = augmentation;
  const { overlaps, expand } = matrices.projectors(basis, use);
  const [timesCoupling, timesOverlap] = [slopes[quantities.indexOf(matrices)], overlap].map(matrices.coupling);
  return {
    apply(input, output) {
      applyRest(input, output);
      expand(timesCoupling(overlaps(input)), output);
    },
    applyOverlap: overlapOf(model, basis, use),
    lowRank: { applyRest, overlaps, expand, timesCoupling, timesOverlap },
    precondition,
  };
}
