import type { Method, Program } from "../solvers/method.js";
import type { NanotubeJob } from "../solvers/nanotube-job.js";

export const nanotubeProgram: Program<unknown, unknown> = { name: "nanotube", run: () => undefined };

const missing = (): never => {
  throw new Error("Not supported by this version.");
};
export const nanotube: Method<NanotubeJob> = { plan: missing, solve: missing };
