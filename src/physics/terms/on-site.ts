// The energies that need only the on-site matrices of the ions' own projectors: the projectors' bare coupling, and PAW's
// one-centre terms. Neither changes as an atom moves with its matrices.

import type { Matrix } from "../../linalg/matrix.js";
import { addScaled, innerProduct } from "../../linalg/vectors.js";
import { ALONE } from "../../parallel/communicator.js";
import type { Space } from "../../space/space.js";
import { overMomenta } from "../augmentation/multipoles.js";
import { oneCentre, type OneCentre } from "../augmentation/one-centre.js";
import type { Ion } from "../ion.js";
import { projectorMomenta, type Pseudopotential } from "../pseudopotential/pseudopotential.js";
import type { AtomShells } from "../state/state.js";
import type { FunctionalName } from "../xc/functional.js";
import type { Term } from "./term.js";

/** Each rank that has a share of the points takes a share of the atoms. */
export const ownAtoms = ({ partition = ALONE }: Space, atoms: readonly number[]): number[] =>
  atoms.filter((_, i) => i % partition.size === partition.rank);

/** Between an ion's functions: D or q, as `kind` says. A norm-conserving ion has a diagonal D, and no q. */
export function siteCoupling({ projectors, augmentation }: Ion, kind: "coupling" | "overlap"): Matrix {
  return overMomenta(
    projectors.map(({ angularMomentum }) => angularMomentum),
    (i, j) => augmentation?.[kind][i][j] ?? (kind === "coupling" && i === j ? projectors[i].strength : 0),
  );
}

/** In place of the non-local term, so that the projectors are applied once for all that couples them. */
export function couplingTerm(space: Space, ions: readonly Ion[], shells: AtomShells): Term {
  const own = ownAtoms(space, [...ions.keys()]).map((atom) => ({ atom, ...siteCoupling(ions[atom], "coupling") }));
  return {
    name: "nonLocal",
    needs: [shells],
    evaluate(state, slopes) {
      let energy = 0;
      const byMatrix = slopes.onSite(shells);
      state.onSite(shells).forEach((matrices, spin) => {
        for (const { atom, data } of own) {
          energy += innerProduct(data, matrices[atom].data);
          addScaled(byMatrix[spin][atom].data, 1, data);
        }
      });
      return { energy, addDerivatives: () => undefined };
    },
  };
}

const known = new WeakMap<Pseudopotential, Partial<Record<FunctionalName, OneCentre>>>();

function correctionOf(potential: Pseudopotential, functional: FunctionalName): OneCentre | undefined {
  const { augmentation, channels } = potential;
  if (!augmentation?.oneCentre) return undefined;
  const built = known.get(potential) ?? {};
  known.set(potential, built);
  return (built[functional] ??= oneCentre(
    augmentation,
    augmentation.oneCentre,
    projectorMomenta(channels),
    functional,
  ));
}

/** `potentials` has each atom's. There is no term unless one is a PAW data set. */
export function oneCentreTerms(
  space: Space,
  potentials: readonly Pseudopotential[],
  shells: AtomShells,
  functional: FunctionalName,
): Term[] {
  const atoms = [...potentials.keys()].filter((atom) => potentials[atom].augmentation?.oneCentre);
  const evaluate: Term["evaluate"] = (state, slopes) => {
    const [matrices, byMatrix] = [state.onSite(shells), slopes.onSite(shells)];
    let energy = 0;
    for (const atom of ownAtoms(space, atoms)) {
      const [own, byOwn] = [matrices, byMatrix].map((spins) => spins.map((all) => all[atom]));
      energy += correctionOf(potentials[atom], functional)?.(own, byOwn) ?? 0;
    }
    return { energy, addDerivatives: () => undefined };
  };
  return atoms.length > 0 ? [{ name: "oneCentre", needs: [shells], evaluate }] : [];
}
