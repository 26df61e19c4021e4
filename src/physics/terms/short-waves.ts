// What the orbitals would gain from the waves above the mesh's cutoff: minus the sum of n_ij T_ij(cutoff), over the atoms
// whose files need it (atom/short-waves.ts). A strained cell keeps its modes, so the cutoff falls as the cell grows.

import { addScaled, innerProduct } from "../../linalg/vectors.js";
import type { Space } from "../../space/space.js";
import { overMomenta } from "../augmentation/multipoles.js";
import { tableSlope, tableValue, type RadialTable } from "../radial-table.js";
import type { AtomShells } from "../state/state.js";
import { ownAtoms } from "./on-site.js";
import type { Term } from "./term.js";

/** T_ij as a function of the cutoff, for each pair of projectors of one channel. They are counted through all channels. */
export type ShortWaves = readonly { readonly first: number; readonly second: number; readonly table: RadialTable }[];

/** `waves` has each atom's, if it needs them. */
export function shortWaveTerm(
  space: Space,
  shells: AtomShells,
  waves: readonly (ShortWaves | undefined)[],
  cutoff: number,
): Term {
  const own = ownAtoms(
    space,
    [...waves.keys()].filter((atom) => waves[atom]),
  ).map((atom) => {
    const momenta = shells[atom].map(({ angularMomentum }) => angularMomentum);
    const [gain, slope] = [tableValue, tableSlope].map((at) =>
      overMomenta(momenta, (i, j) => {
        const pair = waves[atom]?.find(({ first, second }) => first === i && second === j);
        return pair ? at(pair.table, cutoff) : 0;
      }),
    );
    return { atom, gain, slope };
  });
  return {
    name: "shortWaves",
    needs: [shells],
    evaluate(state, slopes) {
      let [energy, byCutoff] = [0, 0];
      const byMatrix = slopes.onSite(shells);
      state.onSite(shells).forEach((matrices, spin) => {
        for (const { atom, gain, slope } of own) {
          energy -= innerProduct(gain.data, matrices[atom].data);
          byCutoff -= innerProduct(slope.data, matrices[atom].data);
          addScaled(byMatrix[spin][atom].data, -1, gain.data);
        }
      });
      return {
        energy,
        parts: () => ({ kinetic: energy }),
        addDerivatives: (total) => total.addDilation((-cutoff * byCutoff) / 3),
      };
    },
  };
}
