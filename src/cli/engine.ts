// Settings of the JavaScript engine for the command's own process. A program that uses the library keeps its own.

import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/**
 * The solver keeps every core busy, so helper threads of the compiler and the collector would wait for one while hot
 * loops ran unoptimised. And a loop that is hot on its first call must have recorded its types, or it is compiled twice.
 */
const FLAGS = ["--no-concurrent-osr", "--no-parallel-scavenge", "--no-lazy-feedback-allocation"];

/** Call it after the workers have booted: with other flags than the defaults, the engine rejects all saved bytecode. */
export function tuneEngine(): void {
  const { setFlagsFromString }: typeof V8 = createRequire(import.meta.url)("node:v8");
  for (const flag of FLAGS) setFlagsFromString(flag);
}
