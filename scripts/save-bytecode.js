// The last step of the build: runs two small examples, and saves the bytecode of the functions that they called.
// Saving every function's would make the file as slow to load as the source is to parse.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

const require = createRequire(import.meta.url);
const { BYTECODE, load } = require("../bin/bundle.js");

// The engine's flags are part of the bytecode's signature, and the command loads it under the default ones.
require("node:v8").setFlagsFromString = () => undefined;
process.env.FEMDFT_MPI = "none";

const { script, exports } = load();
const out = mkdtempSync(join(tmpdir(), "femdft-"));
const quiet = { out: () => undefined, err: () => undefined };
for (const deck of ["inputs/silicon.toml", "inputs/orbital-free/dimer.toml"]) {
  await exports.main(["run", deck, "--accuracy", "draft", "--threads", "2", "--out", out], quiet);
}
rmSync(out, { recursive: true });
writeFileSync(BYTECODE, script.createCachedData());
