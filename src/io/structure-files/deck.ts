// The deck for a structure file that is run alone: its energy and its bands.

import { sum } from "../../linalg/vectors.js";
import { checkStructure } from "../../structure/checks.js";
import { atomicNumber } from "../../structure/elements.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { pureTranslations } from "../../structure/symmetry.js";
import type { Translation } from "../deck/foreign.js";
import { LIMITS } from "../limits.js";
import { parseStructure } from "./read.js";
import { failingAt } from "./source.js";

/** The elements whose crystals and compounds are most often magnetic. */
const MAGNETIC = ["Cr", "Mn", "Fe", "Co", "Ni", "Eu", "Gd"];

function reasonForSpin(structure: Structure): string | undefined {
  const magnetic = MAGNETIC.find((symbol) => structure.symbols.includes(symbol));
  if (magnetic) return `${magnetic} is often magnetic`;
  const isRadical = periodicCount(structure) === 0 && sum(structure.symbols.map(atomicNumber)) % 2 === 1;
  return isRadical ? "the molecule has an odd number of electrons" : undefined;
}

export async function translateStructure(text: string, file: string, absolutePath: string): Promise<Translation> {
  // The reader's own notices come when the deck reads the file.
  const structure = await parseStructure(text, file, []);
  failingAt({ file }, () => checkStructure(structure));
  const { symbols } = structure;
  const reason = reasonForSpin(structure);
  const copies =
    symbols.length > LIMITS.primitiveAtoms ? 1 : pureTranslations(structure, symbols.map(atomicNumber)).length;
  const notices = [
    reason && `Spin is turned on, as ${reason}. To choose, write a deck with "femdft convert".`,
    copies > 1 &&
      `The cell holds ${copies} primitive cells, and the results are for one of them. For the whole cell, write a deck with "femdft convert" and remove its primitive = true.`,
  ];
  return {
    deck: {
      structure: { file: absolutePath, primitive: copies > 1 || undefined },
      electrons: reason ? { spin: true } : undefined,
      bands: {},
    },
    notices: notices.filter((notice) => typeof notice === "string"),
  };
}
