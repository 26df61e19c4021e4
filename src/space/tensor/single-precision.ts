// Work on orbitals at the points in single precision, at twice the speed, for when an error of 1e-7 does not matter.

import { column } from "../../linalg/matrix.js";
import { layOut, simdWith, type Simd } from "../../linalg/simd.js";
import type { Triple } from "../../linalg/vector3.js";
import type { Factor } from "./long-axis.js";
import type { Placement } from "./placement.js";
import type { SinglePrecisionOperators } from "../space.js";
import { singleTensorProduct, stageLengths } from "./product.js";

/** `size` is how many numbers an orbital has. Undefined if the compiled loops have no room for the grid. */
export function singlePrecisionOperators(
  factors: Triple<Factor>,
  placement: Placement,
  size: number,
): SinglePrecisionOperators | undefined {
  const points = factors[0].rows * factors[1].rows * factors[2].rows;
  const lengths = stageLengths(factors);
  const parts = lengths[3] / points;
  const runs = placement.runs ?? new Int32Array(0);
  const sizes = [8 * points, 8 * size, runs.byteLength, ...lengths.map((length) => 4 * length)];
  const [fieldAt, orbitalAt, runsAt, ...stagesAt] = layOut(sizes);
  // It keeps the memory that it starts with.
  const simd = simdWith(stagesAt[4]);
  if (!simd) return undefined;
  const { buffer, loops } = simd;
  const [field, orbital] = [new Float64Array(buffer, fieldAt, points), new Float64Array(buffer, orbitalAt, size)];
  const stages = lengths.map((length, i) => new Float32Array(buffer, stagesAt[i], length));
  const transform = singleTensorProduct(factors, (i) => stages[i]);
  let heldPotential: Float32Array | undefined;

  /** A block of orbitals copies the runs and the potential in once. */
  function hold(memory: Simd, potential?: Float32Array): void {
    if (memory.holder === transform && heldPotential === potential) return;
    [memory.holder, heldPotential] = [transform, potential];
    new Int32Array(buffer, runsAt, runs.length).set(runs);
    if (potential) new Float32Array(buffer, fieldAt, points).set(potential);
  }

  function toPoints(coefficients: Float64Array): void {
    loops.clear(stagesAt[0], stages[0].byteLength);
    if (placement.runs) {
      orbital.set(coefficients);
      loops.scatterRuns(stagesAt[0], orbitalAt, runsAt, runs.length / 2);
    } else placement.scatter(coefficients, stages[0]);
    transform.toGrid(stages[0]);
  }

  function fromPoints(coefficients: Float64Array): void {
    transform.toBox(stages[3]);
    if (!placement.runs) return placement.gather(stages[0], coefficients);
    loops.gatherRuns(stagesAt[0], orbitalAt, runsAt, runs.length / 2);
    coefficients.set(orbital);
  }

  return {
    transforms: {
      toPoints(coefficients) {
        hold(simd);
        toPoints(coefficients);
        return stages[3];
      },
      fromPoints(values, coefficients) {
        hold(simd);
        if (values !== stages[3]) stages[3].set(values);
        fromPoints(coefficients);
      },
    },

    applyPotential(input, potential, output) {
      hold(simd, potential);
      toPoints(input);
      loops.multiplySingles(stagesAt[3], fieldAt, points, parts);
      fromPoints(output);
    },

    addDensity(density, vectors, weights) {
      hold(simd);
      field.set(density);
      weights.forEach((weight, band) => {
        if (weight === 0) return;
        toPoints(column(vectors, band));
        loops.addSquares(fieldAt, stagesAt[3], points, parts, weight);
      });
      density.set(field);
    },
  };
}
