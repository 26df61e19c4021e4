// The deck for a structure file that is run alone: its energy and its bands.

import { parseStructure } from "../../formats/structure-files/read.js";
import { failingAt } from "../../formats/structure-files/source.js";
import type { Translation } from "../../formats/translation.js";
import { checkStructure } from "../../structure/checks.js";
import { likelyMoments } from "../../structure/magnetism.js";
import { primitiveCellCount } from "../../structure/primitive.js";
import { periodicCount, protonCount, type Structure } from "../../structure/structure.js";

/** Whether and why spin is wanted, where the file says nothing of it. A crystal's other atoms start with no moment. */
function chosenSpin(structure: Structure): { notice: string; moments?: Record<string, number> } | undefined {
  const { charge = 0, magnetization, moments: stated } = structure.electrons ?? {};
  if (stated || magnetization !== undefined) return undefined;
  const [moments, isMolecule] = [likelyMoments(structure.symbols), periodicCount(structure) === 0];
  const [magnetic] = Object.keys(moments);
  const isRadical = isMolecule && (protonCount(structure) - charge) % 2 === 1;
  if (!magnetic && !isRadical) return undefined;
  const reason = magnetic ? `${magnetic} is often magnetic` : "the molecule has an odd number of electrons";
  const start = isMolecule ? "" : " The moments start parallel, and another order may be lower.";
  return {
    notice: `Spin is turned on, as ${reason}.${start} To choose, write a deck with "femdft convert".`,
    moments: isMolecule ? undefined : moments,
  };
}

export async function translateStructure(text: string, file: string, absolutePath: string): Promise<Translation> {
  // The reader's own notices come when the deck reads the file.
  const structure = await parseStructure(text, file, []);
  failingAt({ file }, () => checkStructure(structure));
  const { charge, magnetization, moments } = structure.electrons ?? {};
  const spin = chosenSpin(structure);
  // A net charge or spin belongs to the whole cell.
  const copies = charge || magnetization ? 1 : primitiveCellCount(structure);
  const notices = [
    spin?.notice,
    copies > 1 &&
      `The cell holds ${copies} primitive cells, and the results are for one of them. For the whole cell, write a deck with "femdft convert" and remove its primitive = true.`,
  ];
  const electrons = {
    charge: charge || undefined,
    spin: spin ? true : undefined,
    magnetization: moments ? magnetization : magnetization || undefined,
    moments: moments ?? spin?.moments,
  };
  return {
    deck: {
      structure: { file: absolutePath, primitive: copies > 1 || undefined },
      electrons: Object.values(electrons).some((value) => value !== undefined) ? electrons : undefined,
      bands: {},
    },
    notices: notices.filter((notice) => typeof notice === "string"),
  };
}
