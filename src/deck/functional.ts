// The functional of a method that has no orbitals in three dimensions, and so can use neither a meta-GGA nor a hybrid.

import { alternatives, findChoice, notAChoice, quote } from "../formats/wording.js";
import { ALL_FUNCTIONAL_NAMES, FUNCTIONAL_NAMES, type FunctionalName } from "../physics/xc/catalogue.js";
import { parsed, reject, type Value } from "./values.js";

/** It reads on from the name of the key or flag. */
export function notOfDensity(value: unknown): string {
  const known = findChoice(value, ALL_FUNCTIONAL_NAMES);
  if (!known) return notAChoice(value, FUNCTIONAL_NAMES);
  return `= ${quote(known)} is supported only by method = "kohn-sham". Use ${alternatives(FUNCTIONAL_NAMES.map(quote))}.`;
}

export const densityFunctional: Value<FunctionalName> = parsed(
  `one of ${FUNCTIONAL_NAMES.map(quote).join(", ")}`,
  (value) => findChoice(value, FUNCTIONAL_NAMES) ?? reject(notOfDensity(value)),
  { choices: FUNCTIONAL_NAMES },
);
