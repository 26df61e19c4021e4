// Says how many atoms a relaxation holds, since a structure file's flags are easily forgotten.

import type { Job } from "../methods/registry.js";

/** One sentence for a relaxation or a job that holds atoms, and none for any other job. */
export function describeFixed(job: Job): string[] {
  if (!("relax" in job) || !(job.task.startsWith("relax") || job.relax.fixed)) return [];
  const { fixed = [] } = job.relax;
  const whole = fixed.filter((flags) => !flags.includes(false)).length;
  const partly = fixed.filter((flags) => flags.includes(true)).length - whole;
  const more = partly > 0 ? `, and ${partly} along some axes only` : "";
  return [`Fixed atoms: ${whole} of ${job.model.structure.symbols.length}${more}.`];
}
