// Runs the task that a job names, with any calculator.

import type { Structure } from "../../structure/structure.js";
import type { Accuracy } from "../accuracy.js";
import type { KohnShamJob } from "../job.js";
import type { Rank } from "../method.js";
import type { Result } from "../result.js";
import type { Calculator } from "./calculator.js";
import { equationOfState } from "./eos.js";
import { JournalledCalculator } from "./journal.js";
import { relax } from "./relax.js";

/** The calculator's last evaluation is of the final structure. */
export interface TaskOutcome {
  readonly converged: boolean;
  /** What to try, if it did not converge. */
  readonly warnings: readonly string[];
  readonly result: Pick<Result, "relaxation" | "eos">;
}

export function performTask(
  calculator: Calculator,
  { task, relax: settings }: Pick<KohnShamJob, "task" | "relax">,
  structure: Structure,
  accuracy: Accuracy,
  { report, checkpoints }: Rank,
  /** For the equation of state of a cluster. */
  volume?: number,
): TaskOutcome {
  if (task === "energy") return { converged: calculator.evaluate(structure).converged, warnings: [], result: {} };
  const journal = new JournalledCalculator(calculator, checkpoints);
  if (task === "eos") {
    const { eos, converged } = equationOfState(journal, structure, report, volume);
    const advice = "The energy has no minimum near this volume. Check the cell and its units.";
    return { converged: journal.catchUp() && converged, warnings: converged ? [] : [advice], result: { eos } };
  }
  const options = {
    ...settings,
    cell: task === "relax-cell",
    forceTolerance: settings.forceTolerance ?? accuracy.force,
    stressTolerance: accuracy.stress,
    noise: (accuracy.energy * structure.symbols.length) / 100,
  };
  const { steps, converged } = relax(journal, structure, options, report);
  const advice = `The relaxation stopped after ${steps.length} steps, short of a minimum. Go on from relaxed.xyz, or raise relax.max-steps.`;
  return {
    converged: journal.catchUp() && converged,
    warnings: converged ? [] : [advice],
    result: { relaxation: steps },
  };
}
