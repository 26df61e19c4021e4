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
import { addPowers, addTimes, applyKernel, formProduct } from "../exchange/products.js";
import { keeper, type Coupling, type Couplings } from "../exchange/sampling.js";
import type { Orbitals, Use } from "./term.js";

/** The occupied orbitals of one irreducible k-point. Their weights are how full each is, from 0 to 1. */
export type Occupied = Orbitals;

/** The ranks of a `group` call each together, with the same orbitals, and share the work. */
export interface ExchangeOperator {
  /** K times orthonormal vectors at any k-point. They start with the occupied ones of the k-point `own`, if it is given. */
  apply(basis: Basis, vectors: Matrix, group: Communicator, own?: number): Matrix;
  /** This rank's share of the energy of an irreducible k-point, if its full orbitals hold `electrons`; and of the virial. */
  addDerivatives(k: number, electrons: number, total: Derivatives, group: Communicator): number;
}

/** The occupied orbitals are kept at the points up to so many bytes. */
export const MOST_KEPT_BYTES = 2 ** 28;
/** The kernel's derivative is a central difference, with an error of this squared. */
const STRAIN = 1e-5;

/** The derivative of an energy by the strains along the periodic axes. */
function virialOf(cell: Matrix3, projector: Matrix3, energyIn: (cell: Matrix3) => number): Matrix3 {
  const slope = (i: number, j: number): number => {
    if (projector[i][i] * projector[j][j] < 1e-20) return 0;
    const strain = matrix3((a, b) => (projector[a][i] * projector[b][j] + projector[a][j] * projector[b][i]) / 2);
    const strained = (step: number): Matrix3 =>
      triple((row) => add(cell[row], scale(combine(cell[row], strain), step)));
    return (energyIn(strained(STRAIN)) - energyIn(strained(-STRAIN))) / (2 * STRAIN);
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
  const transforms = pairs.transforms(use === "single");
  const product = transforms.blank(complex ? 2 * size : size);
  const keepWaves = keeper<number, Matrix>(MOST_KEPT_BYTES / 4, ({ data }) => data.byteLength);
  const keepValues = keeper<Member, Reals[]>(MOST_KEPT_BYTES, (all) => sum(all.map(({ byteLength }) => byteLength)));

  const eachComponent = (
    waves: Float64Array,
    values: Reals,
    visit: (waves: Float64Array, values: Reals) => void,
  ): Reals => {
    for (let start = 0, end = product.length; start < waves.length; start = end, end += product.length)
      visit(waves.subarray(start, end), values.subarray(start, end));
    return values;
  };
  const atPoints = (waves: Matrix): Reals[] =>
    Array.from({ length: waves.columns }, (_, band) =>
      eachComponent(column(waves, band), transforms.blank(column(waves, band).length), transforms.toPoints),
    );

  const valuesOf = (member: Member): Reals[] =>
    keepValues(member, () => {
      const { source, motion, kpoint } = member;
      const { basis, vectors } = occupied[source];
      if (!motion) return atPoints(pairs.toWaves(basis, vectors));
      const waves = keepWaves(source, () => pairs.toWaves(basis, vectors));
      return atPoints(pairs.turn(motion, basis.kpoint, kpoint).apply(waves));
    });

  /** Visits this rank's products of a partner's orbitals m with targets n. A mutual one stands for that of n with m too. */
  function eachProduct(
    { member }: Coupling,
    sources: readonly Reals[],
    targets: readonly Reals[],
    { rank, size: ranks }: Communicator,
    own: number | undefined,
    visit: (amplitudes: Reals, m: number, n: number, isMutual: boolean) => void,
  ): void {
    const shared = member.source === own && !member.motion ? sources.length : 0;
    for (let m = 0, turn = 0; m < sources.length; m++) {
      for (let n = shared > 0 ? m : 0; n < targets.length; n++) {
        if (turn++ % ranks !== rank) continue;
        formProduct(product, sources[m], targets[n], complex);
        visit(transforms.toModes(product), m, n, n > m && n < shared);
      }
    }
  }

  function applyPart(partners: readonly Coupling[], waves: Matrix, group: Communicator, own?: number): Matrix {
    const targets = atPoints(waves);
    const sums = targets.map(({ length }) => transforms.blank(length));
    for (const partner of partners) {
      const [sources, kernel] = [valuesOf(partner.member), partner.kernel()];
      const factors = occupied[partner.member.source].weights.map((filling) => (-filling * partner.count) / gain ** 2);
      eachProduct(partner, sources, targets, group, own, (amplitudes, m, n, isMutual) => {
        const potential = transforms.fromModes(applyKernel(amplitudes, kernel));
        addTimes(sums[n], factors[m], potential, sources[m], complex ? 1 : 0);
        if (isMutual) addTimes(sums[m], factors[n], potential, sources[n], complex ? -1 : 0);
      });
    }
    const images = zeros(waves.rows, waves.columns, complex);
    sums.forEach((values, n) =>
      eachComponent(column(images, n), values, (out, part) => transforms.fromPoints(part, out)),
    );
    group.sum(images.data);
    return images;
  }

  return {
    apply(basis, vectors, group, own) {
      const { kpoint } = basis;
      const { partners, group: motions } = couplingsAt(kpoint);
      const turns = motions.map((motion) => pairs.turn(motion, kpoint, kpoint));
      const waves = pairs.toWaves(basis, vectors);
      return pairs.fromWaves(
        basis,
        averagedOver(turns, waves, (set) => applyPart(partners, set, group, own)),
      );
    },

    addDerivatives(k, electrons, total, group) {
      const { basis, vectors, weights } = occupied[k];
      const targets = atPoints(pairs.toWaves(basis, vectors));
      let energy = 0;
      for (const partner of couplingsAt(basis.kpoint).partners) {
        const [fillings, kernel] = [occupied[partner.member.source].weights, partner.kernel()];
        const [powers, factor] = [new Float64Array(kernel.length), (-electrons * partner.count) / (2 * gain ** 2)];
        eachProduct(partner, valuesOf(partner.member), targets, group, k, (amplitudes, m, n, isMutual) =>
          addPowers(powers, (isMutual ? 2 : 1) * factor * fillings[m] * weights[n], amplitudes),
        );
        energy += innerProduct(powers, kernel);
        total.addVirial(virialOf(pairs.cell, projector, (cell) => innerProduct(powers, partner.kernel(cell))));
      }
      return energy;
    },
  };
}
