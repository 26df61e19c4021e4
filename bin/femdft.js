#!/usr/bin/env node
// Starts the femdft command from the compiled sources.

try {
  const { main } = await import("../dist/cli/main.js");
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
  console.error('femdft is not built yet. In its folder, run "npm ci && npm run build".');
  process.exitCode = 1;
}
