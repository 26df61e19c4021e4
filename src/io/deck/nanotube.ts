import type { z } from "zod/v3";
import { common } from "./tables.js";
import { choice, table } from "./values.js";
import { refuse } from "./fault.js";
import type { NanotubeJob } from "../../solvers/nanotube-job.js";

export const nanotubeSchema = table({ ...common, method: choice(["nanotube"]) });

export async function readNanotube(
  deck: z.output<typeof nanotubeSchema>,
  title: string,
  folder: string,
): Promise<NanotubeJob> {
  return refuse("method", `= "${deck.method}" is not supported by this version (${title} in ${folder}).`);
}
