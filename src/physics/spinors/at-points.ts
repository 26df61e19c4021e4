// Magnetic spinors at the quadrature points: the local potential v + B . sigma, and their density and magnetisation.

import type { LinearMap } from "../../linalg/conjugate-gradients.js";
import { column, type Reals } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import { addScaled } from "../../linalg/vectors.js";
import type { Basis } from "../../space/space.js";
import { halves } from "../../space/spinors.js";
import type { Orbitals, Use } from "../terms/term.js";
import { densityChannels, evenParts, potentialParts, type PauliParts } from "./channels.js";

const storage = createScratch();

/** A way to the points and back, in either precision. */
interface Transforms {
  toPoints(coefficients: Float64Array): Reals;
  fromPoints(values: Reals, coefficients: Float64Array): void;
}

const transformsOf = (component: Basis, use: Use): Transforms =>
  (use === "single" ? component.singlePrecision?.()?.transforms : undefined) ?? component;

/** Both components, until the next call. The down one lies in the transforms' own storage. */
function valuesOf(transforms: Transforms, spinor: Float64Array): [Reals, Reals] {
  const [up, down] = halves(spinor);
  const first = transforms.toPoints(up);
  const { data } = storage(first.length, 1, false);
  const kept = first instanceof Float32Array ? new Float32Array(data.buffer, 0, first.length) : data;
  kept.set(first);
  return [kept, transforms.toPoints(down)];
}

/** In place. */
function multiplyByPauli(up: Reals, down: Reals, [v, x, y, z]: PauliParts): void {
  for (let i = 0; i < v.length; i++) {
    const a = up[2 * i];
    const b = up[2 * i + 1];
    const c = down[2 * i];
    const d = down[2 * i + 1];
    up[2 * i] = (v[i] + z[i]) * a + x[i] * c + y[i] * d;
    up[2 * i + 1] = (v[i] + z[i]) * b + x[i] * d - y[i] * c;
    down[2 * i] = (v[i] - z[i]) * c + x[i] * a - y[i] * b;
    down[2 * i + 1] = (v[i] - z[i]) * d + x[i] * b + y[i] * a;
  }
}

/** Every block of a step has the same potential. */
let known: { readonly first: Float64Array; readonly parts: PauliParts } | undefined;

/** B* V B times one spinor. `potential` holds the four channels' weighted potentials, and never changes. */
export function magneticMap(component: Basis, potential: Float64Array, use: Use): LinearMap {
  if (known?.first.buffer !== potential.buffer || known.first.byteOffset !== potential.byteOffset)
    known = { first: potential, parts: potentialParts(evenParts(potential, 4)) };
  const [{ parts }, transforms] = [known, transformsOf(component, use)];
  return (input, output) => {
    const [up, down] = valuesOf(transforms, input);
    multiplyByPauli(up, down, parts);
    transforms.fromPoints(down, halves(output)[1]);
    transforms.fromPoints(up, halves(output)[0]);
  };
}

function addPauliSquares([n, x, y, z]: readonly Float64Array[], weight: number, up: Reals, down: Reals): void {
  for (let i = 0; i < n.length; i++) {
    const a = up[2 * i];
    const b = up[2 * i + 1];
    const c = down[2 * i];
    const d = down[2 * i + 1];
    n[i] += weight * (a * a + b * b + c * c + d * d);
    x[i] += 2 * weight * (a * c + b * d);
    y[i] += 2 * weight * (a * d - b * c);
    z[i] += weight * (a * a + b * b - c * c - d * d);
  }
}

/** Adds to the four channels. */
export function addMagneticDensity(
  channels: readonly Float64Array[],
  { basis, vectors, weights }: Orbitals,
  use: Use,
): void {
  const transforms = transformsOf(basis.component ?? basis, use);
  const parts = channels.map(({ length }) => new Float64Array(length));
  weights.forEach((weight, band) => {
    if (weight !== 0) addPauliSquares(parts, weight, ...valuesOf(transforms, column(vectors, band)));
  });
  densityChannels(parts).forEach((own, channel) => addScaled(channels[channel], 1, own));
}
