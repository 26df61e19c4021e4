import type { Method, Program } from "../method.js";
import type { OrbitalFreeJob } from "./job.js";

export const orbitalFreeProgram: Program<unknown, unknown> = { name: "orbital-free", run: () => undefined };

const missing = (): never => {
  throw new Error("Not supported by this version.");
};
export const orbitalFree: Method<OrbitalFreeJob> = { plan: missing, solve: missing };
