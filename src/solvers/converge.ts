// A convergence study: the same job on finer and finer meshes.

import { triple } from "../linalg/vector3.js";
import { ACCURACY, tighten, type Accuracy } from "./accuracy.js";
import { isHandSet } from "./choose-mesh.js";
import type { KohnShamJob } from "./job.js";
import { solveKohnSham } from "./kohn-sham/method.js";
import type { Team } from "./method.js";
import type { OrbitalFreeJob } from "./orbital-free/job.js";
import { solveOrbitalFree } from "./orbital-free/method.js";
import type { Outcome, Refinement, Reporter } from "./result.js";

const MOST_REFINEMENTS = 10;
/** Each refinement divides an automatic mesh's error, or a hand-set mesh's element size, by this much. */
const [ERROR_RATIO, SIZE_RATIO] = [4, 1.25];

/** Refines the mesh until the estimated error per atom is under `target`, and the energy has settled as far. */
export async function converge(
  job: KohnShamJob | OrbitalFreeJob,
  target: number,
  team: Team,
  report: Reporter,
): Promise<{ rows: Refinement[]; met: boolean; outcome: Outcome }> {
  const solve = (refined: typeof job, accuracy: Accuracy): Promise<Outcome> =>
    refined.method === "kohn-sham"
      ? solveKohnSham(refined, team, report, accuracy)
      : solveOrbitalFree(refined, team, report, accuracy);
  const rows: Refinement[] = [];
  const atoms = job.model.structure.symbols.length;
  for (let round = 0; ; round++) {
    const { spacing, elements } = job.mesh;
    const factor = SIZE_RATIO ** round;
    const mesh = {
      ...job.mesh,
      spacing: spacing && spacing / factor,
      elements: elements && triple((axis) => Math.max(Math.round(elements[axis] * factor), elements[axis] + round)),
    };
    const start = performance.now();
    const first = Math.max(ACCURACY[job.accuracy].energy, ERROR_RATIO * target);
    const wanted = isHandSet({ spacing, elements }) ? target : first / ERROR_RATIO ** round;
    const outcome = await solve({ ...job, mesh }, tighten(ACCURACY.standard, ACCURACY.standard.energy / wanted));
    const { energy, settings, converged } = outcome.result;
    if (!settings || energy.errorPerAtom === undefined) throw new Error("The result has no error estimate.");
    rows.push({
      mesh: settings.mesh,
      energy: energy.total,
      errorPerAtom: energy.errorPerAtom,
      seconds: (performance.now() - start) / 1000,
    });
    // The last change checks the estimate: it should be about the error before it.
    const change = round > 0 ? Math.abs(energy.total - rows[round - 1].energy) / atoms : Infinity;
    const met =
      converged && energy.errorPerAtom <= target && change <= 3 * Math.max(rows[round - 1]?.errorPerAtom ?? 0, target);
    if (met || !converged || round + 1 === MOST_REFINEMENTS) return { rows, met, outcome };
  }
}
