// Exact exchange, a term of the occupied orbitals of one spin:
//   (K orbital)(r) = -sum over occupied of filling * occupied(r) * integral of v(r - s) conj(occupied(s)) orbital(s) ds.
// Its energy is half the sum of their own expectations. The basis does not move with the atoms, so it gives no force.

import { column, zeros, type Matrix, type Reals } from "../../linalg/matrix.js";
import { add, combine, matrix3, scale, triple, type Matrix3, type Vector3 } from "../../linalg/vector3.js";
import { innerProduct, sum } from "../../linalg/vectors.js";
import type { Communicator } from "../../parallel/communicator.js";
import type { PairSpace } from "../../space/pairs.js";
import type { Basis } from "../../space/space.js";
import type { Derivatives } from "../derivatives.js";
import { averagedOver } from "../exchange/little-group.js";
import type { Member } from "../exchange/partners.js";
import { addPowers, workspaceFor, type Workspace } from "../exchange/products.js";
import { keeper, type Coupling, type Couplings } from "../exchange/sampling.js";
import type { Orbitals, Use } from "./term.js";

/** The occupied orbitals of one irreducible k-point. Their weights are how full each is, from 0 to 1. */
export type Occupied = Orbitals;

/** The ranks of a `group` call each together, with the same orbitals, and share the work. */
export interface ExchangeOperator {
  /** K times orthonormal vectors at any k-point. They start with the occupied ones of the k-point `own`, if it is given. */
  apply(basis: Basis, vectors: Matrix, group: Communicator, own?: number): Matrix;
  /** This rank's share of the energy that falls to an irreducible k-point, if its full orbitals hold `electrons`; and of the virial. */
  addDerivatives(k: number, electrons: number, total: Derivatives, group: Communicator): number;
}

/** The occupied orbitals are kept at the points up to so many bytes. */
export const MOST_KEPT_BYTES = 2 ** 28;
/** The kernel's derivative is a forward difference, with a relative error of about this. */
const STRAIN = 1e-7;

/** The derivative of an energy by the strains along the periodic axes. */
function virialOf(cell: Matrix3, projector: Matrix3, energy: number, energyIn: (cell: Matrix3) => number): Matrix3 {
  const slope = (i: number, j: number): number => {
    if (projector[i][i] * projector[j][j] < 1e-20) return 0;
    const strain = matrix3((a, b) => (projector[a][i] * projector[b][j] + projector[a][j] * projector[b][i]) / 2);
    return (energyIn(triple((row) => add(cell[row], scale(combine(cell[row], strain), STRAIN)))) - energy) / STRAIN;
  };
  const upper = matrix3((i, j) => (j >= i ? slope(i, j) : 0));
  return matrix3((i, j) => upper[Math.min(i, j)][Math.max(i, j)]);
}

/** `projector` is that on the periodic axes. */
export function exactExchange(
  pairs: PairSpace,
  couplingsAt: (kpoint: Vector3) => Couplings,
  projector: Matrix3,
  occupied: readonly Occupied[],
  use: Use,
): ExchangeOperator {
  const { size, complex, gain } = pairs;
  const keepWaves = keeper<number, Matrix>(MOST_KEPT_BYTES / 4, ({ data }) => data.byteLength);
  const keepValues = keeper<Member, Reals[]>(MOST_KEPT_BYTES, (all) => sum(all.map(({ byteLength }) => byteLength)));

  function eachComponent(
    waves: Float64Array,
    values: Reals,
    visit: (waves: Float64Array, values: Reals) => void,
  ): Reals {
    const length = complex ? 2 * size : size;
    for (let start = 0; start < waves.length; start += length)
      visit(waves.subarray(start, start + length), values.subarray(start, start + length));
    return values;
  }

  const valuesOf = (member: Member, { transforms, orbitals: [like] }: Workspace): Reals[] =>
    keepValues(member, () => {
      const { basis, vectors } = occupied[member.source];
      const own = keepWaves(member.source, () => pairs.toWaves(basis, vectors));
      const waves = member.motion ? pairs.turn(member.motion, basis.kpoint, member.kpoint).apply(own) : own;
      return Array.from({ length: waves.columns }, (_, m) =>
        eachComponent(column(waves, m), like.slice(), transforms.toPoints),
      );
    });

  /** Room for one occupied orbital, the targets at the points, and `more` orbitals. */
  function workspaceWith(waves: Matrix, more: number): Workspace {
    const work = workspaceFor(pairs, use === "single", waves.rows / size, 1 + waves.columns + more);
    for (let n = 0; n < waves.columns; n++)
      eachComponent(column(waves, n), work.orbitals[1 + n], work.transforms.toPoints);
    return work;
  }

  /**
   * Visits this rank's products of a member's orbitals m with the targets n. Where those start with the same orbitals, a mutual
   * product stands for that of n with m too.
   */
  function eachProduct(
    work: Workspace,
    member: Member,
    [count, own]: readonly [targets: number, own?: number],
    { rank, size: ranks }: Communicator,
    visit: (amplitudes: Reals, m: number, n: number, isMutual: boolean) => void,
  ): void {
    const [source, ...targets] = work.orbitals;
    const sources = member.source === own && !member.motion ? undefined : valuesOf(member, work);
    const { length } = occupied[member.source].weights;
    for (let m = 0, turn = 0; m < length; m++) {
      source.set((sources ?? targets)[m]);
      for (let n = sources ? 0 : m; n < count; n++)
        if (turn++ % ranks === rank) visit(work.amplitudes(source, targets[n]), m, n, !sources && n > m && n < length);
    }
  }

  function applyPart(partners: readonly Coupling[], waves: Matrix, group: Communicator, own?: number): Matrix {
    const work = workspaceWith(waves, waves.columns);
    const [[source, ...targets], sums] = [work.orbitals, work.orbitals.slice(1 + waves.columns)];
    for (const { member, count, kernel } of partners) {
      const convolve = work.convolver(kernel());
      const factors = occupied[member.source].weights.map((filling) => (-filling * count) / gain ** 2);
      eachProduct(work, member, [waves.columns, own], group, (amplitudes, m, n, isMutual) => {
        const potential = convolve(amplitudes);
        work.addTimes(sums[n], factors[m], potential, source, false);
        if (isMutual) work.addTimes(sums[m], factors[n], potential, targets[n], true);
      });
    }
    const images = zeros(waves.rows, waves.columns, complex);
    sums.forEach((values, n) =>
      eachComponent(column(images, n), values, (out, part) => work.transforms.fromPoints(part, out)),
    );
    group.sum(images.data);
    return images;
  }

  return {
    apply(basis, vectors, group, own) {
      const { kpoint } = basis;
      const { partners, group: motions } = couplingsAt(kpoint);
      const turns = motions.map((factor) => factor.map((motion) => pairs.turn(motion, kpoint, kpoint)));
      const waves = pairs.toWaves(basis, vectors);
      return pairs.fromWaves(
        basis,
        averagedOver(turns, waves, (set) => applyPart(partners, set, group, own)),
      );
    },

    addDerivatives(k, electrons, total, group) {
      const { basis, vectors, weights } = occupied[k];
      const work = workspaceWith(pairs.toWaves(basis, vectors), 0);
      let energy = 0;
      for (const partner of couplingsAt(basis.kpoint).partners) {
        const { source } = partner.member;
        // Two stars have the same energy from either side, so one takes both halves. They take turns, to share the work.
        const halves = source === k ? 1 : source < k === ((source + k) % 2 === 0) ? 2 : 0;
        if (halves === 0) continue;
        const [fillings, kernel] = [occupied[source].weights, partner.kernel()];
        const powers = new Float64Array(kernel.length);
        const factor = (-halves * electrons * partner.count) / (2 * gain ** 2);
        eachProduct(work, partner.member, [weights.length, k], group, (amplitudes, m, n, isMutual) =>
          addPowers(powers, (isMutual ? 2 : 1) * factor * fillings[m] * weights[n], amplitudes),
        );
        const own = innerProduct(powers, kernel);
        energy += own;
        total.addVirial(virialOf(pairs.cell, projector, own, (cell) => innerProduct(powers, partner.kernel(cell))));
      }
      return energy;
    },
  };
}
