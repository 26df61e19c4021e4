// The accuracy rule: from each pseudo-atom's hardness to a mesh that keeps the level's promise.

import { ionOnGrid, type Ion } from "../../physics/ion.js";
import { periodicMeasure } from "../../structure/cell.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import type { Accuracy } from "../accuracy.js";
import { chooseMesh, type ChosenMesh, type MeshNeeds, type Resolution } from "../choose-mesh.js";
import type { KohnShamModel, MeshRequest } from "../job.js";
import { wavenumberBelow, type Hardness } from "../radial/hardness.js";
import type { PseudoAtom } from "../radial/pseudo-atom.js";

export interface Discretisation extends ChosenMesh {
  /** What it was chosen for. */
  readonly structure: Structure;
  /** By element. */
  readonly ions: Readonly<Record<string, Ion>>;
}

/** The shares of the promise that the free atom may use up. The rest covers what bonds add, and the other errors. */
const SHARES = { energy: 0.55, level: 0.9, stress: 0.6, rippleEnergy: 0.15, rippleForce: 0.5 };
/** The grid's Nyquist wavenumber over the orbitals' cutoff. At 2, products of orbitals would be summed exactly. */
const [LEAST_OVERSAMPLING, MOST_OVERSAMPLING] = [1.4, 2.2];
/** Bonds and empty bands have waves this short, however soft the atoms. */
const LEAST_CUTOFF = 4;

function resolution(
  { step, energy, strain, level, ripple }: Hardness,
  accuracy: Accuracy,
  volumePerAtom: number,
): Resolution {
  const cutoff = Math.max(
    LEAST_CUTOFF,
    wavenumberBelow(energy, step, SHARES.energy * accuracy.energy),
    wavenumberBelow(level, step, SHARES.level * accuracy.level),
    wavenumberBelow(strain, step, SHARES.stress * accuracy.stress * 3 * volumePerAtom),
  );
  // A grid aliases the six waves at twice its Nyquist wavenumber into the energy; two of them push along each axis.
  const slopes = ripple.map((value, i) => 2 * i * step * value);
  const aliased = Math.max(
    wavenumberBelow(ripple, step, (SHARES.rippleEnergy * accuracy.energy) / 6),
    wavenumberBelow(slopes, step, SHARES.rippleForce * accuracy.force),
  );
  return { cutoff, nyquist: Math.min(Math.max(aliased / 2, LEAST_OVERSAMPLING * cutoff), MOST_OVERSAMPLING * cutoff) };
}

/** A wall costs about exp(-2 kappa distance), where kappa is the decay rate of the most loosely bound electron. */
function vacuumWidth(atoms: readonly PseudoAtom[], charge: number, accuracy: Accuracy): number {
  // Bonds can lift a level, and an extra electron is hardly bound at all.
  const binding = charge < 0 ? 0.02 : Math.min(0.14, ...atoms.map(({ highestLevel }) => -0.8 * highestLevel));
  return 2 + Math.log(10 / accuracy.energy) / (2 * Math.sqrt(2 * Math.max(binding, 0.02)));
}

export function meshNeeds(
  model: KohnShamModel,
  atoms: Readonly<Record<string, PseudoAtom>>,
  accuracy: Accuracy,
): MeshNeeds {
  const { structure, charge, electrodes } = model;
  const volumePerAtom =
    periodicCount(structure) === 3 ? periodicMeasure(structure) / structure.symbols.length : Infinity;
  const resolutions = Object.entries(atoms).map(([symbol, { hardness }]) => [
    symbol,
    resolution(hardness, accuracy, volumePerAtom),
  ]);
  return {
    resolutions: Object.fromEntries(resolutions),
    vacuum: vacuumWidth(Object.values(atoms), charge, accuracy),
    growth: 1.15 / Math.log(1 / accuracy.energy),
    electrodes,
  };
}

export function discretise(
  model: KohnShamModel,
  atoms: Readonly<Record<string, PseudoAtom>>,
  accuracy: Accuracy,
  request: MeshRequest,
): Discretisation {
  const chosen = chooseMesh(model.structure, meshNeeds(model, atoms, accuracy), request);
  const ions = Object.entries(chosen.spacings).map(([symbol, spacing]) => [
    symbol,
    ionOnGrid(model.pseudopotentials[symbol], spacing, accuracy.energy / 4),
  ]);
  return { ...chosen, structure: model.structure, ions: Object.fromEntries(ions) };
}
