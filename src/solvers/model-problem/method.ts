import type { Method, Program } from "../method.js";
import type { PoissonJob, SchrodingerJob } from "./job.js";

export const modelProblemProgram: Program<unknown, unknown> = { name: "model-problem", run: () => undefined };

const missing = (): never => {
  throw new Error("Not supported by this version.");
};
export const modelProblem: Method<PoissonJob | SchrodingerJob> = { plan: missing, solve: missing };
