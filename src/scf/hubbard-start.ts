// Steers the SCF towards the minimum that the user's starting occupations name. Left free, the matrices would forget
// them before the density had followed, so the Hubbard potential is held at them for the first steps (Dorado et al.,
// Phys. Rev. B 79, 235125, 2009).

import { eigen, multiply, scaleColumns } from "../linalg/dense.js";
import { clone } from "../linalg/matrix.js";
import { addScaled, difference, innerProduct } from "../linalg/vectors.js";
import { NO_CHECKPOINTS, type Rank } from "../parallel/rank.js";
import { electronicState, siteMatrices, type State } from "../physics/state/state.js";
import type { Term } from "../physics/terms/term.js";
import type { Electrons } from "./electrons.js";
import type { SystemHubbard } from "./hubbard.js";
import { iterate, type Iteration } from "./iterate.js";
import { densityIn, quantitiesIn, startingState } from "./state.js";
import type { System } from "./system.js";

/** The potential is held for so many steps at most, or down to this residual. */
const [HELD_STEPS, HELD_RESIDUAL] = [10, 0.01];

/** Views of each spin's matrices. */
export const hubbardValues = (system: System, state: Float64Array): Float64Array[] =>
  quantitiesIn(system, state).find(([quantity]) => quantity === system.hubbard?.matrices)?.[1] ?? [];

/** The term's tangent at some matrices: its potential is theirs, whatever the state. */
function heldAt({ shells, term }: SystemHubbard, held: readonly Float64Array[]): Term {
  const stateOf = (values: readonly Float64Array[]): State => electronicState([], new Map([[shells, values]]));
  const fixed = held.map(({ length }) => new Float64Array(length));
  const energy = term.evaluate?.(stateOf(held), stateOf(fixed)).energy ?? 0;
  const [heldMatrices, fixedMatrices] = [held, fixed].map((values) => stateOf(values).onSite(shells).flat());
  return {
    name: term.name,
    needs: [shells],
    evaluate(state, slopes) {
      const [matrices, byMatrix] = [state, slopes].map((own) => own.onSite(shells).flat());
      let change = 0;
      fixedMatrices.forEach(({ data }, i) => {
        addScaled(byMatrix[i].data, 1, data);
        change += innerProduct(data, difference(matrices[i].data, heldMatrices[i].data));
      });
      return { energy: energy + change, addDerivatives: () => undefined };
    },
  };
}

/** Gives the `found` matrices the eigenvalues that the model asks for, and writes them over the `held` ones. */
function setEigenvalues(system: System, { shells }: SystemHubbard, found: Float64Array[], held: Float64Array[]): void {
  const { job, spins } = system.setup;
  held.forEach((values, spin) => {
    const [from, to] = [found[spin], values].map((own) => siteMatrices(shells, own));
    job.model.hubbard?.sites.forEach((site, atom) => {
      if (!site?.eigenvalues) return;
      const wanted = site.eigenvalues[spin] ?? [];
      const { values: own, vectors } = eigen(from[atom]);
      const scaled = scaleColumns(clone(vectors), (j) => (wanted[j] >= 0 ? (2 / spins) * wanted[j] : own[j]));
      to[atom].data.set(multiply(scaled, vectors, "plain", "transpose").data);
    });
  });
}

/** The state to go on from, after a cold start from `density`. Undefined if the model names no starting occupations. */
export function steeredState(
  electrons: Electrons,
  density: Float64Array,
  residual: number,
  rank: Rank,
): { density: Float64Array; rest: Float64Array } | undefined {
  const { system } = electrons;
  const { setup, hubbard } = system;
  const sites = setup.job.model.hubbard?.sites ?? [];
  if (!hubbard || !sites.some((site) => site?.matrices ?? site?.eigenvalues)) return undefined;
  const held = hubbardValues(system, startingState(system, density));

  function hold(own: SystemHubbard, maxSteps: number): Iteration {
    const settings = { ...setup.job.settings, solver: "scf", maxSteps, tolerance: HELD_RESIDUAL } as const;
    const terms = system.terms.map((term) => (term === own.term ? heldAt(own, held) : term));
    electrons.moveTo({ ...system, terms, setup: { ...setup, job: { ...setup.job, settings } } });
    // A run that is restarted must not take these steps for free ones.
    const iteration = iterate(electrons, density, residual, { ...rank, checkpoints: NO_CHECKPOINTS });
    electrons.moveTo(system);
    return iteration;
  }

  rank.report({ kind: "note", text: "The Hubbard potential is first held at the starting occupations." });
  if (sites.some((site) => site?.eigenvalues)) {
    setEigenvalues(system, hubbard, hubbardValues(system, hold(hubbard, 1).state), held);
    for (const values of held) values.set(hubbard.matrices.symmetrise(values));
  }
  const { state } = hold(hubbard, HELD_STEPS);
  rank.report({ kind: "note", text: "The Hubbard occupations are now free." });
  const steered = densityIn(system, state);
  return { density: steered, rest: state.subarray(steered.length) };
}
