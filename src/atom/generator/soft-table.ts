// The parameters of the built-in soft potentials, which scripts/soft-table/search.js settled.

import { readFileSync } from "node:fs";
import { packageFile } from "../../files.js";
import type { GeneratorParameters } from "./parameters.js";

/** The table's name and version. Once that is released, neither its parameters nor what is made of them may change. */
export const SOFT_TABLE = "soft-1";

/** What a deck may call it. */
export const SOFT_NAMES = ["soft", SOFT_TABLE] as const;

/** For messages. */
export const SOFT_ELEMENTS = "H to La and Hf to Bi";

let table: Partial<Record<string, GeneratorParameters>> | undefined;

export function softParameters(symbol: string): GeneratorParameters | undefined {
  table ??= JSON.parse(readFileSync(packageFile(`data/${SOFT_TABLE}.json`), "utf8")) as NonNullable<typeof table>;
  return table[symbol];
}
