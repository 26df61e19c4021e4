import type { z } from "zod/v3";
import { common } from "./tables.js";
import { choice, table } from "./values.js";
import { refuse } from "./fault.js";
import type { SchrodingerJob } from "../../solvers/model-problem/job.js";
import type { PoissonJob } from "../../solvers/model-problem/job.js";

export const schrodingerSchema = table({ ...common, method: choice(["schrodinger"]) });

export async function readSchrodinger(
  deck: z.output<typeof schrodingerSchema>,
  title: string,
  folder: string,
): Promise<SchrodingerJob> {
  return refuse("method", `= "${deck.method}" is not supported by this version (${title} in ${folder}).`);
}

export const poissonSchema = table({ ...common, method: choice(["poisson"]) });

export async function readPoisson(
  deck: z.output<typeof poissonSchema>,
  title: string,
  folder: string,
): Promise<PoissonJob> {
  return refuse("method", `= "${deck.method}" is not supported by this version (${title} in ${folder}).`);
}
