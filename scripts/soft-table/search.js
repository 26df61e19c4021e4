// Settles the soft table's parameters against the all-electron PBE atom, and merges them into a JSON file.
//   node scripts/soft-table/search.js OUT.json [ELEMENT ...]
// A released table never changes: write a new file, and give it the next version.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { cutoffFor } from "../../dist/atom/generator/cutoff.js";
import { generate, referenceAtom } from "../../dist/atom/generator/generate.js";
import { PLANS } from "./plan.js";
import { searchChannels } from "./search-channels.js";
import { searchCore } from "./search-core.js";

const STEPS = 1400;

const [path, ...symbols] = process.argv.slice(2);
if (!path) throw new Error("Name the JSON file to write.");
const table = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
const milli = (values) => values.map((value) => (1000 * value).toFixed(2)).join(" ");

for (const plan of PLANS.filter(({ symbol }) => symbols.length === 0 || symbols.includes(symbol))) {
  const { symbol, valence } = plan;
  const atom = referenceAtom(symbol, "pbe");
  const { parameters, parts } = searchChannels(atom, plan, STEPS);
  const { core, error, cutoff, points } = searchCore(atom, plan, parameters);
  table[symbol] = { valence, ...parameters, core };
  const { profile } = generate(atom, table[symbol]);
  const cutoffs = [1e-4, 5e-6].map((error) => cutoffFor(profile, error).toFixed(0)).join("/");
  console.log(
    `${symbol}: ${cutoffs} Ha, wavenumbers ${cutoff.toFixed(1)}/${points.toFixed(1)}; in mHa, scattering`,
    `${milli(parts.scattering)}, hardness ${milli([parts.hardness])}, core ${milli([error])}`,
  );
  const lines = PLANS.filter((entry) => table[entry.symbol]).map(
    (entry) => `"${entry.symbol}": ${JSON.stringify(table[entry.symbol])}`,
  );
  writeFileSync(path, `{\n${lines.join(",\n")}\n}\n`);
}
