// Every method, and every program that a worker may be asked to run. Each is loaded when first needed.

import type { Job } from "../solvers/job.js";
import type { Method, Program } from "../solvers/method.js";

export async function methodFor({ method }: Job): Promise<Method<Job>> {
  switch (method) {
    case "kohn-sham":
      return (await import("../solvers/kohn-sham/method.js")).kohnSham;
    case "radial-atom":
      return (await import("../solvers/radial/method.js")).radialAtom;
    case "orbital-free":
      return (await import("../solvers/orbital-free/method.js")).orbitalFree;
    case "schrodinger":
    case "poisson":
      return (await import("../solvers/model-problem/method.js")).modelProblem;
    case "nanotube":
      return (await import("../nanomechanics/method.js")).nanotube;
  }
}

export const PROGRAMS: Readonly<Record<string, () => Promise<Program<never, unknown>>>> = {
  "kohn-sham": async () => (await import("../solvers/kohn-sham/method.js")).kohnShamProgram,
  "orbital-free": async () => (await import("../solvers/orbital-free/method.js")).orbitalFreeProgram,
  "kohn-sham-general": async () => (await import("../solvers/general/programs.js")).kohnShamProgram,
  "orbital-free-general": async () => (await import("../solvers/general/programs.js")).orbitalFreeProgram,
  "model-problem": async () => (await import("../solvers/model-problem/method.js")).modelProblemProgram,
  nanotube: async () => (await import("../nanomechanics/method.js")).nanotubeProgram,
  stepwise: async () => (await import("../solvers/stepwise.js")).stepwiseProgram,
};
