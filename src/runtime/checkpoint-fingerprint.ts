// What a checkpoint must share with a job to be of use to it.

import { createHash, type Hash } from "node:crypto";
import { SOFT_TABLE } from "../atom/generator/soft-table.js";
import type { Job } from "../methods/registry.js";
import type { Checkpoint } from "./checkpoint-file.js";

/** Keys, at any depth, that change how the answer is reached or shown, but not the answer. */
const INCIDENTAL = new Set([
  ...["title", "notes", "warnings", "bands", "properties", "defaultPotentials"],
  ...["solver", "mixer", "damping", "maxSteps", "forceTolerance"],
]);

/** A soft potential that is made again, on another processor, may differ in its last digits. */
const identity = (value: object): object =>
  "symbol" in value && "name" in value && value.name === SOFT_TABLE
    ? { symbol: value.symbol, table: SOFT_TABLE }
    : value;

const essentials = (value: object): [string, unknown][] =>
  Object.entries(identity(value))
    .filter(([key, entry]) => entry !== undefined && !INCIDENTAL.has(key))
    // A pseudopotential counts by its numbers, not by the name of its file.
    .filter(([key]) => !(key === "name" && "symbol" in value))
    .sort(([a], [b]) => (a < b ? -1 : 1));

function absorb(hash: Hash, value: unknown): Hash {
  if (ArrayBuffer.isView(value)) return hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (typeof value !== "object" || value === null) return hash.update(`${JSON.stringify(value)},`);
  if (Array.isArray(value) && value.every((entry) => typeof entry === "number")) return hash.update(`[${value}]`);
  hash.update("{");
  for (const [key, entry] of essentials(value instanceof Map ? [...value] : value)) absorb(hash.update(key), entry);
  return hash.update("}");
}

/** One digest for each part of the job and of its model, so that a message can say which parts differ. */
export function fingerprintOf(job: Job): Checkpoint["fingerprint"] {
  const parts = essentials(job).flatMap(([key, value]) =>
    key === "model" && typeof value === "object" && value ? essentials(value) : [[key, value] as const],
  );
  const digest = (value: unknown): string => absorb(createHash("sha256"), value).digest("hex").slice(0, 16);
  return Object.fromEntries(parts.map(([key, value]) => [key, digest(value)]));
}

export function differences(a: Checkpoint["fingerprint"], b: Checkpoint["fingerprint"]): string[] {
  return a.method === b.method ? Object.keys({ ...a, ...b }).filter((key) => a[key] !== b[key]) : ["method"];
}
