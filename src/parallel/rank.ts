// What code that runs on every rank is given, and the pool of ranks that runs it.

import type { Reporter } from "../progress.js";
import type { Communicator } from "./communicator.js";

/** Named vectors that outlive the process. Every rank sees the same restored ones, and only rank 0's are saved. */
export interface Checkpoints {
  readonly restored: Readonly<Record<string, Float64Array>>;
  /** `values` is called only when a save is due, and must not communicate. */
  save(name: string, values: () => Float64Array): void;
  /** Adds a frame to the trajectory that can be watched while the run goes on. The first starts it anew. */
  stream?(frame: () => string, isFirst: boolean): void;
}

export const NO_CHECKPOINTS: Checkpoints = { restored: {}, save: () => undefined };

/** One rank's view of the run. Only rank 0's reports are heard. */
export interface Rank {
  readonly communicator: Communicator;
  readonly report: Reporter;
  readonly checkpoints: Checkpoints;
}

/** Code that every rank runs on its own copy of a plain input. Workers find it by name. */
export interface Program<Input, Output> {
  readonly name: string;
  run(input: Input, rank: Rank): Output;
}

export interface RankPool {
  /** How many ranks it can give. */
  readonly size: number;
  /** Under MPI. Ranks are spread evenly over the processes, and each process may use `memory` bytes. */
  readonly cluster?: { readonly machines: number; readonly processes: number; readonly memory: number };
  /** Readies memory for a job whose ranks will need about this much together. */
  reserve?(bytes: number): void;
  /** Runs the program on at most `size` ranks, and gives rank 0's output. */
  run<Input, Output>(size: number, program: Program<Input, Output>, input: Input, report: Reporter): Promise<Output>;
  close(): Promise<void>;
}
