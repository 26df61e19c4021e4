// An optimised norm-conserving Vanderbilt pseudopotential (Hamann, Phys. Rev. B 88, 085117, 2013), from the
// scalar-relativistic atom in its ground configuration. From Dirac's atom it is fully relativistic, with a channel for each j.

import { kernels } from "../../linalg/dense.js";
import { innerProduct, sum } from "../../linalg/vectors.js";
import { taper } from "../../physics/radial-table.js";
import type { FunctionalName } from "../../physics/xc/functional.js";
import { atomicNumber, ELEMENT_SYMBOLS, groundConfiguration, type Subshell } from "../../structure/elements.js";
import { solveAllElectron, totalDensity, type AllElectronAtom, type Orbital } from "../shooting/all-electron.js";
import { interpolate, logGrid } from "../shooting/log-grid.js";
import { exchangeCorrelation, hartree } from "../shooting/screening.js";
import { residualProfiles } from "./cutoff.js";
import { checkParameters, shellName, type GeneratorParameters } from "./parameters.js";
import { besselSum, projectorsOf, type Projector } from "./projectors.js";
import { pseudoChannel, type PseudoChannel } from "./pseudo-waves.js";
import { combine } from "./small-algebra.js";
import { modelCore, smoothed } from "./smoothing.js";

export interface PseudoShell extends Subshell {
  readonly totalMomentum?: number;
  readonly energy: number;
  /** r R(r), and one electron's density. */
  readonly wave: Float64Array;
  readonly density: Float64Array;
  /** Its kinetic energy above each wavenumber. */
  readonly profile: Float64Array;
}

/** Its arrays lie on the atom's grid. */
export interface Generated {
  readonly symbol: string;
  readonly parameters: GeneratorParameters;
  readonly atom: AllElectronAtom;
  /** The ion's charge. */
  readonly valence: number;
  readonly shells: readonly PseudoShell[];
  /** By angular momentum, and then by j if it is fully relativistic. */
  readonly channels: readonly {
    readonly l: number;
    readonly totalMomentum?: number;
    readonly radius: number;
    readonly projectors: readonly Projector[];
  }[];
  /** The local potential in the atom, and that of the bare ion. */
  readonly screened: Float64Array;
  readonly local: Float64Array;
  readonly coreDensity?: Float64Array;
  /** The sum of the shells' profiles, over all their electrons. */
  readonly profile: Float64Array;
}

const GRID_STEP = 0.01;

export function referenceAtom(symbol: string, functional: FunctionalName, spinOrbit = false): AllElectronAtom {
  // Vector loops round differently once a back end is loaded. Load it now, so that the same atom comes out each time.
  kernels();
  const charge = atomicNumber(symbol);
  const model = {
    charge,
    shells: groundConfiguration(symbol),
    functional,
    relativity: spinOrbit ? "full" : "scalar",
  } as const;
  const atom = solveAllElectron(logGrid(charge, GRID_STEP), model);
  if (!atom.converged) throw new Error(`The all-electron atom of ${symbol} did not converge.`);
  return atom;
}

export const valenceOrbitals = ({ orbitals }: AllElectronAtom, valence: readonly string[], l: number): Orbital[] =>
  orbitals.filter((orbital) => orbital.l === l && valence.includes(shellName(orbital)));

export const coreOrbitals = ({ orbitals }: AllElectronAtom, valence: readonly string[]): Orbital[] =>
  orbitals.filter((orbital) => !valence.includes(shellName(orbital)));

const momentumOf = (kappa?: number): number | undefined => kappa && Math.abs(kappa) - 0.5;

/** Each of Dirac's channels with an angular momentum, or the one scalar channel. */
const kappasOf = ({ model }: AllElectronAtom, l: number): (number | undefined)[] =>
  model.relativity !== "full" ? [undefined] : l === 0 ? [-1] : [l, -l - 1];

/** How far the highest of some shells with one j lies above its mean over j. The channel's other energies follow it. */
function splitting(all: readonly Orbital[], own: readonly Orbital[]): number {
  const top = own.at(-1);
  if (top?.kappa === undefined) return 0;
  const shell = all.filter(({ n }) => n === top.n);
  return top.energy - sum(shell.map(({ energy, kappa = 0 }) => energy * Math.abs(kappa))) / (2 * top.l + 1);
}

function pseudoShells({ grid }: AllElectronAtom, channel: PseudoChannel, orbitals: readonly Orbital[]): PseudoShell[] {
  const profiles = residualProfiles(channel, orbitals.length);
  return orbitals.map(({ n, l, kappa, occupation, energy, large }, j) => {
    const { coefficients } = channel.waves[j];
    const wave = grid.radii.map((r, i) => (r < channel.radius ? besselSum(channel, coefficients, r) : large[i]));
    const squares = wave.map((value, i) => (value / grid.radii[i]) ** 2);
    const norm = innerProduct(grid.volumes, squares);
    const density = squares.map((value) => value / norm);
    return { n, l, totalMomentum: momentumOf(kappa), occupation, energy, wave, density, profile: profiles[j] };
  });
}

/** Over this distance past the last radius, the ion's potential becomes that of the nucleus and the core alone. */
const SETTLING = 0.6;

export function generate(atom: AllElectronAtom, parameters: GeneratorParameters): Generated {
  const { grid, model } = atom;
  const symbol = ELEMENT_SYMBOLS[model.charge - 1];
  checkParameters(symbol, parameters);
  const screened = smoothed(grid, atom.potential, parameters.local);
  const channels = parameters.channels.flatMap((settings, l) =>
    kappasOf(atom, l).map((kappa) => {
      const all = valenceOrbitals(atom, parameters.valence, l);
      const orbitals = all.filter((orbital) => orbital.kappa === kappa);
      const energies = settings.energies.map((energy) => energy + splitting(all, orbitals));
      const channel = pseudoChannel(atom, l, orbitals, { ...settings, energies }, kappa);
      const projectors = projectorsOf(channel, (r) => interpolate(grid, screened, r));
      const shells = pseudoShells(atom, channel, orbitals);
      return { l, totalMomentum: momentumOf(kappa), radius: channel.radius, projectors, shells };
    }),
  );
  const shells = channels.flatMap((channel) => channel.shells);
  const occupations = shells.map(({ occupation }) => occupation);

  const density = totalDensity(grid, shells);
  const trueCore = totalDensity(grid, coreOrbitals(atom, parameters.valence));
  const coreDensity = parameters.core && modelCore(grid, trueCore, parameters.core);
  const withCore = coreDensity ? combine([density, coreDensity], [1, 1]) : density;
  const screening = [hartree(grid, density), exchangeCorrelation(grid, model.functional, withCore)];
  // Unscreening leaves a long tail of about 1e-6 Ha, from the small components, which would only make the ion wide.
  const edge = Math.max(parameters.core?.radius ?? 0, ...channels.map(({ radius }) => radius));
  const ofCore = hartree(grid, trueCore).potential;
  const local = grid.radii.map((r, i) => {
    const far = ofCore[i] - model.charge / r;
    return far + taper(r, edge, edge + SETTLING) * (screened[i] - sum(screening.map((s) => s.potential[i])) - far);
  });
  const profiles = shells.map(({ profile }) => profile);
  const profile = combine(profiles, occupations);
  return {
    symbol,
    parameters,
    atom,
    valence: sum(occupations),
    shells,
    channels,
    screened,
    local,
    coreDensity,
    profile,
  };
}
