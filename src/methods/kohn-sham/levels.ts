// The bands and the density of states that a job asks for, from a fresh solution or from a held ground state.

import { SPLINES } from "../../discretisation/tensor/meshing.js";
import type { Program } from "../../parallel/rank.js";
import type { Reporter } from "../../progress.js";
import { findBands } from "../../properties/bands.js";
import { densityOfStates } from "../../properties/dos.js";
import { savedFields } from "../../properties/fields.js";
import { revive, type GroundState } from "../../scf/ground-state.js";
import type { Solution } from "../../scf/measure.js";
import type { Levels } from "../method.js";
import { levelWarnings } from "./warnings.js";

export function findLevels(solution: Solution, report?: Reporter): Levels {
  const { setup, exchange } = solution.electrons.system;
  const { job } = setup;
  // Without exact exchange the bands take less time than the SCF.
  const { bands, warnings: ofGap, converged: bandsConverged } = findBands(solution, exchange && report);
  const states = job.properties.dos && densityOfStates(solution, bands.reference, job.properties.dos.width);
  const converged = bandsConverged && (states?.converged ?? true);
  const warnings = [
    ...levelWarnings(job, bands, states?.dos),
    !converged && "Some bands did not converge. Ask for fewer of them.",
    ...ofGap,
  ].filter((warning) => warning !== false);
  return { bands, dos: states?.dos, converged, warnings };
}

export const levelsProgram: Program<GroundState, Levels> = {
  name: "kohn-sham/levels",
  run(state, { communicator, report }) {
    const solution = revive(state, SPLINES, communicator);
    return { ...findLevels(solution, report), ...(communicator.rank === 0 && savedFields(solution)) };
  },
};
