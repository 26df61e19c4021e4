// One thread's messages to other processes. Every operation is started and then polled, never blocked on, so that a
// waiting thread still learns of a failure or a signal, and gives up its core during a long wait.

import { hurryLauncher } from "./launcher.js";
import type { Handle, MpiLibrary } from "./mpi-library.js";

/** An operation under way. It holds on to its buffer, which MPI may use until it ends. */
export interface Request {
  readonly handle: BigUint64Array;
  readonly buffer: ArrayBufferView;
}

/** MPI counts in 32 bits. */
const LARGEST_PIECE = 1 << 26;
const [POLLS_BEFORE_NAPS, POLLS_BETWEEN_NAPS] = [2000, 100];
/** A launcher needs a moment to pass on what was printed, before an abort cuts it off. */
const FLUSH_MILLISECONDS = 200;
const SLEEPER = new Int32Array(new SharedArrayBuffer(4));

export const nap = (milliseconds: number): void => void Atomics.wait(SLEEPER, 0, 0, milliseconds);

function pieces<T extends Float64Array | Uint8Array>(values: T): T[] {
  const piece = (i: number): T => values.subarray(i * LARGEST_PIECE, (i + 1) * LARGEST_PIECE) as T;
  return Array.from({ length: Math.ceil(values.length / LARGEST_PIECE) }, (_, i) => piece(i));
}

export class Mpi {
  /** What this thread has handed to MPI for solvers: one message for each sum and each non-empty part of an exchange. */
  readonly traffic = { messages: 0, bytes: 0 };
  private readonly unfinished = new Set<Request>();
  private readonly flag = new Int32Array(1);
  private readonly status = new Float64Array(8);

  constructor(readonly library: MpiLibrary) {}

  private start(
    name: "Iallreduce" | "Ibcast" | "Isend" | "Irecv",
    buffer: ArrayBufferView,
    values: unknown[],
  ): Request {
    const request = { handle: new BigUint64Array(1), buffer };
    this.library.call(name, ...values, request.handle);
    this.unfinished.add(request);
    return request;
  }

  sum(values: Float64Array, group = this.library.world): Request[] {
    const { inPlace, double, sum } = this.library;
    return pieces(values).map((part) =>
      this.start("Iallreduce", part, [inPlace, part, part.length, double, sum, group]),
    );
  }

  /** From process 0 to all. */
  broadcast(values: Float64Array | Uint8Array): Request[] {
    const { byte, world } = this.library;
    return pieces(values).map((part) => this.start("Ibcast", part, [part, part.byteLength, byte, 0, world]));
  }

  pass(name: "Isend" | "Irecv", values: Float64Array | Uint8Array, process: number, tag: number): Request[] {
    const { byte, world } = this.library;
    return pieces(values).map((part) => this.start(name, part, [part, part.byteLength, byte, process, tag, world]));
  }

  hasMessage(tag: number): boolean {
    this.library.call("Iprobe", this.library.anySource, tag, this.library.world, this.flag, this.status);
    return this.flag[0] !== 0;
  }

  hasEnded(request: Request): boolean {
    this.library.call("Test", request.handle, this.flag, this.status);
    if (this.flag[0] !== 0) this.unfinished.delete(request);
    return this.flag[0] !== 0;
  }

  /** `attend` is called between polls, and may throw to give up. */
  wait(requests: readonly Request[], attend: () => void, napMilliseconds = 0.1): void {
    let polls = 0;
    for (const request of requests) {
      while (!this.hasEnded(request)) {
        if (++polls < POLLS_BEFORE_NAPS || polls % POLLS_BETWEEN_NAPS !== 0) continue;
        attend();
        nap(napMilliseconds);
      }
    }
  }

  /** Ends every process of the job. `isSevered` says that some cannot be reached. */
  abort(status: number, isSevered = false): void {
    nap(FLUSH_MILLISECONDS);
    if (isSevered) hurryLauncher(() => nap(20));
    this.library.call("Abort", this.library.world, status);
  }

  /** An MPI communicator of some processes. It blocks until one thread of each has called it with the same tag. */
  groupOf(processes: readonly number[], tag: number): Handle {
    const { create, world } = this.library;
    const group = create("Group_incl", create("Comm_group", world), processes.length, Int32Array.from(processes));
    return create("Comm_create_group", world, group, tag);
  }
}
