// The files that studies leave beside the result: trajectories, a band's images, and force constants.

import type { OutputFile } from "../formats/output-file.js";
import { phonopyFiles } from "../formats/phonopy.js";
import { frameXyz, trajectoryXyz } from "../formats/structure-files/write-xyz.js";
import type { Outcome } from "./result.js";

export function studyFiles({ result, frames, forceConstants }: Outcome): OutputFile[] {
  const { structure, title, neb, dielectric, bornCharges } = result;
  if (forceConstants) {
    const isWhole = dielectric && bornCharges?.length === forceConstants.structure.symbols.length;
    return phonopyFiles(forceConstants, title, isWhole ? { dielectric, bornCharges } : undefined);
  }
  if (!frames || !structure) return [];
  if (!neb) return [{ name: "trajectory.xyz", content: trajectoryXyz(structure, title, frames) }];
  return [
    { name: "path.xyz", content: trajectoryXyz(structure, title, frames) },
    { name: "saddle.xyz", content: frameXyz(structure, title, frames.frames[neb.highest], frames.fixed) },
  ];
}
