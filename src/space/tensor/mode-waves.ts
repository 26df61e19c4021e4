// A crystal's modes as plane waves. A Bloch sum of smooth splines is one wave plus its aliases, which are weak under
// the cutoff, and so short that an atom's projectors and orbitals have next to nothing there.

import { createScratch } from "../../linalg/scratch.js";
import {
  AXES,
  determinant,
  dot,
  dual,
  subtract,
  triple,
  ZERO,
  type Matrix3,
  type Triple,
  type Vector3,
} from "../../linalg/vector3.js";
import { addScaled, pick } from "../../linalg/vectors.js";
import type { AxisModes } from "./axis-modes.js";
import type { Waves } from "../space.js";

type AxisWaves = NonNullable<AxisModes["waves"]>;

const storage = createScratch();

/** Which of an axis's modes each place in the box has. */
function indicesAlong(places: Int32Array, stride: number, count: number): Int32Array {
  const indices = new Int32Array(places.length);
  for (let mode = 0; mode < places.length; mode++) indices[mode] = ((places[mode] / stride) | 0) % count;
  return indices;
}

function lengthsOf(x: Float64Array, y: Float64Array, z: Float64Array): Float64Array {
  const lengths = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) lengths[i] = Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
  return lengths;
}

function axisPhases({ numbers, amplitudes }: AxisWaves, k: number, coordinate: number, scale: number): Float64Array {
  const phases = new Float64Array(2 * numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    const angle = (numbers[i] - 2 * Math.PI * k) * coordinate;
    phases[2 * i] = scale * amplitudes[i] * Math.cos(angle);
    phases[2 * i + 1] = -scale * amplitudes[i] * Math.sin(angle);
  }
  return phases;
}

/** out = the product of three axes' complex factors. */
function multiplyPhases(out: Float64Array, factors: Triple<Float64Array>, indices: Triple<Int32Array>): Float64Array {
  const x = factors[0];
  const y = factors[1];
  const z = factors[2];
  const alongX = indices[0];
  const alongY = indices[1];
  const alongZ = indices[2];
  for (let mode = 0; mode < alongZ.length;) {
    const i = alongX[mode];
    const j = alongY[mode];
    const real = x[2 * i] * y[2 * j] - x[2 * i + 1] * y[2 * j + 1];
    const imaginary = x[2 * i] * y[2 * j + 1] + x[2 * i + 1] * y[2 * j];
    for (; mode < alongZ.length && alongX[mode] === i && alongY[mode] === j; mode++) {
      const k = 2 * alongZ[mode];
      out[2 * mode] = real * z[k] - imaginary * z[k + 1];
      out[2 * mode + 1] = real * z[k + 1] + imaginary * z[k];
    }
  }
  return out;
}

/** A place that phases are measured from, and the Bloch vector that they leave out. */
export interface Centre {
  readonly position: Vector3;
  readonly kpoint: Vector3;
}

/** For the modes at `places` in the box. Every axis is periodic. */
export function modeWaves(
  modes: Triple<AxisModes>,
  cell: Matrix3,
  places: Int32Array,
  centre: Centre = { position: ZERO, kpoint: ZERO },
): Waves {
  const axes = modes.flatMap(({ waves }) => waves ?? []);
  const counts = triple((axis) => axes[axis].numbers.length);
  const strides = [counts[2], counts[2] * counts[0], 1];
  const indices = triple((axis) => indicesAlong(places, strides[axis], counts[axis]));
  const duals = dual(cell);
  const vectors = triple(() => new Float64Array(places.length));
  for (const axis of AXES) {
    const numbers = pick(axes[axis].numbers, indices[axis]);
    for (const component of AXES) addScaled(vectors[component], duals[axis][component], numbers);
  }
  const scale = Math.abs(determinant(cell)) ** (-1 / 6);
  return {
    vectors,
    lengths: lengthsOf(...vectors),
    phases: (position) =>
      multiplyPhases(
        storage(places.length, 1, true).data,
        triple((axis) =>
          axisPhases(axes[axis], centre.kpoint[axis], dot(duals[axis], subtract(position, centre.position)), scale),
        ),
        indices,
      ),
  };
}
