// The communicator on threads that share memory. Each thread has one slot that it writes and the others read, and
// threads signal to each other in pairs, so that any group of them can communicate with no further set-up.

import { addScaled, copyInto } from "../linalg/vectors.js";
import { ranksOfColour, type Communicator } from "./communicator.js";

/** How many numbers each thread passes at a time. */
const SLOT = 1 << 17;
/** Up to this length, a second round of waiting would cost more than every thread adding everything. */
const SHORT_SUM = 2048;
/** Most waits are shorter than the time it takes to put a thread to sleep and wake it. */
const SPINS = 20_000;
const NAP_MILLISECONDS = 50;

/** What the threads of one job share. It can be posted to a worker. */
export interface SharedState {
  readonly size: number;
  /** How many signals each thread has sent to each; and last, whether the job is aborted. */
  readonly flags: Int32Array;
  /** The length of the whole vector that is passing through each slot. */
  readonly lengths: Float64Array;
  readonly slots: Float64Array;
}

/** Thrown on the ranks that were waiting for one that failed. */
export class Aborted extends Error {}

export const sharedState = (size: number): SharedState => ({
  size,
  flags: new Int32Array(new SharedArrayBuffer(4 * (size * size + 1))),
  lengths: new Float64Array(new SharedArrayBuffer(8 * size)),
  slots: new Float64Array(new SharedArrayBuffer(size > 1 ? 8 * SLOT * size : 0)),
});

/** Releases the other threads from their waits, so that one failure ends them all. */
export function abort({ size, flags }: SharedState): void {
  Atomics.store(flags, size * size, 1);
  for (let pair = 0; pair < size * size; pair++) Atomics.notify(flags, pair);
}

export function throwIfAborted({ size, flags }: SharedState): void {
  if (Atomics.load(flags, size * size)) throw new Aborted();
}

/** One thread's end of the shared state. `attend` is called on each operation, and now and then during a wait. */
export class Thread {
  private readonly heard: Int32Array;

  constructor(
    private readonly shared: SharedState,
    private readonly index: number,
    private readonly attend: () => void = () => undefined,
  ) {
    this.heard = new Int32Array(shared.size);
  }

  /** The communicator of some threads, this one among them. */
  group(members: readonly number[]): Communicator {
    const rank = members.indexOf(this.index);
    const communicator: Communicator = {
      rank,
      size: members.length,
      sum: (values) => {
        this.attend();
        if (members.length === 1) return;
        if (values.length <= SHORT_SUM) return this.sumWhole(members, rank, values);
        for (let start = 0; start < values.length; start += SLOT) {
          this.sumByShares(members, rank, values.subarray(start, start + SLOT));
        }
      },
      exchange: (outgoing, incoming) => {
        this.attend();
        incoming[rank].set(outgoing[rank]);
        for (let shift = 1, size = members.length; shift < size; shift++) {
          const [to, from] = [(rank + shift) % size, (rank + size - shift) % size];
          this.sendAndReceive(members[to], outgoing[to], members[from], incoming[from]);
        }
      },
      split: (colour) => this.group(ranksOfColour(communicator, colour).map((other) => members[other])),
    };
    return communicator;
  }

  private slot(thread: number, start: number, end: number): Float64Array {
    return this.shared.slots.subarray(thread * SLOT + start, thread * SLOT + end);
  }

  private signal(to: number): void {
    const { flags, size } = this.shared;
    Atomics.add(flags, this.index * size + to, 1);
    Atomics.notify(flags, this.index * size + to);
  }

  private waitFor(from: number): void {
    const { flags, size } = this.shared;
    const [pair, count] = [from * size + this.index, this.heard[from]++];
    for (let spin = 0; Atomics.load(flags, pair) === count; spin++) {
      if (spin < SPINS) continue;
      throwIfAborted(this.shared);
      this.attend();
      Atomics.wait(flags, pair, count, NAP_MILLISECONDS);
    }
  }

  /** The dissemination barrier of Hensgen, Finkel and Manber (1988). */
  private barrier(members: readonly number[], rank: number): void {
    for (let shift = 1, size = members.length; shift < size; shift *= 2) {
      this.signal(members[(rank + shift) % size]);
      this.waitFor(members[(rank + size - shift) % size]);
    }
  }

  private sumWhole(members: readonly number[], rank: number, values: Float64Array): void {
    this.slot(this.index, 0, values.length).set(values);
    this.barrier(members, rank);
    values.fill(0);
    for (const thread of members) addScaled(values, 1, this.slot(thread, 0, values.length));
    this.barrier(members, rank);
  }

  /** Each thread adds up its own share, and then copies the others'. */
  private sumByShares(members: readonly number[], rank: number, values: Float64Array): void {
    const edge = (member: number): number => Math.floor((member * values.length) / members.length);
    const [start, end] = [edge(rank), edge(rank + 1)];
    const [own, share] = [this.slot(this.index, 0, values.length), values.subarray(start, end)];
    copyInto(own, values.subarray(0, start));
    copyInto(own.subarray(end), values.subarray(end));
    this.barrier(members, rank);
    for (const thread of members) if (thread !== this.index) addScaled(share, 1, this.slot(thread, start, end));
    copyInto(own.subarray(start), share);
    this.barrier(members, rank);
    members.forEach((thread, other) => {
      if (other !== rank) copyInto(values.subarray(edge(other)), this.slot(thread, edge(other), edge(other + 1)));
    });
    this.barrier(members, rank);
  }

  /** Threads with nothing for each other never meet, so that a halo costs only its neighbours. */
  private sendAndReceive(to: number, outgoing: Float64Array, from: number, incoming: Float64Array): void {
    const { lengths } = this.shared;
    for (let start = 0; start < Math.max(outgoing.length, incoming.length); start += SLOT) {
      if (start < outgoing.length) {
        lengths[this.index] = outgoing.length;
        copyInto(this.slot(this.index, 0, SLOT), outgoing.subarray(start, start + SLOT));
        this.signal(to);
      }
      if (start < incoming.length) {
        this.waitFor(from);
        if (lengths[from] !== incoming.length) {
          throw new Error(`An exchange sent ${lengths[from]} numbers to a place for ${incoming.length}.`);
        }
        copyInto(incoming.subarray(start), this.slot(from, 0, Math.min(SLOT, incoming.length - start)));
        this.signal(from);
      }
      if (start < outgoing.length) this.waitFor(to);
    }
  }
}

export const threadCommunicator = (shared: SharedState, rank: number, attend?: () => void): Communicator =>
  new Thread(shared, rank, attend).group(Array.from({ length: shared.size }, (_, thread) => thread));
