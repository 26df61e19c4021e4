// A collinear functional for a non-collinear state: at each point, up and down lie along the magnetisation there (Kübler,
// Höck, Sticht and Williams, J. Phys. F 18, 469, 1988). As in pw.x, a GGA sees the gradients of (n + |m|) / 2 and
// (n - |m|) / 2. The potential is this energy's exact derivative.

import type { Vector3 } from "../../linalg/vector3.js";
import { addScaled } from "../../linalg/vectors.js";
import { electronicState, type Density } from "../state/state.js";
import type { Term } from "../terms/term.js";
import { densityParts, potentialChannels } from "./channels.js";

/** A weaker magnetisation is rounding, and has no direction. */
const LEAST_MAGNETISATION = 1e-13;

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
