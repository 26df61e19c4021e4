// Self-consistency with exact exchange. The SCF loop runs in a fixed, compressed exchange operator, which is then made anew
// from its orbitals, until that no longer changes it. The first operator comes from the semilocal functional's orbitals.

import { concatenate } from "../../linalg/vectors.js";
import { sumNumber } from "../../parallel/communicator.js";
import type { Rank } from "../../parallel/rank.js";
import type { Reporter } from "../../progress.js";
import type { Electrons } from "../electrons.js";
import type { LevelTable } from "../filling.js";
import type { GroundState } from "../ground-state.js";
import { iterate, scfTolerance, type Iteration } from "../iterate.js";
import { restoreField, saveField } from "../saved-field.js";
import { orbitalSaver } from "../saved-orbitals.js";
import { exchangeUse, withoutExchange } from "./operators.js";
import { exchangeRefresher } from "./refresh.js";

/** The semilocal orbitals differ from the hybrid's by more than this residual leaves. */
const FIRST_TOLERANCE = 0.01;
/** A refresh takes the operator's residual down by less than this, so the SCF in it need go no further. */
const BEST_GAIN = 0.03;
/** Its residual is that of the operator before, and the one that is used is better by more than this. */
const LEAST_GAIN = 0.5;
const MOST_REFRESHES = 50;

/** Those of the orbitals that the electrons start with, if these come from a checkpoint or an earlier state. */
function givenOccupations(electrons: Electrons, { checkpoints }: Rank, given?: GroundState): LevelTable | undefined {
  const { system, blocks } = electrons;
  const { kpoints, spins } = system.setup;
  const saved = restoreField(checkpoints, "occupations", system.sites.structure);
  const width = (saved?.length ?? 0) / (spins * kpoints.length);
  const rowAt = (spin: number, k: number, fractional: readonly number[]): Float64Array | undefined =>
    saved?.subarray((spin * kpoints.length + k) * width).subarray(0, width) ??
    given?.filling.occupations[spin][
      given.setup.kpoints.findIndex((own) => own.fractional.join() === fractional.join())
    ];
  const table = Array.from({ length: spins }, (_, spin) =>
    kpoints.flatMap(({ fractional }, k) => rowAt(spin, k, fractional) ?? []),
  );
  const lacking = blocks.filter(
    ({ k, spin, vectors, isAtomic }) => isAtomic || vectors.columns < table[spin][k]?.length,
  );
  return sumNumber(system.communicator, lacking.length) === 0 && table[0].length === kpoints.length ? table : undefined;
}

/** As `iterate`. `given` is the state that the electrons were carried from. */
export function iterateWithExchange(
  electrons: Electrons,
  start: Float64Array,
  startingResidual: number,
  rank: Rank,
  rest?: Float64Array,
  given?: GroundState,
): Iteration {
  const { system } = electrons;
  const tolerance = scfTolerance(system);
  const refresh = exchangeRefresher(electrons, exchangeUse(system));
  const saveOrbitals = orbitalSaver(electrons, rank.checkpoints);
  const history: Iteration["history"] = [];

  /** The levels hold the exchange energy twice. The steps are counted on from one loop to the next. */
  function loop(from: Pick<Iteration, "state" | "density"> | undefined, residual: number, aim: number): Iteration {
    const counted = electrons.exchangeEnergy ?? 0;
    const report: Reporter = (progress) => {
      if (progress.kind !== "scf") return rank.report(progress);
      history.push({ energy: progress.energy - counted, residual: progress.residual });
      rank.report({ ...progress, ...history[history.length - 1], step: history.length });
    };
    const others = from ? from.state.subarray(from.density.length) : rest;
    return iterate(
      electrons,
      from?.density.slice() ?? start,
      residual,
      { ...rank, report },
      others,
      Math.max(aim, tolerance),
    );
  }

  let last: Iteration | undefined;
  let occupations = electrons.filling ? undefined : givenOccupations(electrons, rank, given);
  // Moved atoms start in the operator that they had.
  if (electrons.exchangeEnergy !== undefined) last = loop(undefined, startingResidual, BEST_GAIN * startingResidual);
  else if (!occupations) {
    electrons.system = withoutExchange(system);
    last = loop(undefined, startingResidual, FIRST_TOLERANCE);
    electrons.system = system;
  }
  for (let round = 1; ; round++, occupations = undefined) {
    const { energy, residual } = refresh(occupations);
    const change = Number.isFinite(residual) ? `  residual ${residual.toExponential(1)}` : "";
    rank.report({ kind: "note", text: `  Exact exchange ${round}: ${energy.toFixed(8)} Ha${change}` });
    const expected = Math.min(residual, occupations ? Math.max(startingResidual, tolerance) : 0.1);
    // Orbitals that were hardly solved would change the operator too little, and feign its convergence.
    const isLast = LEAST_GAIN * residual <= tolerance && (history.at(-1)?.residual ?? Infinity) <= 10 * tolerance;
    last = loop(last, expected, BEST_GAIN * expected);
    saveField(
      rank.checkpoints,
      "occupations",
      system.sites.structure,
      concatenate(electrons.filling.occupations.flat()),
    );
    saveOrbitals();
    if (isLast || !last.converged) return { ...last, history };
    if (round === Math.min(MOST_REFRESHES, system.setup.job.settings.maxSteps))
      return { ...last, converged: false, history: history.with(-1, { ...history[history.length - 1], residual }) };
  }
}
