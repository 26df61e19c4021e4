// The built-in soft potentials: each is generated when it is first needed, and read back as its UPF file would be.

import type { GeneratorParameters } from "../atom/generator/parameters.js";
import { SOFT_ELEMENTS, SOFT_TABLE, softParameters } from "../atom/generator/soft-table.js";
import { InputError } from "../errors.js";
import { cachedText } from "../formats/pseudopotential/cache.js";
import { parseOnce } from "../formats/pseudopotential/parse.js";
import type { Pseudopotential } from "../physics/pseudopotential/pseudopotential.js";
import type { FunctionalName } from "../physics/xc/functional.js";

async function newFile(
  symbol: string,
  functional: FunctionalName,
  parameters: GeneratorParameters,
  spinOrbit: boolean,
): Promise<string> {
  const { generate, referenceAtom } = await import("../atom/generator/generate.js");
  const { upfText } = await import("../formats/pseudopotential/write-upf.js");
  return upfText(
    generate(referenceAtom(symbol, functional, spinOrbit), parameters),
    `From femdft's table ${SOFT_TABLE}.`,
  );
}

export const hasSoftPotential = (symbol: string): boolean => softParameters(symbol) !== undefined;

/** With `spinOrbit` it is fully relativistic, from the same parameters. */
export async function softPseudopotential(
  symbol: string,
  functional: FunctionalName,
  spinOrbit = false,
): Promise<Pseudopotential> {
  const parameters = softParameters(symbol);
  if (!parameters) {
    const fix = `Name the potentials by element, with a file or a GTH potential for ${symbol}.`;
    throw new InputError(`The soft table has ${SOFT_ELEMENTS}, but not ${symbol}. ${fix}`);
  }
  const name = `${SOFT_TABLE}/${symbol}.${functional}${spinOrbit ? ".rel" : ""}.upf`;
  const text = await cachedText(name, name + JSON.stringify(parameters), () =>
    newFile(symbol, functional, parameters, spinOrbit),
  );
  return parseOnce(text, SOFT_TABLE, symbol, spinOrbit);
}
