// Refuses a job that would not fit the machine, before anything large is allocated.

import { totalmem } from "node:os";
import { InputError } from "../errors.js";

/** The machine's memory, or its container's share, in bytes. */
export const memoryLimit = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

const gigabytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toPrecision(3)).toLocaleString("en")} GB`;

export function requireMemory(bytes: number, job: string, advice: string): void {
  if (bytes <= memoryLimit()) return;
  throw new InputError(
    `${job} would need about ${gigabytes(bytes)} of memory; there is ${gigabytes(memoryLimit())}. ${advice}`,
  );
}
