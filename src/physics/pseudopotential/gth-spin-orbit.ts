// The spin-orbit part of the built-in pseudopotentials, the sum of |p_i> k_ij L . S <p_j| (Hartwigsen, Goedecker and Hutter,
// Phys. Rev. B 58, 3641, 1998). data/gth-spin-orbit.txt has the coefficients and their sources.

import { readFileSync } from "node:fs";
import { packageFile } from "../../files.js";
import { gthChannels } from "./gth.js";
import { parseChannel } from "./gth-table.js";
import type { Pseudopotential } from "./pseudopotential.js";

/** As it is, if it has no published coefficients. */
export function withGthSpinOrbit(potential: Pseudopotential): Pseudopotential {
  const entry = new RegExp(`^${potential.symbol} ${potential.name}((?:\\r?\\n {2}.+)*)\\r?$`, "m");
  const body = entry.exec(readFileSync(packageFile("data/gth-spin-orbit.txt"), "utf8"))?.[1];
  if (body === undefined) return potential;
  const lines = body.split("\n").filter((line) => line.trim() !== "");
  return { ...potential, spinOrbit: gthChannels(lines.map((line) => parseChannel(line.trim().split(" ")))) };
}
