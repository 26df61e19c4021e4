// The bridge to moyo, spglib's successor, which is loaded on first use.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { matrix3 } from "../linalg/vector3.js";
import type { Matrix3, Vector3 } from "../linalg/vector3.js";

/** x -> rotation x + translation, on fractional coordinates. */
export interface FractionalOperation {
  readonly rotation: Matrix3;
  readonly translation: Vector3;
}

type Moyo = typeof import("@spglib/moyo-wasm");

let loading: Promise<Moyo> | undefined;

async function load(): Promise<Moyo> {
  const moyo = await import("@spglib/moyo-wasm");
  // The package's asynchronous start would fetch() a file, which Node.js cannot do.
  const binary = createRequire(import.meta.url).resolve("@spglib/moyo-wasm/moyo_wasm_bg.wasm");
  moyo.initSync({ module: readFileSync(binary) });
  return moyo;
}

/**
 * The space group of a crystal, pure translations included; undefined when moyo cannot settle on one. The first call
 * costs under 0.1 s. Perfect supercells grow steeply dearer: 0.3 s for 216 atoms of silicon, 6 s for 512.
 */
export async function spaceGroup(
  cell: Matrix3,
  fractional: readonly Vector3[],
  kinds: readonly number[],
  tolerance: number,
): Promise<FractionalOperation[] | undefined> {
  const crystal = JSON.stringify({ lattice: { basis: cell.flat() }, positions: fractional, numbers: kinds });
  try {
    const moyo = await (loading ??= load());
    return moyo.analyze_cell(crystal, tolerance, "Standard").operations.map(({ rotation, translation }) => ({
      rotation: matrix3((row, column) => rotation[3 * column + row]),
      translation,
    }));
  } catch {
    return undefined;
  }
}
