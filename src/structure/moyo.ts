// The tables of space groups in moyo, spglib's successor, which is loaded on first use.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { matrix3 } from "../linalg/vector3.js";
import type { FractionalOperation } from "./space-group.js";

export type Moyo = typeof import("@spglib/moyo-wasm");

export async function loadMoyo(): Promise<Moyo> {
  const moyo = await import("@spglib/moyo-wasm");
  // The package's asynchronous start would fetch() a file, which Node.js cannot do.
  const binary = createRequire(import.meta.url).resolve("@spglib/moyo-wasm/moyo_wasm_bg.wasm");
  moyo.initSync({ module: readFileSync(binary) });
  return moyo;
}

/** The operations in the conventional cell of one of the 530 settings of the space groups. */
export function operationsOf(moyo: Moyo, hallNumber: number): FractionalOperation[] {
  const { number } = moyo.hall_symbol_entry(hallNumber);
  return moyo
    .operations_from_number(number, { type: "HallNumber", value: hallNumber }, false)
    .map(({ rotation, translation }) => ({
      rotation: matrix3((row, column) => rotation[3 * column + row]),
      translation,
    }));
}
