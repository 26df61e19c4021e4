// Turns a checked radial-atom deck into its job.

import type { RadialAtomJob } from "../../solvers/job.js";
import { isAllElectron, loadPseudopotential, PSEUDOPOTENTIALS_KEY } from "./pseudopotentials.js";
import type { Checked } from "./schema.js";
import { byElement } from "./structure.js";

export async function readRadialAtom(
  deck: Checked<"radial-atom">,
  title: string,
  folder: string,
): Promise<RadialAtomJob> {
  const symbol = deck.structure.element;
  const name = byElement(PSEUDOPOTENTIALS_KEY, deck.electrons.pseudopotentials, [symbol]).get(symbol);
  const allElectron = name === undefined || isAllElectron(name);
  return {
    method: "radial-atom",
    title: deck.title ?? title,
    symbol,
    functional: deck.electrons.xc,
    pseudopotential: allElectron ? undefined : await loadPseudopotential(symbol, name, folder),
  };
}
