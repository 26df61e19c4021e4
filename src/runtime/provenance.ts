// What it takes to repeat a run: its input, the files that this names, the options and the versions.

import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, resolve } from "node:path";
import { decodeText } from "../formats/text.js";
import type { Study } from "../report/curves.js";
import type { Entry } from "../report/presentation.js";
import type { Provenance } from "../report/html.js";
import type { Result } from "../report/result.js";

/** What a run was given. */
export interface Source {
  /** The path of a deck, or the deck itself. */
  readonly deck: string | object;
  readonly options: object;
}

/** The options that bear on the numbers, or on how long they take. */
const REPEATED_OPTIONS = ["accuracy", "threads", "backend"];
/** A clock and a file system may disagree by this many milliseconds. */
const CLOCK_SLACK = 50;

const shellWord = (word: string): string => (/^[\w./:=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function invocation({ deck, options }: Source, study?: Study): string {
  const given = Object.entries(options).filter(([name, value]) => REPEATED_OPTIONS.includes(name) && value);
  if (typeof deck !== "string") return `run(deck, ${JSON.stringify(Object.fromEntries(given))})`;
  const verb = study ? ["converge", deck, "--target", `${study.target.toExponential()} Ha`] : ["run", deck];
  return ["femdft", ...verb, ...given.flatMap(([name, value]) => [`--${name}`, String(value)])]
    .map(shellWord)
    .join(" ");
}

/** A file may have been moved since the run read it, and that must not cost the result. */
function readAgain(path: string): { bytes: Buffer; modified: number } | undefined {
  try {
    const status = statSync(path);
    return status.isFile() ? { bytes: readFileSync(path), modified: status.mtimeMs } : undefined;
  } catch {
    return undefined;
  }
}

/** For each file that the input names, the places where it may be, in the order that the readers try them. */
function namedFiles(input: string, folder: string, { settings }: Result): string[][] {
  const uncommented = input.replace(/^[ \t]*[#!].*/gm, "");
  const values = (key: string): string[] =>
    [...uncommented.matchAll(new RegExp(`\\b${key}"?\\s*[=:]\\s*(["'])(.*?)\\1`, "gi"))].map((match) => match[2]);
  const given = values("pseudo_dir").map((path) => path.replaceAll("\\", "/").replace(/^~(?=\/|$)/, homedir()));
  const usual = [process.env.ESPRESSO_PSEUDO || [], resolve(homedir(), "espresso", "pseudo"), folder].flat();
  const libraries = /^[ \t]*ATOMIC_SPECIES/im.test(input)
    ? [...given.flatMap((path) => [resolve(folder, path), path]), ...usual]
    : [];
  const pseudopotentials = Object.entries(settings?.pseudopotentials ?? {}).map(([symbol, name]) => [
    ...values(symbol).flatMap((path) => (basename(path) === name ? [resolve(folder, path)] : [])),
    ...values("pseudopotential-folder").map((library) => resolve(folder, library, name)),
    ...libraries.map((library) => resolve(library, name)),
  ]);
  return [...values("file").map((path) => [resolve(folder, path)]), ...pseudopotentials];
}

function inputText(deck: Source["deck"]): string {
  if (typeof deck !== "string") return JSON.stringify(deck, undefined, 2);
  try {
    return decodeText(readFileSync(deck), deck);
  } catch {
    return "The input could no longer be read when the run ended.";
  }
}

function checksums(candidates: readonly string[][], began: number): Entry[] {
  return candidates.flatMap((paths): Entry[] => {
    for (const path of paths) {
      const file = readAgain(path);
      if (!file) continue;
      const caution = file.modified > began + CLOCK_SLACK ? " (changed after the run began)" : "";
      return [[basename(path), `SHA-256 ${createHash("sha256").update(file.bytes).digest("hex")}${caution}`]];
    }
    return [];
  });
}

export function provenanceOf(result: Result, source?: Source, study?: Study): Provenance {
  const { run, settings } = result;
  const pseudopotentials = Object.entries(settings?.pseudopotentials ?? {}).map((pair) => pair.join(": "));
  const runtime = `Node.js ${process.versions.node} on ${process.platform} ${process.arch}`;
  const entries: Entry[] = [
    ["Command", source && invocation(source, study)],
    ["Versions", run ? `femdft ${run.version}, ${runtime}, ${run.backend}` : runtime],
    ["Finished", `${new Date().toISOString().slice(0, 16).replace("T", " ")} UTC`],
    ["Pseudopotentials", pseudopotentials.length > 0 && pseudopotentials.join(", ")],
  ];
  if (!source) return { entries };
  const { deck } = source;
  const input = inputText(deck);
  const files =
    typeof deck === "string" ? [[deck], ...namedFiles(input, dirname(deck), result)] : namedFiles(input, ".", result);
  return { entries: [...entries, ...checksums(files, Date.now() - 1000 * (run?.seconds ?? 0))], input };
}
