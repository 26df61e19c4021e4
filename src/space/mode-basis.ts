// A set of modes as a basis for orbitals: the overlap is the identity, and the kinetic energy is diagonal.

import { column, zeros } from "../linalg/matrix.js";
import type { Vector3 } from "../linalg/vector3.js";
import { innerProduct, weightedProduct } from "../linalg/vectors.js";
import type { ModeSet } from "./mode-set.js";
import type { Basis } from "./space.js";

/** Diffuse states have next to no kinetic energy, yet feel the atoms' potential. */
const LEAST_KINETIC_ENERGY = 0.15;

export function modeBasis(modes: ModeSet, kpoint: Vector3): Basis {
  // One entry for each stored number, so that real and complex vectors share the loops.
  const shift = modes.complex ? 1 : 0;
  const squares = new Float64Array(modes.squares.length << shift);
  for (let i = 0; i < squares.length; i++) squares[i] = modes.squares[i >> shift];

  return {
    size: modes.squares.length,
    complex: modes.complex,
    kpoint,
    toPoints: modes.toPoints,
    fromPoints: modes.fromPoints,
    roughProduct: modes.roughProduct,

    addStiffness(factor, input, output) {
      for (let j = 0; j < input.columns; j++) {
        const [from, to] = [column(input, j), column(output, j)];
        for (let i = 0; i < squares.length; i++) to[i] += factor * squares[i] * from[i];
      }
    },

    gradientTensor(vectors, weights) {
      const populations = new Float64Array(modes.squares.length);
      weights.forEach((weight, j) => {
        const vector = column(vectors, j);
        for (let i = 0; i < vector.length; i++) populations[i >> shift] += weight * vector[i] * vector[i];
      });
      return modes.waveTensor(populations);
    },

    spectrum: () => squares,

    smoothest(count) {
      const limit = modes.squares.toSorted()[Math.min(count, modes.squares.length) - 1];
      const chosen: number[] = [];
      // Whole shells of equal modes, so that none of a degenerate level's states is left out.
      for (let i = 0; i < modes.squares.length; i++) if (modes.squares[i] <= limit + 1e-9) chosen.push(i);
      const vectors = zeros(modes.squares.length, chosen.length, modes.complex);
      chosen.forEach((mode, j) => (column(vectors, j)[mode << shift] = 1));
      return vectors;
    },

    invertKinetic(values, offset) {
      for (let i = 0; i < squares.length; i++) values[i] /= offset + 0.5 * squares[i];
    },

    // Teter, Payne and Allan, Phys. Rev. B 40, 12255 (1989).
    precondition(residual, vector) {
      const kinetic = (0.5 * weightedProduct(squares, vector, vector)) / innerProduct(vector, vector);
      const scale = 0.5 / Math.max(kinetic, LEAST_KINETIC_ENERGY);
      for (let i = 0; i < squares.length; i++) {
        const x = scale * squares[i];
        const polynomial = 27 + x * (18 + x * (12 + 8 * x));
        residual[i] *= polynomial / (polynomial + 16 * x * x * x * x);
      }
    },
  };
}
