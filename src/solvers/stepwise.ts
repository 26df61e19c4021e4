import type { Program } from "./method.js";

export const stepwiseProgram: Program<unknown, unknown> = { name: "stepwise", run: () => undefined };
