// From electrons.dispersion to the correction, with the published parameters wherever the deck gives none.

import { alternatives, quote } from "../formats/wording.js";
import { DISPERSION_NAMES, PUBLISHED, type Dispersion, type DispersionName } from "../physics/dispersion/model.js";
import { hasFigures } from "../physics/dispersion/table.js";
import type { AnyFunctional } from "../physics/xc/catalogue.js";
import type { Settings } from "./dispersion-table.js";
import { refuse } from "./fault.js";
import { byElement } from "./structure.js";

const KEY = "electrons.dispersion";

type Key = Exclude<keyof Settings, "kind">;

/** Each kind's keys: those that a functional needs, and the rest. */
const KEYS: Record<DispersionName, readonly [needed: readonly Key[], others: readonly Key[]]> = {
  "d3-bj": [
    ["s8", "a1", "a2"],
    ["s6", "three-body"],
  ],
  "d3-zero": [
    ["s8", "rs6"],
    ["s6", "three-body"],
  ],
  "d3m-bj": [
    ["s8", "a1", "a2"],
    ["s6", "three-body"],
  ],
  "d3m-zero": [
    ["s8", "rs6", "beta"],
    ["s6", "three-body"],
  ],
  d2: [["s6"], ["c6", "radii"]],
};

function checkKeys({ kind, ...given }: Settings, functional: AnyFunctional): void {
  const [needed, others] = KEYS[kind];
  const known: readonly string[] = [...needed, ...others];
  const stray = Object.entries(given).find(
    ([key, value]) => value !== undefined && value !== false && !known.includes(key),
  );
  if (stray) refuse(`${KEY}.${stray[0]}`, `is no part of ${quote(kind)}, which takes ${known.join(", ")}. Remove it.`);
  if (PUBLISHED[kind][functional] || needed.every((key) => given[key] !== undefined)) return;
  const fitted = DISPERSION_NAMES.filter((name) => PUBLISHED[name][functional]).map(quote);
  const instead = fitted.length > 0 ? `Use ${alternatives(fitted)}` : 'Use another functional, such as "pbe"';
  const own = `give ${needed.join(", ")} in a table, { kind = ${quote(kind)}, ... }`;
  refuse(KEY, `= ${quote(kind)} has no published parameters for ${functional}. ${instead}, or ${own}.`);
}

export function readDispersion(
  given: Settings | DispersionName | "none" | undefined,
  functional: AnyFunctional,
  symbols: readonly string[],
): Dispersion | undefined {
  if (given === undefined || given === "none") return undefined;
  const asked: Settings = typeof given === "string" ? { kind: given } : given;
  checkKeys(asked, functional);
  const { kind: name, "three-body": threeBody = false } = asked;
  const own = (key: "c6" | "radii"): Record<string, number> =>
    Object.fromEntries(byElement(`${KEY}.${key}`, asked[key] ?? {}, symbols));
  const [c6, radii] = [own("c6"), own("radii")];

  const isKnown = (symbol: string): boolean =>
    name === "d2" ? hasFigures("d2", symbol) || (symbol in c6 && symbol in radii) : hasFigures("d3", symbol);
  const unknown = [...new Set(symbols)].find((symbol) => !isKnown(symbol));
  if (unknown) {
    const fix =
      name === "d2" ? `It ends at Rn. Give c6 and radii for ${unknown}, or use D3.` : "It ends at Pu. Remove the key.";
    refuse(KEY, `= ${quote(name)} has no figures for ${unknown}. ${fix}`);
  }

  const published: Partial<Record<string, unknown>> = { s6: 1, ...PUBLISHED[name][functional] };
  const value = (key: "s6" | "s8" | "a1" | "a2" | "rs6" | "beta"): number => asked[key] ?? Number(published[key] ?? 0);
  const shared = { name, threeBody, s6: value("s6") };
  if (name === "d2") return { ...shared, damping: "fermi", c6, radii };
  return name.endsWith("bj")
    ? { ...shared, damping: "becke-johnson", s8: value("s8"), a1: value("a1"), a2: value("a2") }
    : { ...shared, damping: "zero", s8: value("s8"), rs6: value("rs6"), beta: value("beta") };
}
