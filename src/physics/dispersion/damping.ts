// The energy of a pair of atoms for a C6 of 1, under each kind of damping.

import type { Parameters } from "./model.js";
import { d2Atom, d3Atom, d3Pair } from "./table.js";
import type { RadialFunction } from "./taper.js";

/** -s6 / r⁶, times a Fermi function of r over the sum of the van der Waals radii. */
function fermiDamped(s6: number, radius: number): RadialFunction {
  const steepness = 20 / radius;
  return (at) => {
    const r = at.distance;
    const excess = r < 3 * radius ? Math.exp(steepness * (radius - r)) : 0;
    const cube = r * r * r;
    at.value = -s6 / (cube * cube * (1 + excess));
    at.slope = at.value * ((steepness * excess) / (1 + excess) - 6 / r);
  };
}

/** The sum over n = 6 and 8 of -c_n / (rⁿ + radiusⁿ). */
function beckeJohnsonDamped(c6: number, c8: number, radius: number): RadialFunction {
  const [floor6, floor8] = [radius ** 6, radius ** 8];
  return (at) => {
    const r = at.distance;
    const square = r * r;
    const fifth = square * square * r;
    const by6 = 1 / (fifth * r + floor6);
    const by8 = 1 / (fifth * r * square + floor8);
    at.value = -c6 * by6 - c8 * by8;
    at.slope = fifth * (6 * c6 * by6 * by6 + 8 * c8 * square * by8 * by8);
  };
}

/** The sum over n = 6 and 8 of -c_n / rⁿ / (1 + 6 (r / radius_n + shift)^-(n + 8)). */
function zeroDamped(c6: number, c8: number, radius6: number, radius8: number, shift: number): RadialFunction {
  return (at) => {
    const r = at.distance;
    const u = radius6 / (r + shift * radius6);
    const v = radius8 / (r + shift * radius8);
    const u7 = u * u * u * (u * u * u) * u;
    const v4 = v * v * (v * v);
    const kept6 = 1 / (1 + 6 * u7 * u7);
    const kept8 = 1 / (1 + 6 * v4 * v4 * (v4 * v4));
    const inverse = 1 / r;
    const inverse3 = inverse * inverse * inverse;
    const term6 = -c6 * inverse3 * inverse3 * kept6;
    const term8 = -c8 * inverse3 * inverse3 * inverse * inverse * kept8;
    at.value = term6 + term8;
    at.slope =
      term6 * ((14 * (1 - kept6) * u) / radius6 - 6 * inverse) +
      term8 * ((16 * (1 - kept8) * v) / radius8 - 8 * inverse);
  };
}

export function dampedAttraction(parameters: Parameters, first: string, second: string): RadialFunction {
  if (parameters.damping === "fermi") {
    const [a, b] = [first, second].map((symbol) => parameters.radii?.[symbol] ?? d2Atom(symbol).radius);
    return fermiDamped(parameters.s6, a + b);
  }
  const ratio = 3 * d3Atom(first).quadrupoleFactor * d3Atom(second).quadrupoleFactor;
  const [c6, c8] = [parameters.s6, parameters.s8 * ratio];
  if (parameters.damping === "becke-johnson")
    return beckeJohnsonDamped(c6, c8, parameters.a1 * Math.sqrt(ratio) + parameters.a2);
  const { cutoffRadius } = d3Pair(first, second);
  return zeroDamped(c6, c8, parameters.rs6 * cutoffRadius, cutoffRadius, parameters.beta * cutoffRadius);
}
