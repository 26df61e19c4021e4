// A run's hold on its output folder, from before it computes until its files are written: the lock and the checkpoint.

import { CheckpointStore } from "../io/checkpoint-store.js";
import { FolderLock } from "../io/folder-lock.js";
import { OutputError, prepareFolder } from "../io/output-folder.js";
import type { Job } from "../solvers/job.js";
import type { Checkpoints } from "../solvers/method.js";
import type { Reporter } from "../solvers/result.js";
import { onPulse } from "./pulse.js";
import { VERSION } from "./version.js";

export interface RunFolder {
  checkpoints(): Checkpoints;
  /** Throws if the folder has passed to another run. */
  requireLock(): void;
  /** Saves what is left to save and frees the folder. Gives the checkpoint's path, if it holds this run's state. */
  close(durable: boolean): string | undefined;
}

export async function openRunFolder(path: string, job: Job, restart: boolean, report: Reporter): Promise<RunFolder> {
  prepareFolder(path);
  const lock = new FolderLock(path);
  await lock.acquire((machine) =>
    report({ kind: "note", text: `A run on ${machine} was using ${path}. Waiting to see whether it has ended.` }),
  );
  const store = new CheckpointStore(path, job, VERSION, report);
  if (restart) store.restore();
  const stopListening = onPulse(() => {
    lock.touch();
    if (store.isDue && !lock.isLost) store.write();
  });
  return {
    checkpoints: () => store.checkpoints(),
    requireLock() {
      if (lock.isLost) throw new OutputError(`Cannot save the results in ${path}: another run has taken the folder.`);
    },
    close(durable) {
      stopListening();
      const isSaved = !lock.isLost && store.write(durable);
      lock.release();
      return isSaved ? store.path : undefined;
    },
  };
}
