#!/usr/bin/env node
// Starts the femdft command from the built bundle, or, in a worker thread, that thread's part of it.

const { isBuilt, load } = require("./bundle.js");

if (!require("node:worker_threads").isMainThread) {
  load().exports.serve();
} else if (isBuilt()) {
  const { main } = load().exports;
  main(process.argv.slice(2)).then((status) => (process.exitCode = status));
} else {
  console.error('femdft is not built yet. In its folder, run "npm ci && npm run build".');
  process.exitCode = 1;
}
