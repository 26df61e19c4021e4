// Saves everything that a run gives in its output folder.

import { cube } from "../io/cube.js";
import { RESULT_FILE, writeFiles, type OutputFile } from "../io/output-folder.js";
import { resultJson } from "../io/result-json.js";
import { extendedXyz } from "../io/xyz.js";
import type { Outcome } from "../solvers/result.js";
import type { Study } from "./curves.js";

/** Returns the names of the files. */
export async function saveOutcome(folder: string, { result, fields }: Outcome, study?: Study): Promise<string[]> {
  const { structure, title } = result;
  const files: OutputFile[] = [];
  if (result.bands ?? result.dos ?? result.planeAverage ?? result.eos ?? study) {
    const { figureFiles } = await import("./figure-files.js");
    files.push(...figureFiles(result, study));
  }
  if (structure && result.relaxation) files.push({ name: "relaxed.xyz", content: extendedXyz(structure, result) });
  const atoms = structure ?? { symbols: [], positions: [] };
  for (const field of fields) files.push({ name: `${field.name}.cube`, content: cube(field, atoms, title) });
  // Last, so that whoever sees the new result finds its companions in place.
  files.push({ name: RESULT_FILE, content: resultJson(result) });
  writeFiles(folder, files);
  return files.map(({ name }) => name);
}
