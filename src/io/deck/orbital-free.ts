import type { z } from "zod/v3";
import { common } from "./tables.js";
import { choice, table } from "./values.js";
import { refuse } from "./fault.js";
import type { OrbitalFreeJob } from "../../solvers/orbital-free/job.js";

export const orbitalFreeSchema = table({ ...common, method: choice(["orbital-free"]) });

export async function readOrbitalFree(
  deck: z.output<typeof orbitalFreeSchema>,
  title: string,
  folder: string,
): Promise<OrbitalFreeJob> {
  return refuse("method", `= "${deck.method}" is not supported by this version (${title} in ${folder}).`);
}
