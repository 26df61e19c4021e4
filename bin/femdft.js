#!/usr/bin/env node
// Starts the femdft command from the built bundle.

import { setFlagsFromString } from "node:v8";

// The solver keeps every core busy. Helper threads of the compiler and the collector would wait for one, while hot loops
// ran unoptimised or stood still.
setFlagsFromString("--no-concurrent-osr");
setFlagsFromString("--no-parallel-scavenge");

try {
  const { main } = await import("../dist/bundle/main.js");
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
  console.error('femdft is not built yet. In its folder, run "npm ci && npm run build".');
  process.exitCode = 1;
}
