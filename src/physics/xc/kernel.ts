// From a functional's formulas to one compiled loop over the points, which gives the energy and all its derivatives.

import type { Formulas } from "./catalogue.js";
import { gasOf, type Electrons } from "./gas.js";
import { differentiate, piecewise } from "./symbolic/differentiate.js";
import { scaledExponentialIntegral } from "./symbolic/exponential-integral.js";
import { add, variable, type Value } from "./symbolic/expression.js";
import { Generator } from "./symbolic/generate.js";
import { math } from "./symbolic/math.js";

/** Thinner gas than this has no energy and no potential. */
const VACUUM_DENSITY = 1e-20;

/**
 * Added to |∇n|². Where a noisy tail happens to be flat, the reduced gradient would drop from huge to zero between
 * neighbouring points and put a spike in the potential. With the floor it stays large wherever n is under 1e-6, as in
 * a true tail, and, unlike with a cut-off, the energy stays smooth.
 */
export const GRADIENT_FLOOR = 1e-12;

/** For each: the densities, the products of their gradients and the kinetic-energy densities. The last two may be empty. */
export type Ingredients<Entry> = readonly [readonly Entry[], readonly Entry[], readonly Entry[]];

/** `roots` are the densities' cube roots. `inputs` are the ingredients, and `outputs` the energy and its slope by each. */
export type Kernel = (
  roots: readonly Float64Array[],
  inputs: readonly Float64Array[],
  outputs: readonly Float64Array[],
) => void;

const electronsOf = (density: Value, gradientSquared: Value, kinetic: Value): Electrons => ({
  density,
  gradientSquared: add(GRADIENT_FLOOR, gradientSquared),
  kineticExcess: math`${kinetic} - ${gradientSquared} / (8 * ${density})`,
});

function unpolarisedEnergy({ exchange, correlation }: Formulas, ingredients: Ingredients<Value>): Value {
  const [[density], [gradientSquared = 0], [kinetic = 0]] = ingredients;
  const gas = gasOf(electronsOf(density, gradientSquared, kinetic));
  return math`${density} * (${exchange(gas)} + ${correlation(gas)})`;
}

function polarisedEnergy({ exchange, correlation }: Formulas, ingredients: Ingredients<Value>): Value {
  const [densities, [upUp = 0, upDown = 0, downDown = 0], kinetics] = ingredients;
  const [squares, total] = [[upUp, downDown], math`${upUp} + 2 * ${upDown} + ${downDown}`];
  // Each spin has half the exchange energy of an unpolarised gas of twice its density.
  const exchanges = densities.map((density, spin) => {
    const doubled = (): Electrons =>
      electronsOf(math`2 * ${density}`, math`4 * ${squares[spin]}`, math`2 * ${kinetics[spin] ?? 0}`);
    const energy = (): Value => math`${density} * ${exchange(gasOf(doubled()))}`;
    return piecewise(density, VACUUM_DENSITY / 2, () => 0, energy);
  });
  // Rounding can leave the square of two opposite gradients' sum below zero.
  const [zero, itself] = [(): Value => 0, (): Value => total];
  const gas = gasOf(
    electronsOf(densities.reduce(add), piecewise(total, -GRADIENT_FLOOR / 2, zero, itself), kinetics.reduce(add, 0)),
    densities.map((density, spin) => ({ density, gradientSquared: add(GRADIENT_FLOOR / 4, squares[spin]) })),
  );
  return exchanges.reduce(add, math`${gas.density} * ${correlation(gas)}`);
}

/** `counts` says how many there are of each ingredient. */
export function compileKernel(formulas: Formulas, counts: readonly [number, number, number]): Kernel {
  const [spins, products, kinetics] = counts;
  const variables = Array.from({ length: spins + products + kinetics }, (_, k) => variable(`x${k}`));
  const ingredients = [
    variables.slice(0, spins),
    variables.slice(spins, spins + products),
    variables.slice(spins + products),
  ] as const;
  const energyOf = spins === 1 ? unpolarisedEnergy : polarisedEnergy;
  const { value, slopes } = differentiate(() => energyOf(formulas, ingredients));

  const generator = new Generator();
  const each = (count: number, code: (k: number) => string, separator = ""): string =>
    Array.from({ length: count }, (_, k) => code(k)).join(separator);
  // Only the product of two spins' gradients may be negative.
  const read = (k: number): string =>
    products === 3 && k === spins + 1 ? `const x${k}=input${k}[i];` : positive(`x${k}`, `input${k}[i]`);
  const positive = (name: string, entry: string): string => `const ${name}=${entry}<0?0:${entry};`;
  for (let k = 0; k < spins; k++) generator.knowCubeRoot(`x${k}`, `r${k}`);
  const results = [value, ...variables.map((own) => slopes.get(own) ?? 0)].map((result) => generator.nameOf(result));
  const source = `return function functionalKernel(roots, inputs, outputs) {
    ${each(spins, (k) => `const root${k}=roots[${k}];`)}
    ${each(variables.length, (k) => `const input${k}=inputs[${k}];`)}
    ${each(results.length, (k) => `const output${k}=outputs[${k}];`)}
    for (let i = 0; i < output0.length; i++) {
      ${each(variables.length, read)}
      if (${each(spins, (k) => `x${k}`, "+")} < ${VACUUM_DENSITY}) {
        ${each(results.length, (k) => `output${k}[i]=0;`)}
        continue;
      }
      ${each(spins, (k) => positive(`r${k}`, `root${k}[i]`))}
      ${generator.lines.join("\n")}
      ${each(results.length, (k) => `output${k}[i]=${results[k]};`)}
    }
  }`;
  return new Function("exponentialIntegral", source)(scaledExponentialIntegral) as Kernel;
}
