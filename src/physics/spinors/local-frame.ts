// A collinear functional for a non-collinear state: at each point, up and down lie along the magnetisation there (Kübler,
// Höck, Sticht and Williams, J. Phys. F 18, 469, 1988). As in pw.x, a GGA sees the gradients of (n + |m|) / 2 and
// (n - |m|) / 2. The potential is this energy's exact derivative.

import { triple } from "../../linalg/vector3.js";
import { addProduct, addScaled } from "../../linalg/vectors.js";
import { electronicState, type Density } from "../state/state.js";
import type { Term } from "../terms/term.js";
import { densityParts, potentialChannels } from "./channels.js";
import { LEAST_MAGNETISATION, plainLength, type Polarisation, type Polariser } from "./polarisation.js";

/** Beside a density this much larger, rounding hides how the magnetisation turns. */
const LEAST_TURNING = 1e-9;

interface LocalFrame {
  /** Up and down. */
  readonly density: Density;
  /** The slopes by the four channels, from those by up and down. */
  slopes(collinear: Density): Density;
}

function localFrame(total: Float64Array, { values, addSlopes }: Polarisation): LocalFrame {
  const half = (a: Float64Array, sign: number, b: Float64Array): Float64Array => {
    const result = new Float64Array(a.length);
    for (let i = 0; i < a.length; i++) result[i] = (a[i] + sign * b[i]) / 2;
    return result;
  };
  return {
    density: [half(total, 1, values), half(total, -1, values)],
    slopes([ofUp, ofDown]) {
      const parts = [half(ofUp, 1, ofDown), ...triple(() => new Float64Array(total.length))] as const;
      addSlopes(half(ofUp, -1, ofDown), parts);
      return potentialChannels(parts);
    },
  };
}

/** For each channel, a density and then the components of its gradient. */
type WithGradients = readonly (readonly Float64Array[])[];

/** The same where each point has its gradients, as in a PAW sphere. That of |m| is the part of that of m along m. */
export function localFrameWithGradients(channels: WithGradients): {
  readonly values: WithGradients;
  slopes(collinear: WithGradients): WithGradients;
} {
  const parts = densityParts(channels.map(([own]) => own));
  const polarisation = plainLength(parts);
  const [{ density, slopes }, { direction }] = [localFrame(parts[0], polarisation), polarisation];
  const gradients = channels[0].slice(1).map((_, i) => {
    const [total, ...vector] = densityParts(channels.map((own) => own[i + 1]));
    const along = new Float64Array(total.length);
    vector.forEach((component, axis) => addProduct(along, 1, component, direction[axis]));
    return { total, vector, along };
  });
  return {
    values: [1, -1].map((sign, spin) => [
      density[spin],
      ...gradients.map(({ total, along }) => total.map((value, i) => (value + sign * along[i]) / 2)),
    ]),
    slopes([ofUp, ofDown]) {
      // Turning m changes which part of its gradient lies along it.
      const torque = channels.map(() => new Float64Array(density[0].length));
      gradients.forEach(({ vector, along }, field) => {
        for (let i = 0; i < along.length; i++) {
          const length = density[0][i] - density[1][i];
          if (length <= LEAST_TURNING * density[0][i] || length <= LEAST_MAGNETISATION) continue;
          const factor = (ofUp[field + 1][i] - ofDown[field + 1][i]) / (2 * length);
          for (let axis = 0; axis < 3; axis++)
            torque[axis + 1][i] += factor * (vector[axis][i] - along[i] * direction[axis][i]);
        }
      });
      const byField = ofUp.map((own, field) => slopes([own, ofDown[field]]));
      potentialChannels(torque).forEach((own, channel) => addScaled(byField[0][channel], 1, own));
      return channels.map((_, channel) => byField.map((own) => own[channel]));
    },
  };
}

/** `term` needs the density alone. Up and down scale as the channels do, so its forces and virial stay as they are. */
export function inLocalFrame(term: Term, polarise: Polariser): Term {
  if (!term.evaluate) return term;
  return {
    name: term.name,
    evaluate(state, slopes) {
      const parts = densityParts(state.density);
      const frame = localFrame(parts[0], polarise(parts));
      const collinear = frame.density.map(({ length }) => new Float64Array(length));
      const found = term.evaluate(electronicState(frame.density), electronicState(collinear));
      frame.slopes(collinear).forEach((slope, channel) => addScaled(slopes.density[channel], 1, slope));
      return found;
    },
  };
}
