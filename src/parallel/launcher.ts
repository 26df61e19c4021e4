// What mpirun or srun tells each process that it starts, and how to end one that would wait for a lost machine.

import { readFileSync, readlinkSync } from "node:fs";
import { basename } from "node:path";

export type MpiFamily = "Open MPI" | "MPICH";

export interface Launch {
  readonly process: number;
  readonly processes: number;
  /** Whose library this launcher needs; srun works with either. */
  readonly family?: MpiFamily;
}

/** Nothing for a process on its own. A batch script has Slurm's job variables, but only srun's tasks have a step's. */
export function findLaunch(environment = process.env): Launch | undefined {
  if (environment.FEMDFT_MPI?.toLowerCase() === "none") return undefined;
  const launchers: [size: string, rank: string, family?: MpiFamily][] = [
    ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "Open MPI"],
    ["PMI_SIZE", "PMI_RANK", environment.MPI_LOCALNRANKS ? "MPICH" : undefined],
    ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID"],
  ];
  const [size, rank, family] = launchers.find(([size, rank]) => environment[size] && environment[rank]) ?? [];
  if (!size || !rank || !(Number(environment[size]) > 1)) return undefined;
  return { process: Number(environment[rank]), processes: Number(environment[size]), family };
}

/** Open MPI 4's mpirun, if it started this process on this machine, perhaps by way of a script. Only Linux tells. */
function ownMpirun(): number | undefined {
  try {
    for (let pid = process.ppid; pid > 1;) {
      const program = basename(readlinkSync(`/proc/${pid}/exe`));
      if (program === "orterun") return pid;
      if (program === "orted") return undefined;
      pid = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1]);
    }
  } catch {
    // Another system, or another user's process.
  }
  return undefined;
}

/**
 * After an abort, mpirun waits for its daemon on every machine, and so for a lost one until TCP gives up. Repeated
 * signals are its own way of being told not to. `pause` must keep them apart.
 */
export function hurryLauncher(pause: () => void): void {
  const pid = ownMpirun();
  try {
    for (let signals = 0; pid && signals < 3; signals++) {
      pause();
      process.kill(pid, "SIGTERM");
    }
  } catch {
    // It has gone already.
  }
}
