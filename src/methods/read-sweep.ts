// From a deck with [sweep] to the job of each point.

import { faultOf } from "../deck/check.js";
import { DeckFault } from "../deck/fault.js";
import { faultAtPoint, sweptValues, withValue } from "../deck/sweep.js";
import { sweep as schema } from "../deck/tables.js";
import { table } from "../deck/values.js";
import type { Job } from "./registry.js";

export interface Sweep {
  readonly key: string;
  readonly values: readonly unknown[];
  readonly jobs: readonly Job[];
  /** The name of the quantity to plot. */
  readonly plot?: string;
  /** Whether each point starts from the ground state of the one before. */
  readonly reuse: boolean;
  /** What a restart must share with the run that it goes on from, beside the jobs' models. */
  readonly asked: string;
}

/** These keys say how a solve starts or goes, which another point's ground state would override. */
const STARTING_KEYS = /^(solver|electrons\.(moments|spin))(\.|$)/;

/** A finished point stands whatever these are changed to. */
const withoutIncidentals = (key: string, value: unknown): unknown =>
  ["title", "solver", "max-steps"].includes(key) ? undefined : value;

export async function readSweep(
  { sweep, ...deck }: Record<string, unknown>,
  jobOf: (deck: unknown) => Promise<Job>,
): Promise<Sweep> {
  const alone = table({ sweep: schema });
  const checked = alone.safeParse({ sweep });
  if (!checked.success) throw faultOf(checked.error, "sweep", { sweep: alone });
  const { key, plot, reuse = !STARTING_KEYS.test(key) } = checked.data.sweep;
  const values = sweptValues(checked.data.sweep);
  const jobs: Job[] = [];
  for (const value of values) {
    const point = withValue(deck, key, value);
    try {
      jobs.push(await jobOf(point));
    } catch (error) {
      throw error instanceof DeckFault ? faultAtPoint(error, key, value) : error;
    }
  }
  return { key, values, jobs, plot, reuse, asked: JSON.stringify([key, values, deck], withoutIncidentals) };
}
