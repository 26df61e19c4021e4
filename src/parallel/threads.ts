// The communicator on threads that share memory.

import type { Communicator } from "./communicator.js";

/** How many numbers each rank passes at a time. */
const SLOT = 1 << 17;
const [ARRIVED, GENERATION, ABORTED] = [0, 1, 2];
/** Most waits are shorter than the time it takes to put a thread to sleep and wake it. */
const SPINS = 20_000;

/** What the threads of one job share. It can be posted to a worker. */
export interface SharedState {
  readonly size: number;
  readonly flags: Int32Array;
  readonly slots: Float64Array;
}

/** Thrown on the ranks that were waiting for one that failed. */
export class Aborted extends Error {}

export function sharedState(size: number): SharedState {
  const [flags, slots] = [new SharedArrayBuffer(12), new SharedArrayBuffer(8 * SLOT * size)];
  return { size, flags: new Int32Array(flags), slots: new Float64Array(slots) };
}

/** Releases the other ranks from their barriers, so that one failure ends them all. */
export function abort({ flags }: SharedState): void {
  Atomics.store(flags, ABORTED, 1);
  Atomics.add(flags, GENERATION, 1);
  Atomics.notify(flags, GENERATION);
}

function barrier({ size, flags }: SharedState): void {
  const generation = Atomics.load(flags, GENERATION);
  if (Atomics.load(flags, ABORTED)) throw new Aborted();
  if (Atomics.add(flags, ARRIVED, 1) === size - 1) {
    Atomics.store(flags, ARRIVED, 0);
    Atomics.add(flags, GENERATION, 1);
    Atomics.notify(flags, GENERATION);
  }
  for (let spin = 0; Atomics.load(flags, GENERATION) === generation; spin++) {
    if (spin > SPINS) Atomics.wait(flags, GENERATION, generation);
  }
  if (Atomics.load(flags, ABORTED)) throw new Aborted();
}

export function threadCommunicator(shared: SharedState, rank: number): Communicator {
  const { size, slots } = shared;
  return {
    rank,
    size,
    sum(values) {
      for (let start = 0; size > 1 && start < values.length; start += SLOT) {
        const part = values.subarray(start, start + SLOT);
        slots.set(part, rank * SLOT);
        barrier(shared);
        part.set(slots.subarray(0, part.length));
        for (let other = 1; other < size; other++) {
          for (let i = 0; i < part.length; i++) part[i] += slots[other * SLOT + i];
        }
        barrier(shared);
      }
    },
    exchange(outgoing, incoming) {
      incoming[rank].set(outgoing[rank]);
      // A rank's slot holds how much it has left to send, and then a share for each of the others.
      const share = Math.floor((SLOT - 1) / Math.max(size - 1, 1));
      const place = (from: number, to: number): number => from * SLOT + 1 + share * (to > from ? to - 1 : to);
      const longest = Math.max(0, ...outgoing.map((part, other) => (other === rank ? 0 : part.length)));
      for (let start = 0, more = size > 1; more; start += share) {
        slots[rank * SLOT] = longest - start;
        outgoing.forEach(
          (part, other) => other !== rank && slots.set(part.subarray(start, start + share), place(rank, other)),
        );
        barrier(shared);
        incoming.forEach((part, other) => {
          const length = Math.min(part.length - start, share);
          if (other !== rank && length > 0)
            part.set(slots.subarray(place(other, rank), place(other, rank) + length), start);
        });
        more = incoming.some((_, other) => slots[other * SLOT] > share);
        barrier(shared);
      }
    },
  };
}
