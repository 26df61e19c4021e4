// Keeps the latest vectors that the solvers save, and writes them out as often as that costs next to nothing.

import { appendFileSync, existsSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { causeOf } from "../formats/system-error.js";
import type { Job } from "../methods/registry.js";
import type { Checkpoints } from "../parallel/rank.js";
import type { Reporter } from "../progress.js";
import {
  CHECKPOINT_FILE,
  encodeCheckpoint,
  readCheckpoint,
  readFingerprint,
  type Checkpoint,
} from "./checkpoint-file.js";
import { differences, fingerprintOf } from "./checkpoint-fingerprint.js";
import { STREAM_FILE, writeWhole } from "./output-folder.js";
import { isInput } from "../formats/input-guard.js";

export const UNUSED_FILE = "checkpoint.unused";
const SHORTEST_INTERVAL_MILLISECONDS = 1000;
/** Copying and writing each wait this many times as long as they last took. */
const THRIFT = 50;
/** Below this, the time that a copy took is noise. */
const FREE_MILLISECONDS = 20;

export class CheckpointStore {
  readonly path: string;
  private restored: Checkpoint["vectors"] = {};
  private readonly latest = new Map<string, { values: Float64Array; due: number }>();
  private fingerprint?: Checkpoint["fingerprint"];
  private state: "empty" | "unwritten" | "written" = "empty";
  private due = performance.now() + SHORTEST_INTERVAL_MILLISECONDS;
  private hasWarned = false;
  private isStreaming = false;
  /** Whether the file that was in the folder has been taken up or made way. */
  private hasLooked = false;

  constructor(
    private readonly folder: string,
    private readonly job: Job,
    private readonly version: string,
    private readonly report: Reporter,
  ) {
    this.path = join(folder, CHECKPOINT_FILE);
  }

  /** Takes up the folder's checkpoint, or says why not. One that is of no use is set aside, not overwritten. */
  restore(): void {
    const { path, report } = this;
    this.hasLooked = true;
    if (!existsSync(path)) return report({ kind: "note", text: `There is no ${path} yet, so the run starts afresh.` });
    try {
      const { version, fingerprint, vectors } = readCheckpoint(path);
      this.requireSameModel(fingerprint);
      this.restored = vectors;
      this.state = "written";
      report({
        kind: "note",
        text: `Restarting from ${path}${version === this.version ? "" : `, of femdft ${version}`}.`,
      });
    } catch (error) {
      const text = `The checkpoint ${path} is not used: ${causeOf(error)}. ${this.setAside()}The run starts afresh.`;
      report({ kind: "warning", text });
    }
  }

  private requireSameModel(fingerprint: Checkpoint["fingerprint"]): void {
    const changed = differences(fingerprint, (this.fingerprint ??= fingerprintOf(this.job)));
    if (changed.length > 0) throw new Error(`it is from another model (it differs in ${changed.join(", ")})`);
  }

  /** A run that starts afresh replaces its own job's checkpoint in silence, but no other. */
  private makeWay(): void {
    this.hasLooked = true;
    if (!statSync(this.path, { throwIfNoEntry: false })?.isFile()) return;
    try {
      this.requireSameModel(readFingerprint(this.path));
    } catch (error) {
      const text = `The checkpoint ${this.path} is replaced: ${causeOf(error)}. ${this.setAside()}`;
      this.report({ kind: "note", text: text.trimEnd() });
    }
  }

  private setAside(): string {
    try {
      renameSync(this.path, join(this.folder, UNUSED_FILE));
      return `It is kept as ${UNUSED_FILE}. `;
    } catch {
      return "";
    }
  }

  /** For rank 0 of one program. Like every other rank it gets a copy of its own, which it may change. */
  checkpoints(): Checkpoints {
    return {
      restored: structuredClone(this.restored),
      save: (name, values) => this.save(name, values),
      stream: (frame, isFirst) => this.stream(frame, isFirst),
    };
  }

  /** The frames are in the checkpoint too, so a failure costs only the view of them. */
  private stream(frame: () => string, isFirst: boolean): void {
    const path = join(this.folder, STREAM_FILE);
    if (isFirst) this.isStreaming = !isInput(path);
    try {
      if (this.isStreaming) appendFileSync(path, frame(), { flag: isFirst ? "w" : "a" });
    } catch (error) {
      this.isStreaming = false;
      this.report({
        kind: "warning",
        text: `Cannot write ${path}: ${causeOf(error)}. The trajectory is saved at the end.`,
      });
    }
  }

  /** Copies now, while the vector is whole: the write may come in the middle of the next step. */
  private save(name: string, values: () => Float64Array): void {
    const [start, last] = [performance.now(), this.latest.get(name)];
    if (last && start < last.due) return;
    const given = values();
    const copy = last?.values.length === given.length ? last.values : new Float64Array(given.length);
    copy.set(given);
    const cost = performance.now() - start;
    this.latest.set(name, { values: copy, due: cost < FREE_MILLISECONDS ? 0 : start + THRIFT * cost });
    this.state = "unwritten";
  }

  get isDue(): boolean {
    return this.state === "unwritten" && performance.now() >= this.due;
  }

  /** Returns whether the file holds this run's latest state. A failure is told once, and the run goes on. */
  write(durable = true): boolean {
    if (this.state !== "unwritten") return this.state === "written";
    const start = performance.now();
    const vectors = { ...this.restored };
    for (const [name, { values }] of this.latest) vectors[name] = values;
    try {
      if (!this.hasLooked) this.makeWay();
      const fingerprint = (this.fingerprint ??= fingerprintOf(this.job));
      const content = encodeCheckpoint({ version: this.version, fingerprint, vectors });
      writeWhole(this.folder, { name: CHECKPOINT_FILE, content }, durable);
      this.state = "written";
    } catch (error) {
      const text = `Cannot save the checkpoint ${this.path}: ${causeOf(error)}. The run tries again as it goes on.`;
      if (!this.hasWarned) this.report({ kind: "warning", text });
      this.hasWarned = true;
    }
    this.due = start + Math.max(SHORTEST_INTERVAL_MILLISECONDS, THRIFT * (performance.now() - start));
    return this.state === "written";
  }
}
