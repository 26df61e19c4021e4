// On-site matrices of spinors, with one channel or four. A fully relativistic projector is a radial function times the
// spin-angle functions of one j, so its overlaps are the scalar ones projected on that j. All else is then as without
// spin-orbit coupling (Dal Corso and Mosca Conte, Phys. Rev. B 71, 115106, 2005). The augmentation charges and the
// one-centre terms need only the real, symmetric part of each channel's matrix.

import { column, zeros, type Matrix } from "../../linalg/matrix.js";
import { AXES, type Matrix3, type Vector3 } from "../../linalg/vector3.js";
import { addScaled, concatenate } from "../../linalg/vectors.js";
import type { Space } from "../../space/space.js";
import { asComponents, asSpinors, halves } from "../../space/spinors.js";
import { bySpinRotation } from "../../structure/magnetic-group.js";
import type { SymmetryOperation } from "../../structure/symmetry.js";
import { separable } from "../separable.js";
import { onSiteMatrices, type OnSiteMatrices } from "../state/on-site.js";
import { siteMatrices, type AtomShells } from "../state/state.js";
import { angularOperator, onOwnMomentum, type OverlapMap } from "./angular.js";
import { densityChannels, densityParts, evenParts, potentialParts } from "./channels.js";
import { addSpinorDerivatives, spinorProjectors } from "./separable.js";

/** Pauli's matrix for an axis, times spinors or their overlaps. */
export function timesPauli(axis: number, spinors: Matrix): Matrix {
  const result = zeros(spinors.rows, spinors.columns, true);
  for (let j = 0; j < spinors.columns; j++) {
    const [[up, down], [newUp, newDown]] = [halves(column(spinors, j)), halves(column(result, j))];
    for (let i = 0; i < up.length; i++) {
      const sign = i & 1 ? -1 : 1;
      newUp[i] = axis === 0 ? down[i] : axis === 1 ? sign * down[i ^ 1] : up[i];
      newDown[i] = axis === 0 ? up[i] : axis === 1 ? -sign * up[i ^ 1] : -down[i];
    }
  }
  return result;
}

/** Adds the real part of weight * left i * conj(right j), for each spinor and component, to each atom's matrix. */
function addProducts(matrices: readonly Matrix[], left: Matrix, right: Matrix, weights: Float64Array): void {
  const [a, b] = [left.data, right.data];
  for (let component = 0, first = 0; component < 2 * weights.length; component++) {
    const weight = weights[component >> 1];
    for (const { rows, data } of matrices) {
      for (let j = 0; j < rows; j++) {
        const real = weight * b[first + 2 * j];
        const imaginary = weight * b[first + 2 * j + 1];
        for (let i = 0; i < rows; i++) data[j * rows + i] += real * a[first + 2 * i] + imaginary * a[first + 2 * i + 1];
      }
      first += 2 * rows;
    }
  }
}

/** The mean over the operations of four channels. `meanOver` gives that of one channel over some of them. */
export function magneticSymmetriser(
  operations: readonly SymmetryOperation[],
  meanOver: (some: readonly SymmetryOperation[]) => OnSiteMatrices["symmetrise"],
): OnSiteMatrices["symmetrise"] {
  const cosets = bySpinRotation(operations).map(([spin, some]): [Matrix3, number, OnSiteMatrices["symmetrise"]] => [
    spin,
    some.length / operations.length,
    meanOver(some),
  ]);
  return (values) => {
    const parts = densityParts(evenParts(values, 4));
    const means = parts.map(({ length }) => new Float64Array(length));
    for (const [spin, share, mean] of cosets) {
      const [total, ...vector] = parts.map(mean);
      addScaled(means[0], share, total);
      for (const i of AXES) for (const j of AXES) addScaled(means[1 + i], share * spin[i][j], vector[j]);
    }
    return concatenate(densityChannels(means));
  };
}

/** Its numbers are those of each of the `channels`, one after another. */
export function spinorOnSiteMatrices(
  space: Space,
  positions: readonly Vector3[],
  shells: AtomShells,
  operations: readonly SymmetryOperation[],
  channels: number,
): OnSiteMatrices {
  const scalar = onSiteMatrices(space, positions, shells, operations);
  const functions = separable(space, positions, shells);
  const isRelativistic = shells.flat().some(({ totalMomentum }) => totalMomentum !== undefined);
  const project: OverlapMap = isRelativistic ? angularOperator(shells.flat(), onOwnMomentum) : (overlaps) => overlaps;
  const repeated = (values: Float64Array): Float64Array => concatenate(Array<Float64Array>(channels).fill(values));

  function coupling(slopes: Float64Array): OverlapMap {
    const parts = channels === 1 ? [slopes] : potentialParts(evenParts(slopes, 4));
    const [plain, ...field] = parts.map(scalar.coupling);
    return (overlaps) => {
      const own = project(overlaps);
      const amplitudes = plain(asComponents(own));
      field.forEach((times, axis) => addScaled(amplitudes.data, 1, times(asComponents(timesPauli(axis, own))).data));
      return project(asSpinors(amplitudes));
    };
  }

  return {
    ...scalar,
    weights: repeated(scalar.weights),
    metric: repeated(scalar.metric),
    guess: () => new Float64Array(channels * scalar.weights.length),
    projectors: (basis, use) => spinorProjectors(functions, basis, use),
    projectorsOnShare: () => undefined,
    coupling,
    symmetrise:
      channels === 1
        ? scalar.symmetrise
        : magneticSymmetriser(operations, (some) => onSiteMatrices(space, positions, shells, some).symmetrise),

    add(values, { basis, vectors, weights }, use = "exact") {
      const own = project(spinorProjectors(functions, basis, use).overlaps(vectors));
      if (channels === 1) return addProducts(siteMatrices(shells, values), own, own, weights);
      const parts = [own, ...AXES.map((axis) => timesPauli(axis, own))].map((turned) => {
        const part = new Float64Array(scalar.weights.length);
        addProducts(siteMatrices(shells, part), turned, own, weights);
        return part;
      });
      addScaled(values, 1, concatenate(densityChannels(parts)));
    },

    operator(slopes, basis, use) {
      const [{ overlaps, expand }, couple] = [spinorProjectors(functions, basis, use), coupling(slopes)];
      return (input, output) => expand(couple(overlaps(input)), output);
    },

    addDerivatives: (slopes, orbitals, total) =>
      void addSpinorDerivatives(functions, shells, orbitals, total, coupling(slopes)),
  };
}
