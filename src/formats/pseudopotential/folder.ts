// Finds an element's file in a folder of pseudopotentials, such as SSSP's or PseudoDojo's.

import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { findSymbol } from "../../structure/elements.js";
import { causeOf } from "../system-error.js";
import { quote } from "../wording.js";

const EXTENSION = /\.(upf|psp8|gth)$/i;
/** The header of a UPF file follows its free text, which is far shorter than this. */
const HEAD_BYTES = 1 << 16;
/** A message lists this many names at most. */
const MOST_LISTED = 100;

/** The element that a UPF header names, in any of its layouts. */
export function statedElement(text: string): string | undefined {
  const [, ...found] = /\belement\s*=\s*["'] *([a-z]+)|<element>\s*([a-z]+)|^ *(\w\w?) +Element\b/im.exec(text) ?? [];
  return findSymbol(found.find(Boolean) ?? "");
}

/** A file that cannot be read is known by its name, so that it is refused when it is needed and not before. */
function headOf(path: string): string {
  const bytes = Buffer.alloc(HEAD_BYTES);
  try {
    const file = openSync(path, "r");
    try {
      return bytes.toString("latin1", 0, readSync(file, bytes)).replaceAll("\0", "");
    } finally {
      closeSync(file);
    }
  } catch {
    return "";
  }
}

/** Names mislead: CO.upf may be cobalt or a carbon for CO. So the header decides, where there is one. */
const elementOf = (folder: string, name: string): string | undefined =>
  statedElement(headOf(join(folder, name))) ?? findSymbol(/^[a-z]+/i.exec(name)?.[0] ?? "");

function namesIn(folder: string): { files: string[]; folders: string[] } {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith("."));
    const names = (keep: (entry: (typeof entries)[number]) => boolean): string[] =>
      entries
        .filter(keep)
        .map(({ name }) => name)
        .sort();
    return {
      files: names((entry) => (entry.isFile() || entry.isSymbolicLink()) && EXTENSION.test(entry.name)),
      folders: names((entry) => entry.isDirectory()),
    };
  } catch (error) {
    throw new InputError(`The folder ${folder} cannot be read: ${causeOf(error)}. Correct its name.`);
  }
}

const listed = (names: readonly string[]): string =>
  names.slice(0, MOST_LISTED).join(", ") +
  (names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "");

/** Gives the path of an element's one file there. */
export function folderIndex(folder: string): (symbol: string) => string {
  const { files, folders } = namesIn(folder);
  const elements = files.map((name) => elementOf(folder, name));
  return (symbol) => {
    const own = files.filter((_, i) => elements[i] === symbol);
    if (own.length === 1) return join(folder, own[0]);
    const fix = `under electrons.pseudopotentials, as { ${symbol} = "path/to/file" }.`;
    if (own.length > 1)
      throw new InputError(
        `${folder} has ${own.length} files for ${symbol}: ${listed(own.map(quote))}. Name one ${fix}`,
      );
    const others = [...new Set(elements.flatMap((element) => element ?? []))].sort();
    if (others.length > 0)
      throw new InputError(
        `${folder} has no file for ${symbol}, only for ${listed(others)}. Add one, or name one ${fix}`,
      );
    const inside = folders.length > 0 ? ` It has the folders ${listed(folders.map(quote))}.` : "";
    throw new InputError(`${folder} has no UPF, psp8 or gth file.${inside} Name the folder that holds the files.`);
  };
}
