// The processes of an MPI job. Process 0 leads: it alone reads the input and decides, and hands the others their work.

import { availableParallelism, cpus, hostname } from "node:os";
import { deserialize, serialize } from "node:v8";
import type { Launch } from "./launcher.js";
import { findMpiLibrary, noLibraryError, THREAD_MULTIPLE } from "./mpi-library.js";
import { Mpi } from "./mpi.js";
import { claimLoss, endRollCall, type RollCall } from "./roll-call.js";

/** An error as it crosses from one thread or process to another. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

const FAILURE_TAG = 0;
const FAILURE_BYTES = 1 << 16;
const IDLE_NAP_MILLISECONDS = 2;
/** Linux's limit. */
const NAME_BYTES = 64;

export class Cluster {
  readonly mpi: Mpi;
  readonly process: number;
  readonly processes: number;
  /** In each process. */
  readonly threads: number;
  readonly isThreadSafe: boolean;
  /** The name of each process's machine, and how many differ. */
  readonly hosts: readonly string[];
  readonly machines: number;
  /** The bytes that each process may use on the machine where that is least. */
  readonly memory: number;
  /** Under way on another thread, if the job is on several machines. */
  rollCall?: RollCall;
  /** From the start of a piece of work until all have ended it. Only an abort can then stop the others. */
  private isBusy = false;
  private failure?: Failure;

  /** Every process joins. By default, the processes on a machine share out its cores. */
  constructor(launch: Launch, threads: number | undefined, machineMemory: number) {
    const library = findMpiLibrary(launch);
    const ask = (name: "Init_thread" | "Comm_rank" | "Comm_size", ...values: unknown[]): number => {
      const answer = new Int32Array(1);
      library.call(name, ...values, answer);
      return answer[0];
    };
    this.isThreadSafe = ask("Init_thread", null, null, THREAD_MULTIPLE) >= THREAD_MULTIPLE;
    this.mpi = new Mpi(library);
    this.process = ask("Comm_rank", library.world);
    this.processes = ask("Comm_size", library.world);
    if (this.processes !== launch.processes) {
      library.call("Finalize");
      throw noLibraryError(launch, `${library.file} (${library.family}) does not belong to this launcher`);
    }
    this.hosts = this.gatherHosts();
    const neighbours = this.hosts.filter((host) => host === this.hosts[this.process]).length;
    const cores = Math.max(1, Math.min(availableParallelism(), Math.floor(cpus().length / neighbours)));
    this.machines = new Set(this.hosts).size;
    this.threads = Math.min(...this.gather(this.isThreadSafe ? (threads ?? cores) : 1));
    this.memory = Math.min(...this.gather(machineMemory / neighbours));
  }

  /** Every process gives as many numbers, and gets those of all. */
  gather(...own: number[]): Float64Array {
    const values = new Float64Array(this.processes * own.length);
    values.set(own, this.process * own.length);
    this.mpi.wait(this.mpi.sum(values), () => undefined);
    return values;
  }

  private gatherHosts(): string[] {
    const own = Buffer.alloc(NAME_BYTES, " ");
    own.write(hostname());
    const all = Buffer.from(Uint8Array.from(this.gather(...own)));
    return Array.from({ length: this.processes }, (_, i) =>
      all.toString("utf8", i * NAME_BYTES, (i + 1) * NAME_BYTES).trimEnd(),
    );
  }

  /** The leader gives a plain value, and the others get it. */
  broadcast<T>(value: T | undefined, attend: () => void): T | undefined {
    const given = this.process === 0 ? serialize(value) : undefined;
    const length = Float64Array.of(given?.length ?? 0);
    this.isBusy = true;
    this.mpi.wait(this.mpi.broadcast(length), attend, IDLE_NAP_MILLISECONDS);
    const bytes = given ?? new Uint8Array(length[0]);
    this.mpi.wait(this.mpi.broadcast(bytes), attend);
    // Deserialised arrays are views of `bytes`, which is the process's own from here on.
    return given ? value : deserialize(bytes);
  }

  /** Waits until every process has ended the work that was shared. */
  finishWork(attend: () => void): void {
    this.mpi.wait(this.mpi.sum(new Float64Array(1)), attend, IDLE_NAP_MILLISECONDS);
    this.isBusy = false;
  }

  /** Tells the leader, who says it once and ends the job. */
  sendFailure({ name, message, stack }: Failure): void {
    const text = Buffer.alloc(FAILURE_BYTES, " ");
    text.write(JSON.stringify({ name, message: message.slice(0, 4000), stack: stack?.slice(0, 6000) }));
    this.mpi.pass("Isend", text, 0, FAILURE_TAG);
  }

  /** On the leader, throws what another process has sent, or that one is lost. On the others, it keeps their messages moving. */
  checkForFailure(): void {
    const { mpi } = this;
    if (!this.failure && mpi.hasMessage(FAILURE_TAG)) {
      const text = Buffer.alloc(FAILURE_BYTES);
      mpi.wait(mpi.pass("Irecv", text, mpi.library.anySource, FAILURE_TAG), () => undefined);
      this.failure = JSON.parse(text.toString());
    }
    const loss = !this.failure && this.rollCall && claimLoss(this.rollCall);
    if (loss) this.failure = { name: "HostError", message: loss };
    if (this.failure) throw Object.assign(new Error(), this.failure);
  }

  /** The leader's last act: it dismisses the others, by sharing nothing, or aborts them if they are at work. */
  dismiss(status: number): void {
    if (this.isBusy) return this.abort(status);
    this.broadcast(undefined, () => undefined);
    this.leave();
  }

  leave(): void {
    if (this.rollCall) endRollCall(this.rollCall);
    this.mpi.library.call("Finalize");
  }

  abort(status: number): void {
    this.mpi.abort(status || 1, this.failure?.name === "HostError");
  }
}
