// Turns a checked radial-atom deck into its job.

import type { RadialAtomJob } from "../../solvers/job.js";
import { refuse } from "./fault.js";
import { loadLocalPotential, readKinetic } from "./orbital-free.js";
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
  const kinetic = deck.kinetic && readKinetic(deck.kinetic);
  if (kinetic?.functional === "wang-teter") {
    refuse("kinetic.functional", '= "wang-teter" is built for crystals, and has no radial form here. Use "tfw".');
  }
  const load = kinetic ? loadLocalPotential : loadPseudopotential;
  return {
    method: "radial-atom",
    title: deck.title ?? title,
    symbol,
    functional: deck.electrons.xc,
    pseudopotential: allElectron ? undefined : await load(symbol, name, folder),
    lambda: kinetic?.lambda,
  };
}
