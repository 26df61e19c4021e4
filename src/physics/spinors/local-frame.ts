// A collinear functional for a non-collinear state: at each point, up and down lie along the magnetisation there (Kübler,
// Höck, Sticht and Williams, J. Phys. F 18, 469, 1988). As in pw.x, a GGA sees the gradients of (n + |m|) / 2 and
// (n - |m|) / 2. The potential is this energy's exact derivative.

import type { Vector3 } from "../../linalg/vector3.js";
import { addProduct, addScaled } from "../../linalg/vectors.js";
import { electronicState, type Density } from "../state/state.js";
import type { Term } from "../terms/term.js";
import { densityParts, potentialChannels } from "./channels.js";

/** A weaker magnetisation is rounding, and has no direction. */
const LEAST_MAGNETISATION = 1e-13;
/** Beside a density this much larger, rounding hides how the magnetisation turns. */
const LEAST_TURNING = 1e-9;

export interface LocalFrame {
  /** Up and down. */
  readonly density: Density;
  /** The direction of up: a unit vector, or zero. */
  readonly direction: readonly Float64Array[];
  /** The slopes by the four channels, from those by up and down. */
  slopes(collinear: Density): Density;
}

/**
 * |m| has a kink wherever a collinear magnetisation changes its sign, and a GGA would feel that. Given an `axis`, up is
 * therefore the side of m that lies along it.
 */
export function localFrame(channels: Density, axis?: Vector3): LocalFrame {
  const [total, x, y, z] = densityParts(channels);
  const [up, down] = [total, new Float64Array(total.length)];
  const [a, b, c] = axis ?? [0, 0, 0];
  for (let i = 0; i < total.length; i++) {
    const length = Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
    const signed = a * x[i] + b * y[i] + c * z[i] < 0 ? -length : length;
    const inverse = length > LEAST_MAGNETISATION ? 1 / signed : 0;
    down[i] = (total[i] - signed) / 2;
    up[i] = down[i] + signed;
    x[i] *= inverse;
    y[i] *= inverse;
    z[i] *= inverse;
  }
  return {
    density: [up, down],
    direction: [x, y, z],
    slopes([ofUp, ofDown]) {
      const [mean, ...field] = channels.map(({ length }) => new Float64Array(length));
      for (let i = 0; i < mean.length; i++) {
        const strength = (ofUp[i] - ofDown[i]) / 2;
        mean[i] = ofUp[i] - strength;
        field[0][i] = strength * x[i];
        field[1][i] = strength * y[i];
        field[2][i] = strength * z[i];
      }
      return potentialChannels([mean, ...field]);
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
  const { density, direction, slopes } = localFrame(channels.map(([own]) => own));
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
export function inLocalFrame(term: Term, axis?: Vector3): Term {
  if (!term.evaluate) return term;
  return {
    name: term.name,
    evaluate(state, slopes) {
      const frame = localFrame(state.density, axis);
      const collinear = frame.density.map(({ length }) => new Float64Array(length));
      const found = term.evaluate(electronicState(frame.density), electronicState(collinear));
      frame.slopes(collinear).forEach((slope, channel) => addScaled(slopes.density[channel], 1, slope));
      return found;
    },
  };
}
