// Levels with exact exchange, filled or empty, at any k-point. A compressed operator is right only on the orbitals that it
// was made from, so these are solved for in it, and it is made anew for those that have left them, until none does.

import { eigen, gram, multiply } from "../linalg/dense.js";
import type { EigenOptions, Eigenpairs } from "../linalg/eigenproblem.js";
import { column, columnRange, joinColumns, selectColumns, type Matrix } from "../linalg/matrix.js";
import { innerProduct } from "../linalg/vectors.js";
import type { Communicator } from "../parallel/communicator.js";
import { distributedPairs } from "../parallel/distributed-eigen.js";
import { compress } from "../physics/exchange/compressed.js";
import type { ExchangeOperator } from "../physics/terms/exact-exchange.js";
import { GUARD_BANDS } from "../scf/cost.js";
import { exchangeOperators, withoutExchange } from "../scf/exchange/operators.js";
import { hamiltonian } from "../scf/hamiltonian.js";
import { meanField } from "../scf/mean-field.js";
import type { Solution } from "../scf/measure.js";
import type { Basis } from "../space/space.js";

/** Rougher orbitals would lack the symmetry that the exchange operator counts on. */
const ROUGHEST = 0.005;
/** A bound on the error that the compression leaves in a level, over the accuracy's promise. */
const ERROR_SHARE = 0.2;
const MOST_ROUNDS = 40;

interface Prepared {
  readonly operators: readonly ExchangeOperator[];
  /** Those of the semilocal functional, in which the orbitals start. */
  readonly potentials: readonly Float64Array[];
}

const prepared = new WeakMap<Solution, Prepared>();

/** All ranks must have called it together before any solves for levels alone. */
export function prepareExchange(solution: Solution): Prepared {
  const { electrons, state } = solution;
  const own = prepared.get(solution) ?? {
    operators: exchangeOperators(electrons, "single"),
    potentials: meanField(withoutExchange(electrons.system), state).potentials,
  };
  prepared.set(solution, own);
  return own;
}

/** The lowest `wanted` of the pairs that `options` ask for are sharp. */
export function solveWithExchange(
  solution: Solution,
  basis: Basis,
  spin: number,
  start: Matrix,
  [options, wanted]: readonly [EigenOptions, number],
  group: Communicator,
): Eigenpairs {
  const { system } = solution.electrons;
  const { operators, potentials } = prepareExchange(solution);
  // The operator holds some bands above the wanted ones, in case exchange changes their order. They must be as sharp, or a
  // degenerate level's partners would not be each other's images.
  const held = Math.max(options.count - GUARD_BANDS, wanted);
  const tolerance = (band: number, values: Float64Array): number =>
    band < held ? Math.min(options.tolerance(Math.min(band, wanted - 1), values), ROUGHEST) : Infinity;
  const semilocal = hamiltonian(system, basis, potentials[spin], "single");
  let pairs = distributedPairs(semilocal, start, { ...options, tolerance }, group);
  let known = columnRange(pairs.vectors, 0, held);
  const allowed = ERROR_SHARE * system.setup.accuracy.level;
  let images = operators[spin].apply(basis, known, group);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const problem = hamiltonian(system, basis, solution.potentials[spin], "single", compress(known, images));
    pairs = distributedPairs(problem, pairs.vectors, options, group);
    const overlaps = gram(known, pairs.vectors);
    // A level errs by what its orbital lacks of the exchange, as it does by about the square of its residual.
    const moved = [...Array(wanted).keys()].filter((band) => {
      const outside = 1 - innerProduct(column(overlaps, band), column(overlaps, band));
      return outside * (system.exchange?.strength ?? 0) > Math.max(options.tolerance(band, pairs.values) ** 2, allowed);
    });
    if (moved.length === 0) return pairs;
    const [fresh, parts] = [pairs.vectors, overlaps].map((all) => selectColumns(all, moved));
    const rest = columnRange(
      eigen(multiply(parts, parts, "plain", "adjoint")).vectors,
      0,
      known.columns - moved.length,
    );
    known = joinColumns(fresh, multiply(known, rest));
    images = joinColumns(operators[spin].apply(basis, fresh, group), multiply(images, rest));
  }
  return { ...pairs, converged: false };
}
