// Orbitals with real coefficients at the points, through real products alone and in single precision.
//
// The periodic part u of an axis's mode has u(-x) = conj u(x), so the real function Re u + Im u holds all of it. Let T be
// a real box of coefficients, taken to the points with those functions. The orbital's own Re + Im is then
//   h = (T(-x, y, z) + T(x, -y, z) + T(x, y, -z) - T(-x, -y, -z)) / 2,
// as in Hartley's transform (Bracewell et al., Proc. IEEE 74, 1282, 1986). At a real k-point h is the orbital.
// In a real form (real-form.ts) it has the orbital's density and matrix elements, once those are made even. An open axis is
// its own mirror image.

import { column, fromEntries, type Matrix } from "../../linalg/matrix.js";
import { layOut, simdWith } from "../../linalg/simd.js";
import { triple, type Triple } from "../../linalg/vector3.js";
import { mirrors, type AxisModes } from "./axis-modes.js";
import { isLong } from "./long-axis.js";
import { plainPlacement } from "./placement.js";
import { withPointProjectors, type LoopGrid } from "./point-projectors.js";
import { singleTensorProduct, stageLengths } from "./product.js";
import type { SinglePrecisionOperators } from "../space.js";

/** An axis with its points at x and -x, in place of x and 1 - x. A point that appears twice counts half each time. */
interface ReflectedAxis {
  readonly factor: Matrix;
  /** For each row: its point, its share of that, and the row of its mirror image. */
  readonly points: Int32Array;
  readonly shares: Float64Array;
  readonly images: Int32Array;
}

/** The Bloch phase over one period. */
function turnsOf({ waves }: AxisModes): number {
  const k = (waves?.numbers[0] ?? 0) / (2 * Math.PI);
  return k - Math.round(k);
}

/** `isPaired` puts each row next to its image, which the compiled loop needs along axis 0. */
function reflectAxis(modes: AxisModes, values: Matrix, isPaired: boolean): ReflectedAxis {
  const { rows: count, columns, complex, data } = values;
  const turns = turnsOf(modes);
  const isAntiperiodic = !complex && Math.abs(turns) > 0.25;
  const steps = !modes.waves
    ? [...Array(count).keys()]
    : [...Array((count >> 1) + 1).keys()].flatMap((step) => {
        const isOwnImage = step === 0 || (2 * step === count && !isAntiperiodic);
        return isOwnImage && !isPaired ? [step] : [step, -step];
      });
  const points = Int32Array.from(steps, (step) => (step + count) % count);
  const mirror = mirrors(modes);
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) =>
    steps.map((step) => wave((2 * Math.PI * turns * Math.abs(step)) / count)),
  );
  const factor = fromEntries(steps.length, columns, (row, mode) => {
    const point = Math.abs(steps[row]);
    if (!complex) return data[point + count * (steps[row] < 0 ? mirror[mode] : mode)];
    const real = data[2 * (point + count * mode)];
    const imaginary = data[2 * (point + count * mode) + 1];
    const odd = cosines[row] * imaginary - sines[row] * real;
    return cosines[row] * real + sines[row] * imaginary + (steps[row] < 0 ? -odd : odd);
  });
  return {
    factor,
    points,
    shares: Float64Array.from(points, (point) => (points.indexOf(point) < points.lastIndexOf(point) ? 0.5 : 1)),
    images: Int32Array.from(steps, (step, row) => (steps.includes(-step) ? steps.indexOf(-step) : row)),
  };
}

const known = [new WeakMap<AxisModes, ReflectedAxis>(), new WeakMap<AxisModes, ReflectedAxis>()];

/** k-points share their axes' modes. */
function knownAxis(modes: AxisModes, axis: number): ReflectedAxis {
  const own = known[Math.min(axis, 1)];
  if (!own.has(modes)) own.set(modes, reflectAxis(modes, modes.values as Matrix, axis === 0));
  return own.get(modes) as ReflectedAxis;
}

type LineVisit = (row: number, point: number, share: number, points: Int32Array, shares: Float64Array) => void;

/** Where each line starts among the rows and among the points. `isInverted` takes each row's opposite point. */
function eachLine(axes: Triple<ReflectedAxis>, counts: Triple<number>, isInverted: boolean, visit: LineVisit): void {
  const [x, y, z] = axes.map(({ points, images }) => (isInverted ? images.map((image) => points[image]) : points));
  for (let k = 0, row = 0; k < z.length; k++) {
    for (let j = 0; j < y.length; j++, row += x.length)
      visit(row, counts[0] * (y[j] + counts[1] * z[k]), axes[1].shares[j] * axes[2].shares[k], x, axes[0].shares);
  }
}

export const canReflect = (axes: Triple<AxisModes>): boolean =>
  axes[0].waves !== undefined && !axes.some(({ values }) => isLong(values));

interface ReflectedGrid extends LoopGrid {
  /** Visits the lines, and for a real form their opposites too. */
  eachLine(visit: LineVisit): void;
  /** `fromGrid` of the potential times `toGrid`, in fewer passes. */
  applyPotential(input: Float64Array, output: Float64Array): void;
}

function reflectedGrid(
  modes: Triple<AxisModes>,
  places: Int32Array,
  scale: number,
  extraSizes: (length: number) => number[] = () => [],
): ReflectedGrid | undefined {
  const axes = triple((axis) => knownAxis(modes[axis], axis));
  const [factors, counts] = [triple((axis) => axes[axis].factor), triple((axis) => modes[axis].values.rows)];
  const inversions = modes[0].values.complex ? [false, true] : [false];
  const weight = (scale * scale) / (4 * inversions.length);
  const [size, runs] = [places.length, plainPlacement(places, false).runs];
  const lengths = stageLengths(factors);
  const lists = [runs, axes[1].images, axes[2].images];
  const sizes = [
    8 * lengths[3],
    8 * size,
    ...lists.map((list) => list.byteLength),
    ...lengths.map((length) => 4 * length),
    ...extraSizes(lengths[3]),
  ];
  const [fieldAt, orbitalAt, runsAt, linesAt, planesAt, ...stagesAt] = layOut(sizes);
  const simd = simdWith(stagesAt[stagesAt.length - 1]);
  if (!simd) return undefined;
  const { buffer, loops } = simd;
  const [field, orbital] = [new Float32Array(buffer, fieldAt, lengths[3]), new Float64Array(buffer, orbitalAt, size)];
  const stages = lengths.map((length, i) => new Float32Array(buffer, stagesAt[i], length));
  const transform = singleTensorProduct(factors, (i) => stages[i]);
  const everyLine = (visit: LineVisit): void =>
    inversions.forEach((isInverted) => eachLine(axes, counts, isInverted, visit));
  const reflect = (fieldOrNone: number): unknown =>
    loops.reflect(stagesAt[3], factors[0].rows, linesAt, factors[1].rows, planesAt, factors[2].rows, fieldOrNone);
  let heldPotential: Float32Array | undefined;

  function toRows(coefficients: Float64Array): void {
    loops.clear(stagesAt[0], stages[0].byteLength);
    orbital.set(coefficients);
    loops.scatterRuns(stagesAt[0], orbitalAt, runsAt, runs.length / 2);
    transform.toGrid(stages[0]);
  }

  function fromRows(coefficients: Float64Array): void {
    transform.toBox(stages[3]);
    loops.gatherRuns(stagesAt[0], orbitalAt, runsAt, runs.length / 2);
    coefficients.set(orbital);
  }

  return {
    simd,
    length: lengths[3],
    gridAt: stagesAt[3],
    fieldAt,
    extrasAt: stagesAt.slice(4),
    weight,
    eachLine: everyLine,
    places() {
      const rows = new Int32Array(counts[0] * counts[1] * counts[2]);
      everyLine((row, point, _, points) => points.forEach((own, i) => (rows[point + own] = row + i)));
      return rows;
    },
    // A block of orbitals copies the lists and the potential in once.
    hold(potential) {
      const wasOthers = simd.holder !== transform;
      if (!wasOthers && heldPotential === potential) return false;
      [simd.holder, heldPotential] = [transform, potential];
      [runsAt, linesAt, planesAt].forEach((at, i) => new Int32Array(buffer, at, lists[i].length).set(lists[i]));
      if (!potential) return wasOthers;
      field.fill(0);
      everyLine((row, point, share, points, shares) => {
        for (let i = 0; i < points.length; i++)
          field[row + i] += weight * share * shares[i] * potential[point + points[i]];
      });
      return wasOthers;
    },
    toGrid(coefficients) {
      toRows(coefficients);
      reflect(0);
    },
    fromGrid(coefficients) {
      reflect(0);
      fromRows(coefficients);
    },
    applyPotential(input, output) {
      toRows(input);
      reflect(fieldAt);
      fromRows(output);
    },
  };
}

/** For the modes at `places` in the box, times `scale`. Undefined if the compiled loops have no room for the grid. */
export function reflectedOperators(
  modes: Triple<AxisModes>,
  places: Int32Array,
  scale: number,
): SinglePrecisionOperators | undefined {
  const grid = reflectedGrid(modes, places, scale);
  if (!grid) return undefined;
  const { simd, fieldAt, gridAt, length, weight } = grid;
  const sums = new Float64Array(simd.buffer, fieldAt, length);
  const isGamma = modes.every((axis) => !axis.values.complex && Math.abs(turnsOf(axis)) < 0.25);
  return {
    applyPotential(input, potential, output) {
      grid.hold(potential);
      grid.applyPotential(input, output);
    },

    addDensity(density, vectors, weights) {
      grid.hold();
      sums.fill(0);
      weights.forEach((own, band) => {
        if (own === 0) return;
        grid.toGrid(column(vectors, band));
        simd.loops.addSquares(fieldAt, gridAt, length, 1, weight * own);
      });
      grid.eachLine((row, point, share, points, shares) => {
        for (let i = 0; i < points.length; i++) density[point + points[i]] += share * shares[i] * sums[row + i];
      });
    },

    withProjectors: isGamma
      ? (atoms) => withPointProjectors((sizes) => reflectedGrid(modes, places, scale, sizes), atoms)
      : undefined,
  };
}
