// Runs the decks in inputs/ on one thread, cheapest first, and compares each result with pinned.json.
//
//   node validation/pinned.js [--write] [--command PATH] [PATTERN]
//
// A BLAS library rounds differently on each kind of processor, and that moves a level by 1e-7 Ha. So the quick decks,
// which the tests run too, use the built-in back end. The other pins hold only on the processor that wrote them.
//
// PATTERN is a regular expression for the decks' names. --write records the results instead, for a change that is meant
// to move them. --command runs another copy's bin/femdft.js.

import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { deckNames, deckPath, departures, pinnedValues, PINS_PATH, PORTABLE, readPins } from "../test/support/pins.js";
import { inScratchFolder, printHeadings, printRow, runCommand } from "./runs.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { write: { type: "boolean" }, command: { type: "string" } },
});
const pins = readPins();

function measure(name) {
  const backend = PORTABLE.includes(name) ? "builtin" : "auto";
  const { stdout, processorSeconds } = inScratchFolder((folder) =>
    runCommand(
      ["run", deckPath(name), "--out", folder, "--threads", "1", "--backend", backend, "--json"],
      [0],
      options.command,
    ),
  );
  return { seconds: Number(processorSeconds.toFixed(1)), values: pinnedValues(JSON.parse(stdout)) };
}

async function record(name, pin) {
  const all = { ...readPins(), [name]: pin };
  const kept = Object.fromEntries(deckNames().map((deck) => [deck, all[deck]]));
  const style = { ...(await resolveConfig(PINS_PATH)), filepath: PINS_PATH };
  writeFileSync(PINS_PATH, await format(JSON.stringify(kept), style));
}

const cost = (name) => pins[name]?.seconds ?? Number.MAX_VALUE;
const names = deckNames()
  .filter((name) => new RegExp(positionals[0] ?? "").test(name))
  .sort((a, b) => cost(a) - cost(b));
if (names.length === 0) throw new Error(`No deck in inputs/ matches ${positionals[0]}.`);

printHeadings("deck", "processor time (s)", "when pinned (s)", "result");
for (const name of names) {
  let [pin, faults] = [undefined, []];
  try {
    pin = measure(name);
    if (options.write) await record(name, pin);
    else faults = pins[name] ? departures(pin.values, pins[name].values) : ["it has no pin; add one with --write"];
  } catch (error) {
    faults = [error.message.trim().split("\n").slice(-4).join(" ")];
  }
  const verdict = faults.length > 0 ? `FAILED: ${faults.join("; ")}` : options.write ? "recorded" : "holds";
  printRow(name, pin?.seconds ?? "", pins[name]?.seconds ?? "", verdict);
  if (faults.length > 0) process.exitCode = 1;
}
