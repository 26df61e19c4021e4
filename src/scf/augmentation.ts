// Ultrasoft and PAW potentials in a system: its fine grid, its terms and its overlap.
//
// The SCF's density is the smooth one plus the long waves of the augmentation charges, on the orbitals' points. So it
// holds every electron, and is mixed, screened and carried over like any other. Only the terms see the two apart.

import type { FieldSpace } from "../discretisation/field-space.js";
import { addScaled, concatenate } from "../linalg/vectors.js";
import { augmentationCharges } from "../physics/augmentation/charges.js";
import { overMomenta } from "../physics/augmentation/multipoles.js";
import type { Sites } from "../physics/ion.js";
import { onSiteMatrices, type OnSiteMatrices } from "../physics/state/on-site.js";
import { siteMatrices, type AtomShells } from "../physics/state/state.js";
import type { FineGrid } from "../physics/terms/augmented.js";
import { couplingTerm, oneCentreTerms, siteCoupling } from "../physics/terms/on-site.js";
import { shortWaveTerm } from "../physics/terms/short-waves.js";
import type { Term } from "../physics/terms/term.js";
import { parentOf } from "../physics/xc/catalogue.js";
import type { Space } from "../space/space.js";
import { periodicMeasure } from "../structure/cell.js";
import { periodicCount } from "../structure/structure.js";
import type { Setup } from "./setup.js";

export interface SystemAugmentation extends FineGrid {
  /** The projectors' on-site matrices. It is the first of the system's quantities. */
  readonly matrices: OnSiteMatrices;
  /** Those that need the matrices alone. */
  readonly terms: readonly Term[];
  /** The overlap is 1 plus their operator with these slopes. */
  readonly overlap: Float64Array;
  /** Adds the long waves of each spin's charge, times `factor`, to its whole density. */
  addCharge(densities: readonly Float64Array[], matrices: readonly Float64Array[], factor?: number): void;
}

/** The share of an atom's electrons that starts in a spin channel. */
export function spinShare({ spins, moments }: Setup, { ions }: Sites, atom: number, spin: number): number {
  const polarisation = Math.max(-1, Math.min(1, moments[atom] / ions[atom].valence));
  return spins === 1 ? 1 : (1 + 0.999 * (spin === 0 ? 1 : -1) * polarisation) / 2;
}

function atomicMatrices(setup: Setup, sites: Sites, shells: AtomShells, spin: number): Float64Array {
  const matrices = shells.map((own, atom) => {
    const momenta = own.map(({ angularMomentum }) => angularMomentum);
    const { matrix } = setup.atoms[sites.structure.symbols[atom]];
    const share = spinShare(setup, sites, atom, spin);
    return overMomenta(momenta, (i, j) => (share * (matrix?.[j * own.length + i] ?? 0)) / (2 * momenta[i] + 1)).data;
  });
  return concatenate(matrices);
}

function onSiteTerms(
  { job: { model }, atoms, discretisation }: Setup,
  space: Space,
  { structure, ions }: Sites,
  shells: AtomShells,
): Term[] {
  const terms = [
    couplingTerm(space, ions, shells),
    ...oneCentreTerms(
      space,
      structure.symbols.map((symbol) => model.pseudopotentials[symbol]),
      shells,
      parentOf(model.functional),
    ),
  ];
  // A hand-set mesh has no cutoff.
  const cutoff = discretisation.forecast?.cutoff;
  if (cutoff === undefined) return terms;
  const swelling =
    periodicCount(structure) > 0 ? periodicMeasure(structure) / periodicMeasure(discretisation.structure) : 1;
  const waves = structure.symbols.map((symbol) => atoms[symbol].shortWaves);
  return [...terms, shortWaveTerm(space, shells, waves, cutoff / Math.cbrt(swelling))];
}

/** Undefined if every potential is norm-conserving. */
export function systemAugmentation(
  setup: Setup,
  space: Space,
  { fine, whole, space: fieldSpace }: FieldSpace,
  sites: Sites,
): SystemAugmentation | undefined {
  if (!fine) return undefined;
  const shells = sites.ions.map(({ projectors }) => projectors);
  const charges = augmentationCharges(fine.space, sites);
  return {
    ...fine,
    shells,
    charges,
    matrices: {
      ...onSiteMatrices(space, sites.structure.positions, shells, setup.operations),
      guess: (_density, _spins, spin) => atomicMatrices(setup, sites, shells, spin),
    },
    terms: onSiteTerms(setup, fieldSpace, sites, shells),
    overlap: concatenate(sites.ions.map((ion) => siteCoupling(ion, "overlap").data)),
    addCharge(densities, matrices, factor = 1) {
      charges
        .density(matrices.map((values) => siteMatrices(shells, values)))
        .forEach((charge, spin) => addScaled(densities[spin], factor, whole(fine.longWaves(charge))));
    },
  };
}
