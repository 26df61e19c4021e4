// The compiled loops of assembly/loops.ts, and the memory that they work in. They need no warming up, and even with
// the copying in and out they run two to three times as fast as JavaScript's.

import { readFileSync } from "node:fs";
import { packageFile } from "../files.js";

type ChunkLoop =
  | "pointwise"
  | "tripleProduct"
  | "scalePairs"
  | "add"
  | "addProduct"
  | "addConstant"
  | "weightedProduct"
  | "divideByShifted"
  | "damp"
  | "cubeRoots";
type SingleLoop =
  "multiplyPair" | "multiplySingles" | "addSquares" | "scatterRuns" | "gatherRuns" | "clear" | "reflect" | "round";
type SphereLoop = "chooseSphere" | "visitSphere" | "fitCubics";
type LaneLoop = "exchangeLanes" | "multiplyLanes" | "overlapLanes" | "expandLanes";
type FoldLoop = "butterfly" | "foldLines" | "unfoldLines";

export interface Simd {
  readonly loops: Record<
    ChunkLoop | SingleLoop | SphereLoop | LaneLoop | FoldLoop,
    (...numbers: number[]) => number | undefined
  >;
  readonly buffer: ArrayBuffer;
  readonly doubles: Float64Array;
  /** Whoever last laid out the memory may note here what it holds. */
  holder?: unknown;
}

const PAGE = 1 << 16;
const [LEAST_BYTES, MOST_BYTES] = [2 ** 23, 2 ** 30];
/**
 * In bytes. A large array starts 16 bytes into a page, and on AMD processors glibc copies to it 30 times more slowly from the
 * very start of another. So nothing here lies there.
 */
export const STAGGER = 1024;
/** The first page holds a chunk of each of three vectors, this many numbers apart. */
const [CHUNK, CHUNK_SPACING] = [2048, 2056];
/** Shorter vectors are not worth the copying. */
const LONG = 128;

let compiled: WebAssembly.Module | undefined;
let current: Simd | undefined;
let isAllowed = true;

/** Turns the compiled loops off, which leaves the plain ones that they are tested against, or on again. */
export function allowSimd(allowed: boolean): void {
  isAllowed = allowed;
}

function instantiate(bytes: number): Simd | undefined {
  compiled ??= new WebAssembly.Module(readFileSync(packageFile("dist/linalg/loops.wasm")));
  try {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE) });
    const loops = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Simd["loops"];
    return { loops, buffer: memory.buffer, doubles: new Float64Array(memory.buffer) };
  } catch (error) {
    // A limit on the address space leaves no room for it.
    if (!(error instanceof RangeError)) throw error;
    return undefined;
  }
}

/**
 * The loops, on a memory of at least this size, if there can be one. A memory is replaced and never grown: growing
 * detaches its buffer, after which the engine checks every access to every typed array, at under half the speed.
 */
export function simdWith(bytes: number): Simd | undefined {
  if (!isAllowed || bytes > MOST_BYTES) return undefined;
  if (current && bytes <= current.buffer.byteLength) return current;
  const larger = instantiate(Math.max(1.5 * bytes, LEAST_BYTES));
  if (!larger) isAllowed = false;
  return (current = larger);
}

/** The addresses of arrays with these sizes in bytes, one after another, and then the size of the whole memory. */
export function layOut(sizes: readonly number[]): number[] {
  let end = PAGE + STAGGER;
  return [end, ...sizes.map((size) => (end += 64 * Math.ceil((size + 16) / 64)))];
}

/**
 * Runs a loop over vectors, a chunk at a time, and adds up what it returns. Undefined means that it did nothing, and
 * the plain loop must. The vectors are as long as the first, or half as long.
 */
export function inChunks(
  name: ChunkLoop,
  inputs: readonly (Float64Array | Float32Array)[],
  out?: Float64Array,
  parameter = 0,
): number | undefined {
  const { length } = inputs[0];
  const simd = length < LONG ? undefined : simdWith(PAGE);
  if (!simd) return undefined;
  const { doubles, loops } = simd;
  let total = 0;
  for (let start = 0; start < length; start += CHUNK) {
    const count = Math.min(CHUNK, length - start);
    for (let i = 0, at = STAGGER / 8; i < inputs.length; i++, at += CHUNK_SPACING) {
      const shift = inputs[i].length < length ? 1 : 0;
      doubles.set(inputs[i].subarray(start >> shift, (start + count) >> shift), at);
      doubles[at + (count >> shift)] = 0;
    }
    total += loops[name](STAGGER + 8 * count, parameter) ?? 0;
    out?.set(doubles.subarray(STAGGER / 8, STAGGER / 8 + count), start);
  }
  return total;
}

/** target.set(source), at which the engine is slow. Returns whether it did. It needs only the memory's first page. */
export function roundInChunks(target: Float32Array, source: Float64Array): boolean {
  const simd = simdWith(PAGE);
  if (!simd) return false;
  const singles = new Float32Array(simd.buffer, STAGGER, CHUNK);
  for (let start = 0; start < source.length; start += CHUNK) {
    const chunk = source.subarray(start, start + CHUNK);
    simd.doubles.set(chunk, STAGGER / 8);
    simd.loops.round(STAGGER, chunk.length);
    target.set(singles.subarray(0, chunk.length), start);
  }
  return true;
}
