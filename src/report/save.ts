// Saves everything that a run gives in its output folder.

import { cube } from "../io/cube.js";
import { RESULT_FILE, writeFiles, type OutputFile } from "../io/output-folder.js";
import { resultJson } from "../io/result-json.js";
import { extendedXyz } from "../io/xyz.js";
import type { Outcome } from "../solvers/result.js";
import type { Study } from "./curves.js";
import { presentationOf } from "./presentation.js";

/** Returns the names of the files. */
export async function saveOutcome(folder: string, outcome: Outcome, study?: Study): Promise<string[]> {
  const { result, fields } = outcome;
  const presentation = await presentationOf(outcome);
  const more = presentation.figures(result);
  const { structure, title } = result;
  const files: OutputFile[] = presentation.files(outcome);
  if (result.bands ?? result.dos ?? result.planeAverage ?? result.eos ?? study ?? more[0]) {
    const { figureFiles } = await import("./figure-files.js");
    files.push(...figureFiles(result, study, more));
  }
  if (structure && result.relaxation) files.push({ name: "relaxed.xyz", content: extendedXyz(structure, result) });
  const atoms = structure ?? { symbols: [], positions: [] };
  for (const field of fields) files.push({ name: `${field.name}.cube`, content: cube(field, atoms, title) });
  // Last, so that whoever sees the new result finds its companions in place.
  files.push({ name: RESULT_FILE, content: resultJson(result) });
  writeFiles(folder, files);
  return files.map(({ name }) => name);
}
