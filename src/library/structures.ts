// Structures for the library, from the deck's own reader.

import { faultOf } from "../deck/check.js";
import { DeckFault, locate } from "../deck/fault.js";
import { readStructure as readTable } from "../deck/structure.js";
import { structure as structureTable } from "../deck/tables.js";
import { table } from "../deck/values.js";
import type { Deck } from "../methods/registry.js";
import type { Structure } from "../structure/structure.js";

export interface StructureOptions {
  /** Told whatever had to be chosen or guessed. By default that is a warning of the process. */
  readonly onWarning?: (text: string) => void;
}

type StructureTable = Extract<Deck, { readonly method?: "kohn-sham" }>["structure"];

const schema = table({ structure: structureTable });

/** From the keys of a deck's [structure] table, whose lengths are in angstrom by default. The structure's are in bohr. */
export async function buildStructure(
  keys: StructureTable,
  { onWarning = (text) => process.emitWarning(text, "femdft") }: StructureOptions = {},
): Promise<Structure> {
  const [given, notices] = [{ structure: keys }, [] as string[]];
  try {
    const checked = schema.safeParse(given);
    if (!checked.success) throw faultOf(checked.error, "structure", { structure: schema });
    const structure = await readTable(checked.data.structure, "", notices);
    for (const text of notices) onWarning(text);
    return structure;
  } catch (error) {
    throw error instanceof DeckFault ? locate(error, "buildStructure") : error;
  }
}

/** A CIF, POSCAR or XYZ file. */
export const readStructure = (file: string, options?: StructureOptions): Promise<Structure> =>
  buildStructure({ file }, options);
