// A fully relativistic potential, whose channels l > 0 come with j = l - 1/2 and j = l + 1/2, and its scalar part.

import { damaged } from "./faults.js";
import type { NonLocalPart, Projector } from "./radial-data.js";

const NOTICE = "is fully relativistic. Spin-orbit coupling is left out, and its j channels are averaged";

/** `momenta` holds the j of each projector. */
export const withMomenta = (part: NonLocalPart, momenta: readonly number[]): NonLocalPart => ({
  ...part,
  projectors: part.projectors.map((projector, i) => {
    const [l, j] = [projector.angularMomentum, momenta[i]];
    if (l > 0 && Math.abs(Math.abs(j - l) - 0.5) > 1e-6)
      throw damaged(`its projector ${i + 1} has l = ${l} but j = ${j}`);
    return { ...projector, totalMomentum: l === 0 || j > l ? l + 0.5 : l - 0.5 };
  }),
});

export function averageOverJ(part: NonLocalPart, momenta: readonly number[]): NonLocalPart {
  // Each j's share of the 2 (2l + 1) states.
  const shares = withMomenta(part, momenta).projectors.map(
    ({ angularMomentum: l, totalMomentum: j = 0 }) => (j + 0.5) / (2 * l + 1),
  );
  const groups = pairUp(part, shares);
  if (groups) return { ...mergePairs(part, shares, groups), notice: `${NOTICE}, as pw.x does without lspinorb.` };
  return {
    projectors: part.projectors,
    coupling: part.coupling.map((row, i) => row.map((entry, k) => (shares[i] === shares[k] ? shares[i] * entry : 0))),
    notice: `${NOTICE} as operators, since its projectors do not form the pairs that pw.x merges.`,
  };
}

/** Each s projector alone, and the others with their neighbour of the other j. Undefined where pw.x's rule fails. */
function pairUp({ projectors, coupling }: NonLocalPart, shares: readonly number[]): number[][] | undefined {
  const isUncoupled = (i: number): boolean => coupling[i].every((entry, k) => k === i || entry === 0);
  const groups: number[][] = [];
  for (let i = 0; i < projectors.length; i++) {
    const l = projectors[i].angularMomentum;
    const group = l === 0 ? [i] : [i, ++i];
    groups.push(group);
    if (l === 0) continue;
    const isPair = projectors.at(i)?.angularMomentum === l && shares[i] !== shares[i - 1];
    if (!isPair || !group.every(isUncoupled) || coupling[i][i] * coupling[i - 1][i - 1] <= 0) return undefined;
  }
  return groups;
}

/** D = Σ w_j D_j and β = Σ w_j √(D_j / D) β_j, with the shares w (Quantum ESPRESSO 7.5, average_pp). */
function mergePairs(
  { projectors, coupling }: NonLocalPart,
  shares: readonly number[],
  groups: readonly (readonly number[])[],
): NonLocalPart {
  const energies = groups.map((group) => group.reduce((sum, i) => sum + shares[i] * coupling[i][i], 0));
  const merge = (group: readonly number[], g: number): Projector => {
    if (group.length === 1) return projectors[group[0]];
    const values = new Float64Array(Math.max(...group.map((i) => projectors[i].values.length)));
    for (const i of group) {
      const factor = shares[i] * Math.sqrt(coupling[i][i] / energies[g]);
      projectors[i].values.forEach((value, point) => (values[point] += factor * value));
    }
    return { angularMomentum: projectors[group[0]].angularMomentum, values };
  };
  return {
    projectors: groups.map(merge),
    coupling: groups.map(([i], g) => groups.map(([k], h) => (g === h ? energies[g] : coupling[i][k]))),
  };
}
