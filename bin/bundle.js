// Loads the bundle together with the bytecode that the build saved for it, which spares each thread the parsing. Another
// version of Node.js rejects that bytecode, and parses the source as usual.

const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const [SOURCE, BYTECODE] = ["femdft.cjs", "femdft.bytecode"].map((name) => join(__dirname, "../dist/bundle", name));

function load() {
  const source = `(function (exports, require, __filename, importModule) {${readFileSync(SOURCE, "latin1")}\n})`;
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new Script(source, { filename: SOURCE, cachedData });
  const exports = {};
  script.runInThisContext()(exports, require, SOURCE, (name) => import(name));
  return { script, exports };
}

module.exports = { BYTECODE, isBuilt: () => existsSync(SOURCE), load };
