// Exact exchange on a bare space, for orbitals at k and -k along its first axis.

import { IDENTITY, matrix3, scale } from "../../src/linalg/vector3.js";
import { ALONE } from "../../src/parallel/communicator.js";
import { Derivatives } from "../../src/physics/derivatives.js";
import { wholeGrid } from "../../src/physics/exchange/partners.js";
import { couplingsFor } from "../../src/physics/exchange/sampling.js";
import { exactExchange } from "../../src/physics/terms/exact-exchange.js";
import { tensorPairs } from "../../src/space/tensor/pair-space.js";
import { periodicProjector } from "../../src/structure/cell.js";
import { periodicCount } from "../../src/structure/structure.js";

export const BARE = { share: 1, screening: 0, divergence: "gygi-baldereschi", extrapolate: false };
export const SCREENED = { ...BARE, screening: 0.11, divergence: "none" };

/** `orbitals` lie at Gamma, or at a quarter of the first axis. A full one holds one electron. */
export function exchangeOn(space, structure, interaction, orbitals, use = "exact") {
  const { kpoint } = orbitals.basis;
  const periods = periodicCount(structure);
  const supercell = IDENTITY.slice(0, periods).map((row, axis) => scale(row, axis === 0 && kpoint[0] ? 2 : 1));
  const motions = [false, true].map((isReversed) => ({
    matrix: matrix3((i, j) => IDENTITY[i][j] * (isReversed && i < periods ? -1 : 1)),
    translation: [0, 0, 0],
    isReversed,
  }));
  const grids = { k: supercell, q: supercell, motions, members: wholeGrid([{ kpoint, weight: 1 }], motions) };
  const pairs = tensorPairs(space.grid, 1.5);
  const couplingsAt = couplingsFor(pairs, interaction, grids);
  const operator = exactExchange(pairs, couplingsAt, periodicProjector(structure), [orbitals], use);
  const total = new Derivatives(structure.symbols.length);
  return { operator, total, energy: operator.addDerivatives(0, 1, total, ALONE) };
}
