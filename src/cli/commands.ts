// What `femdft run` and `femdft converge` do once their flags are parsed.

import { join, parse } from "node:path";
import { InputError } from "../errors.js";
import { parseQuantity } from "../io/quantity.js";
import type { Study } from "../report/curves.js";
import { presentationOf } from "../report/presentation.js";
import type { Outcome, Progress } from "../solvers/result.js";
import { convergeDeck, solveDeck } from "./calculate.js";
import { checkOptions, type RunOptions } from "./options.js";
import { asText, progressLine, type Terminal } from "./terminal.js";

export interface Flags {
  readonly out?: string;
  readonly threads?: string;
  readonly accuracy?: string;
  readonly backend?: string;
  readonly json?: boolean;
}

/** Computes, tells and saves. Returns whether the result converged. */
async function execute(
  deck: string,
  { out = join("out", parse(deck).name), threads, accuracy, backend, json }: Flags,
  terminal: Terminal,
  compute: (options: RunOptions) => Promise<{ outcome: Outcome; study?: Study }>,
): Promise<boolean> {
  const warned = new Set<string>();
  const onProgress = (progress: Progress): void => {
    if (progress.kind === "warning") warned.add(progress.text);
    terminal.err(asText(progressLine(progress).split("\n")));
  };
  const { outcome, study } = await compute(checkOptions({ out, threads, accuracy, backend, onProgress }, "--"));
  const { result } = outcome;

  const [{ saveOutcome }, { resultJson }, { convergenceTable, formatEntry, summary }] = await Promise.all([
    import("../report/save.js"),
    import("../io/result-json.js"),
    import("../report/summary.js"),
  ]);
  // The numbers are printed first, so that a full disk does not take them too.
  const table = study ? ["", ...convergenceTable(study.rows)] : [];
  terminal.out(
    json
      ? resultJson(result)
      : asText([...table, "", ...summary(result, (await presentationOf(outcome)).entries(result))]),
  );
  const files = await saveOutcome(out, outcome, study);
  if (!json) terminal.out(asText(formatEntry(["Files", [`in ${out}`, files.join(", ")]])));

  // A failed run repeats its warnings, which say what to try, where the user will look.
  const warnings = result.warnings.filter((text) => !result.converged || !warned.has(text));
  for (const text of warnings) onProgress({ kind: "warning", text });
  if (!result.converged) terminal.err(asText([`The run did not converge. Its last state is saved in ${out}.`]));
  return result.converged;
}

export const runCommand = (deck: string, flags: Flags, terminal: Terminal): Promise<boolean> =>
  execute(deck, flags, terminal, async (options) => ({ outcome: await solveDeck(deck, options) }));

function parseTarget(text: string): number {
  try {
    return parseQuantity(text.replace(/(\/|per)\s*atom\s*$/i, ""), "energy", ["1e-9 Ha", "1 Ha"]);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--target ${error.message}`) : error;
  }
}

export function convergeCommand(deck: string, flags: Flags & { target: string }, terminal: Terminal): Promise<boolean> {
  const target = parseTarget(flags.target);
  return execute(deck, flags, terminal, async (options) => {
    const { rows, outcome } = await convergeDeck(deck, target, options);
    return { outcome, study: { rows, target } };
  });
}
