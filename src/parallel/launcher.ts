// What mpirun or srun tells each process that it starts.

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
