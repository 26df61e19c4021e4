// The Hubbard correction of Dudarev et al. (Phys. Rev. B 57, 1505, 1998): the sum over atoms and spins of
//   U / 2 trace(n - n n),
// for the occupation matrix n of one shell. It does not change as an atom moves with its matrices.

import type { Space } from "../../space/space.js";
import type { AtomShells } from "../state/state.js";
import { ownAtoms } from "./on-site.js";
import type { Term } from "./term.js";

/** `strengths` has each atom's U. */
export function hubbardTerm(space: Space, shells: AtomShells, strengths: readonly number[]): Term {
  const atoms = ownAtoms(
    space,
    [...shells.keys()].filter((atom) => shells[atom].length > 0),
  );
  return {
    name: "hubbard",
    needs: [shells],
    evaluate(state, slopes) {
      const [spins, bySpin] = [state.onSite(shells), slopes.onSite(shells)];
      const capacity = 2 / spins.length;
      let energy = 0;
      spins.forEach((matrices, spin) => {
        for (const atom of atoms) {
          const { rows, data } = matrices[atom];
          data.forEach((entry, i) => {
            const unit = i % (rows + 1) === 0 ? 1 : 0;
            energy += (strengths[atom] / 2) * entry * (unit - entry / capacity);
            bySpin[spin][atom].data[i] += strengths[atom] * (unit / 2 - entry / capacity);
          });
        }
      });
      return { energy, addDerivatives: () => undefined };
    },
  };
}
