// Atoms' functions in a basis of waves, from their Fourier transforms. In a small cell this is far cheaper than sampling
// them, as each reaches over many periods. The transform of f(r) r^l Y_lm is (-i)^l times a real g(q) q^l Y_lm.

import { column, type Matrix } from "../linalg/matrix.js";
import { createScratch } from "../linalg/scratch.js";
import { matrix3, triple, type Vector3 } from "../linalg/vector3.js";
import { addProduct, innerProduct, scaleEach, tabulate } from "../linalg/vectors.js";
import type { Waves } from "../space/space.js";
import { functionCount, type Shell } from "./atom-centred.js";
import type { Derivatives } from "./derivatives.js";

import { radialTable, tableRadius, type RadialTable } from "./radial-table.js";
import { besselTransform } from "./radial-transform.js";
import { shellGradient, shellValues } from "./shell-values.js";

/** Cubics between wavenumbers this far apart are good to 1e-6. */
const STEP = 0.03;
/** Radial tables are finer than their transforms need: every few entries, up to this far apart, are enough. */
const [WIDEST_STEP, LONGEST_STRIDE] = [0.08, 8];

const spectra = new WeakMap<RadialTable, RadialTable>();

/** The shell whose table is g(q), at least up to the wavenumber `highest`. */
function transformed({ angularMomentum, table }: Shell, highest: number): Shell {
  let spectrum = spectra.get(table);
  if (!spectrum || tableRadius(spectrum) < highest + 2 * STEP) {
    const stride = Math.max(Math.min(Math.floor(WIDEST_STEP / table.step), LONGEST_STRIDE), 1);
    const values = tabulate(Math.ceil(table.values.length / stride), (i) => table.values[stride * i]);
    const transform = besselTransform({ step: stride * table.step, values }, angularMomentum);
    spectrum = radialTable(1.02 * highest + 2 * STEP, STEP, (q) => (2 * Math.PI) ** 1.5 * transform(q));
    spectra.set(table, spectrum);
  }
  return { angularMomentum, table: spectrum };
}

function largest(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

/** The real part of phase * (a + i b), then its imaginary part if `out` has room for pairs. */
function turn(out: Float64Array, phases: Float64Array, a: number, b: number): Float64Array {
  if (out.length < phases.length)
    for (let i = 0; i < out.length; i++) out[i] = a * phases[2 * i] - b * phases[2 * i + 1];
  else {
    for (let i = 0; i < out.length; i += 2) {
      out[i] = a * phases[i] - b * phases[i + 1];
      out[i + 1] = b * phases[i] + a * phases[i + 1];
    }
  }
  return out;
}

const patternStorage = [createScratch(), createScratch()];
// prettier-ignore
const POWERS_OF_MINUS_I = [[1, 0], [0, -1], [-1, 0], [0, 1]];

/** The integrals of a function whose transform is (-i)^power. A real basis takes the real less the imaginary part. */
function pattern(phases: Float64Array, power: number, complex: boolean, slot = 0): Float64Array {
  const [a, b] = POWERS_OF_MINUS_I[power % 4];
  const { data } = patternStorage[slot](phases.length / 2, 1, complex);
  return complex ? turn(data, phases, a, b) : turn(data, phases, a - b, a + b);
}

/** out = the real part of conj(a) b, entry by entry */
function realProducts(out: Float64Array, a: Float64Array, b: Float64Array): Float64Array {
  if (a.length === out.length) for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
  else for (let i = 0; i < out.length; i++) out[i] = a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1];
  return out;
}

const powersOf = (shells: readonly Shell[]): number[] =>
  shells.flatMap(({ angularMomentum }) => Array<number>(2 * angularMomentum + 1).fill(angularMomentum));

export interface AtomicWaves {
  /** Writes the integrals of each function's Bloch sum against the basis into the columns of `out`. */
  integrate(position: Vector3, shells: readonly Shell[], out: Matrix): void;
  /** For an energy whose derivative by those integrals is `sensitivity`, at a fixed volume. */
  addDerivatives(
    total: Derivatives,
    atom: number,
    position: Vector3,
    shells: readonly Shell[],
    sensitivity: Matrix,
  ): void;
}

const formStorage = createScratch();

/** It lasts until the next is made. Atoms of one element, given one after another, share most of the work. */
export function atomicWaves({ vectors, lengths, phases }: Waves): AtomicWaves {
  const highest = largest(lengths);
  const points = { offsets: vectors, distances: lengths };
  const spectraOf = (shells: readonly Shell[]): Shell[] => shells.map((shell) => transformed(shell, highest));
  let last: { shells: readonly Shell[]; forms: Matrix } | undefined;
  const formsOf = (shells: readonly Shell[]): Matrix => {
    if (last?.shells !== shells) {
      const forms = formStorage(lengths.length, functionCount(shells), false);
      last = { shells, forms: shellValues(spectraOf(shells), points, forms) };
    }
    return last.forms;
  };

  return {
    integrate(position, shells, out) {
      const [forms, shifted] = [formsOf(shells), phases(position)];
      let values = shifted;
      powersOf(shells).forEach((power, j, powers) => {
        if (power !== powers[j - 1]) values = pattern(shifted, power, out.complex);
        scaleEach(values, column(forms, j), column(out, j));
      });
    },

    addDerivatives(total, atom, position, shells, sensitivity) {
      const [forms, shifted] = [formsOf(shells), phases(position)];
      const [pushes, push] = [new Float64Array(lengths.length), new Float64Array(lengths.length)];
      let [values, moved] = [shifted, shifted];
      const powers = powersOf(shells);
      const slopes = shellGradient(spectraOf(shells), points, (j, shares) => {
        // Moving the atom multiplies each integral by -i q.
        if (powers[j] !== powers[j - 1])
          [values, moved] = [0, 1].map((more) => pattern(shifted, powers[j] + more, sensitivity.complex, more));
        addProduct(pushes, 1, realProducts(push, moved, column(sensitivity, j)), column(forms, j));
        return realProducts(shares, values, column(sensitivity, j));
      });
      const force = triple((axis) => -innerProduct(pushes, vectors[axis]));
      // Wave vectors shrink as the cell stretches.
      total.addMoments(
        atom,
        force,
        matrix3((i, j) => -innerProduct(slopes[i], vectors[j])),
      );
    },
  };
}
