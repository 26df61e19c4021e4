// How well a generated pseudopotential stands for its atom: levels, scattering, ghosts and excitations.

import { tabulate } from "../../linalg/vectors.js";
import type { Pseudopotential } from "../../physics/pseudopotential/pseudopotential.js";
import { shellLetter } from "../configuration.js";
import { interpolate, nearestPoint } from "../shooting/log-grid.js";
import { cutoffFor, HIGHEST_CUTOFF } from "./cutoff.js";
import { excitationsOf, groundShells, sizeInCompounds, solvePseudoAtom } from "./excitations.js";
import type { Generated } from "./generate.js";
import { shellName } from "./parameters.js";
import { atomSurface, phaseOf, poleFinder, pseudoSurface } from "./scattering.js";

export interface Comparison {
  readonly name: string;
  readonly atom: number;
  readonly pseudo: number;
}

export interface Scattering {
  /** At each of the checks' energies, the arctangent of u / u', continued through the levels. */
  readonly atom: Float64Array;
  readonly pseudo: Float64Array;
  /** The energy of the lowest level that the atom lacks. */
  readonly ghost?: number;
}

export interface Checks {
  /** The cutoff that each error per atom needs; absent if it is above HIGHEST_CUTOFF. */
  readonly cutoffs: readonly { readonly error: number; readonly cutoff?: number }[];
  readonly levels: readonly Comparison[];
  readonly excitations: readonly Comparison[];
  /** Where scattering is measured. */
  readonly radius: number;
  readonly energies: Float64Array;
  /** For l = 0 to 3. */
  readonly scattering: readonly Scattering[];
  /** Why it should not be used, if there is a reason. */
  readonly faults: readonly string[];
}

/** Ghosts are sought up to here, 54 eV above the vacuum. */
export const HIGHEST_ENERGY = 2;
const ENERGY_STEP = 0.02;
/** In hartree. */
const LEVEL_TOLERANCE = 1e-4;

/** A level of the pseudo-atom is a ghost if the atom's of the same number lies above this. */
const latestPartner = (energy: number): number => energy + 0.3 + 0.3 * Math.max(energy, 0);

function scatteringOf(generated: Generated, l: number, radius: number, energies: Float64Array): Scattering {
  const { atom, parameters, screened, channels } = generated;
  const poles = poleFinder(l, radius)((r) => interpolate(atom.grid, screened, r), channels[l]?.projectors ?? []);
  const surface = (energy: number): ReturnType<typeof atomSurface> =>
    atomSurface(atom, parameters.valence, l, radius, energy);
  return {
    atom: energies.map((energy) => phaseOf(surface(energy))),
    pseudo: energies.map((energy) => phaseOf(pseudoSurface(poles, energy))),
    ghost: poles.find(
      ({ energy }, n) => energy < HIGHEST_ENERGY && (energy < energies[0] || surface(latestPartner(energy)).below <= n),
    )?.energy,
  };
}

/** `finished` is the potential as it is read back from its file. */
export function checksOf(generated: Generated, finished: Pseudopotential): Checks {
  const { symbol, atom, parameters, shells, channels, profile } = generated;
  const { functional } = atom.model;
  const size = sizeInCompounds(symbol);
  const ground = solvePseudoAtom(finished, functional, { shells: groundShells(atom, parameters.valence) });
  const levels = shells.map((shell) => {
    const index = shells.filter(({ n, l }) => l === shell.l && n < shell.n).length;
    return { name: shellName(shell), atom: shell.energy, pseudo: ground.levels[shell.l].energies[index] };
  });
  const excitations = excitationsOf(atom, parameters.valence, size).map((excitation) => {
    const { converged, energy } = solvePseudoAtom(finished, functional, excitation);
    return { name: excitation.name, atom: excitation.energy, pseudo: converged ? energy - ground.energy : NaN };
  });

  const radius = atom.grid.radii[nearestPoint(atom.grid, Math.max(size, ...channels.map((c) => c.radius))) + 1];
  const lowest = Math.floor(Math.min(...shells.map(({ energy }) => energy)) - 1);
  const energies = tabulate(Math.round((HIGHEST_ENERGY - lowest) / ENERGY_STEP) + 1, (i) => lowest + i * ENERGY_STEP);
  const scattering = [0, 1, 2, 3].map((l) => scatteringOf(generated, l, radius, energies));

  const cutoffs = [1e-3, 1e-4, 1e-5].map((error) => ({ error, cutoff: cutoffFor(profile, error) }));
  const faults = [
    ...scattering.flatMap(({ ghost }, l) =>
      ghost === undefined
        ? []
        : `There is a ghost ${shellLetter(l)} level at ${ghost.toFixed(2)} Ha. Raise the local potential's shift, or change that channel.`,
    ),
    ...levels
      .filter((level) => !(Math.abs(level.pseudo - level.atom) < LEVEL_TOLERANCE))
      .map(
        ({ name, atom, pseudo }) =>
          `The ${name} level is off by ${(pseudo - atom).toExponential(1)} Ha. Change its channel.`,
      ),
  ];
  return {
    cutoffs: cutoffs.map(({ error, cutoff }) => ({ error, cutoff: cutoff < HIGHEST_CUTOFF ? cutoff : undefined })),
    levels,
    excitations,
    radius,
    energies,
    scattering,
    faults,
  };
}
