// Generated files, kept between runs. The cache only saves time: a file that is missing, damaged or cannot be written
// is made again. A file appears whole, by renaming, so runs at the same time need no lock.

import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { LIMITS } from "../limits.js";

function cacheFolder(): string {
  const { FEMDFT_CACHE, XDG_CACHE_HOME } = process.env;
  return FEMDFT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "femdft");
}

/** The last line of a file. It vouches for the text and for what that was made from. */
const sealOf = (recipe: string, text: string): string =>
  `<!-- SHA-256 ${createHash("sha256").update(recipe).update(text).digest("hex")} -->\n`;

function readSealed(name: string, recipe: string): string | undefined {
  try {
    const path = join(cacheFolder(), name);
    const status = statSync(path);
    if (!status.isFile() || status.size > LIMITS.pseudopotentialBytes) return undefined;
    const sealed = readFileSync(path, "utf8");
    const text = sealed.slice(0, -sealOf("", "").length);
    return sealed === text + sealOf(recipe, text) ? text : undefined;
  } catch {
    return undefined;
  }
}

function writeSealed(name: string, recipe: string, text: string): void {
  try {
    const path = join(cacheFolder(), name);
    const temporary = `${path}.${randomUUID()}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(temporary, text + sealOf(recipe, text));
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch {
    // A read-only or full disk costs the next run a fraction of a second.
  }
}

/** The text of the file `name`, if it was made from `recipe`; or else a new one. */
export async function cachedText(name: string, recipe: string, make: () => Promise<string>): Promise<string> {
  const kept = readSealed(name, recipe);
  if (kept !== undefined) return kept;
  const text = await make();
  writeSealed(name, recipe, text);
  return text;
}
