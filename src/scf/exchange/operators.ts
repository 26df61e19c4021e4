// The exchange operator of the electrons as they are, for which every rank needs all the occupied orbitals.

import { clone, columnRange, zeros } from "../../linalg/matrix.js";
import { allRows } from "../../parallel/row-shares.js";
import type { Derivatives } from "../../physics/derivatives.js";
import type { ExchangeOperator, Occupied } from "../../physics/terms/exact-exchange.js";
import type { Use } from "../../physics/terms/term.js";
import type { Electrons } from "../electrons.js";
import type { LevelTable } from "../filling.js";
import { useFor } from "../hamiltonian.js";
import { generalBasis, generalVectors } from "../inversion.js";
import { scfTolerance } from "../iterate.js";
import type { System } from "../system.js";

/** An orbital with fewer electrons than this has no part in exchange. */
const LEAST_OCCUPATION = 1e-8;

export const occupiedCount = (occupations: Float64Array): number =>
  occupations.findLastIndex((value) => Math.abs(value) > LEAST_OCCUPATION) + 1;

/** Single precision errs by about 1e-7 of the exchange, which only a tight tolerance would notice. */
export const exchangeUse = (system: System): Use => useFor(scfTolerance(system) / 10);

function gatherOccupied({ system, blocks, group }: Electrons, spin: number, k: number, row: Float64Array): Occupied {
  const { setup, communicator } = system;
  const block = blocks.find((own) => own.k === k && own.spin === spin);
  const basis = generalBasis(block?.basis ?? system.basisAt(setup.kpoints[k].fractional));
  const count = occupiedCount(row);
  const own = block && generalVectors(block.basis, allRows(columnRange(block.vectors, 0, count), basis.size, group));
  const weights = row.slice(0, count).map((occupation) => occupation / system.spin.capacity);
  if (own && group.size === communicator.size) return { basis, vectors: clone(own), weights };
  const vectors = zeros(basis.size, count, basis.complex);
  if (own && group.rank === 0) vectors.data.set(own.data);
  communicator.sum(vectors.data);
  return { basis, vectors, weights };
}

/** One for each spin; none without exact exchange. Every rank calls it. */
export function exchangeOperators(
  electrons: Electrons,
  use: Use,
  occupations: LevelTable = electrons.filling.occupations,
): ExchangeOperator[] {
  const { exchange } = electrons.system;
  if (!exchange) return [];
  return occupations.map((rows, spin) =>
    exchange.operator(
      rows.map((row, k) => gatherOccupied(electrons, spin, k, row)),
      use,
    ),
  );
}

/** This rank's share of the energy, with that of the virial added to `total`. Every rank calls it. */
export function measureExchange(electrons: Electrons, total: Derivatives): number {
  const { system, blocks, group } = electrons;
  const operators = exchangeOperators(electrons, exchangeUse(system));
  return blocks.reduce(
    (energy, { k, spin }) =>
      energy + operators[spin].addDerivatives(k, system.spin.capacity * system.setup.kpoints[k].weight, total, group),
    0,
  );
}

/** The same system with the semilocal functional that stands in for the hybrid. Its orbitals are the hybrid's start. */
export function withoutExchange(system: System): System {
  const standIn = system.exchange?.standIn();
  return {
    ...system,
    exchange: undefined,
    terms: system.terms.map((term) => (term.name === standIn?.name ? standIn : term)),
  };
}
