// The Kohn-Sham equations as a problem for the SCF loop (Ismail-Beigi and Arias, Comput. Phys. Commun. 128, 1, 2000):
//   H[density] orbital = level orbital,   density = the sum of weight * occupation * |orbital|^2.

import { residualTolerance } from "../discretisation/accuracy.js";
import { selfConsistent, type FieldProblem, type ScfOutcome } from "../linalg/self-consistent.js";
import { addScaled, difference, innerProduct, sum } from "../linalg/vectors.js";
import type { Rank } from "../parallel/rank.js";
import { totalDensity } from "../physics/state/state.js";
import { periodicMeasure } from "../structure/cell.js";
import { periodicCount } from "../structure/structure.js";
import { fillsWholeBands } from "./checks.js";
import { minimiseDirectly } from "./direct.js";
import { channels, type Electrons } from "./electrons.js";
import { defaultSmearing, findGap } from "./filling.js";
import { useFor } from "./hamiltonian.js";
import { meanField } from "./mean-field.js";
import { occupationSlope } from "./occupations.js";
import { orbitalSaver } from "./saved-orbitals.js";
import { saveField } from "./saved-field.js";
import { screenCrystal, screenLocally, screenWeakly } from "./screening.js";
import { densityIn, residualMetric, startingState, stateOf } from "./state.js";

export interface Iteration extends ScfOutcome {
  /** Of the last orbitals, and a view of its density. See state.ts. */
  readonly state: Float64Array;
  readonly density: Float64Array;
  /** The density that the last orbitals were solved for, and the potential for each spin. See mean-field.ts. */
  readonly input: Float64Array;
  readonly potentials: readonly Float64Array[];
}

/** With a smaller gap than this, fixed occupations would flip from step to step. */
const LEAST_GAP = 0.002;
/** Thinner gas than this is vacuum; a crystal with a tenth of that is screened like a slab. */
const VACUUM_DENSITY = 1e-4;
const DAMPING = 1;
/** In electrons per hartree: the most that a level may respond, for each level that lies at the Fermi level. */
const SLOPE_PER_LEVEL = 10;

const hasGap = ({ filling, levels }: Electrons): boolean => (findGap(filling, levels) ?? 0) > LEAST_GAP;

/** The local density of states at the Fermi level; undefined if there are none to speak of. */
function statesAtFermiLevel(electrons: Electrons): Float64Array | undefined {
  const { levels, filling, system } = electrons;
  const slopes = levels.map((channel, spin) =>
    channel.map((energies) =>
      energies.map((energy) => {
        const slope = (2 / system.setup.spins) * occupationSlope(filling.smearing, energy, filling.fermiLevels[spin]);
        return slope > 0.01 ? slope : 0;
      }),
    ),
  );
  const count = sum(slopes.flat().map((row) => row.filter(Boolean).length));
  if (count === 0) return undefined;
  // Charge moves between levels, so a few screen little however sharp the smearing. One alone cannot screen at all.
  const screening = slopes.map((rows) =>
    rows.map((row) => row.map((slope) => Math.min(slope, SLOPE_PER_LEVEL * count))),
  );
  return totalDensity(channels(system, electrons.density("single", electrons.orbitals(screening))));
}

function vacuumShare(density: Float64Array): number {
  let count = 0;
  for (let i = 0; i < density.length; i++) if (density[i] < VACUUM_DENSITY) count++;
  return count / density.length;
}

/** Screens the total charge, and leaves the magnetisation and the rest, which no long-ranged field resists. */
function screen(electrons: Electrons, density: Float64Array, residual: Float64Array): Float64Array {
  const { system } = electrons;
  const { space, part, whole } = system.fields;
  const total = totalDensity(channels(system, density));
  const charge = totalDensity(channels(system, residual));
  let screened: Float64Array;
  if (periodicCount(system.sites.structure) === 3 && vacuumShare(total) < 0.1) {
    screened = whole(screenCrystal(space, part(charge), part(total), !hasGap(electrons)));
  } else {
    const states = statesAtFermiLevel(electrons);
    // Nothing would screen what the inexact solve leaves outside the symmetry, and it would linger.
    screened = states
      ? system.symmetrise(whole(screenLocally(space, part(charge), part(states))))
      : screenWeakly(charge);
  }
  if (screened.length === residual.length) return screened;
  const change = residual.slice();
  const removed = difference(screened, charge);
  for (const channel of channels(system, change)) addScaled(channel, 1 / system.setup.spins, removed);
  return change;
}

function bandEnergy({ system, levels, filling }: Electrons): number {
  const { kpoints } = system.setup;
  return sum(
    levels.flatMap((channel, spin) =>
      channel.map((energies, k) => kpoints[k].weight * innerProduct(energies, filling.occupations[spin][k])),
    ),
  );
}

/** `startingResidual` says how far `start` is likely to be from self-consistency. `rest` is that of an earlier state. */
export function iterate(
  electrons: Electrons,
  start: Float64Array,
  startingResidual: number,
  { report, checkpoints }: Rank,
  rest?: Float64Array,
): Iteration {
  const { system } = electrons;
  const { job, accuracy } = system.setup;
  const { structure } = system.sites;
  const volume = periodicCount(structure) === 3 ? periodicMeasure(structure) : undefined;
  const { solver, mixer, maxSteps, damping = DAMPING, tolerance = residualTolerance(accuracy, volume) } = job.settings;
  const isChoosing = job.model.smearing === "auto" && fillsWholeBands(job.model) && solver !== "direct";
  let maySmear = isChoosing;
  const first = startingState(system, start, rest);
  let [input, state, potentials] = [start, first, [] as readonly Float64Array[]];
  const minimise = (): Float64Array => minimiseDirectly(electrons, tolerance / 5, 10 * maxSteps, report);

  const saveOrbitals = orbitalSaver(electrons, checkpoints);

  const problem: FieldProblem = {
    respond(mixed, wanted) {
      const trial = densityIn(system, mixed);
      // The bands' errors add up in the density. The first step, which is furthest off, can bear that.
      const precision = wanted / (electrons.filling ? Math.max(Math.sqrt(system.setup.electrons / 10), 1) : 1);
      saveField(checkpoints, "density", system.sites.structure, trial);
      if (mixed.length > trial.length) saveField(checkpoints, "on-site", structure, mixed.subarray(trial.length));
      const field = meanField(system, mixed);
      [input, potentials] = [trial, field.potentials];
      let precise = electrons.solve(potentials, precision);
      if (maySmear && electrons.smearing === "none" && !hasGap(electrons)) {
        electrons.smearing = defaultSmearing(job.model);
        electrons.refill();
        precise = electrons.solve(potentials, precision);
      }
      saveOrbitals();
      // Rounding moves the energy by a few 1e-7 of itself, so the step that may be the last does without.
      state = stateOf(electrons, wanted > tolerance ? useFor(precision) : "exact");
      return {
        output: state,
        energy: bandEnergy(electrons) + electrons.filling.entropyEnergy + field.correction,
        precise,
      };
    },
    metric: (residual) => residualMetric(system, residual),
    precondition: (residual) => screen(electrons, state, residual),
    rescue() {
      if (electrons.smearing !== "none" || !hasGap(electrons)) return undefined;
      report({ kind: "note", text: "Mixing has stalled twice, so the energy is now minimised directly." });
      return minimise();
    },
  };
  const loop = (from: Float64Array, residual: number): ScfOutcome =>
    selfConsistent(problem, from, { tolerance, maxSteps, mixer, damping, startingResidual: residual }, report);

  // The direct minimiser takes its occupations from one diagonalisation, and the loop then checks its answer.
  if (solver === "direct") problem.respond(first, 0.03);
  let outcome = solver === "direct" ? loop(minimise(), 0) : loop(first, startingResidual);
  if (isChoosing && outcome.converged && electrons.smearing !== "none" && hasGap(electrons)) {
    // The gap was closed only in the early steps.
    [electrons.smearing, maySmear] = ["none", false];
    outcome = loop(state, 0.01);
  }
  return { ...outcome, state, density: densityIn(system, state), input, potentials };
}
