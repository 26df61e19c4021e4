// What an ultrasoft or PAW potential adds to the radial atom. Its occupation matrix, n_ij summed over m, gives an
// augmentation charge, and for PAW a one-centre energy; its levels solve H u = level S u.

import { eigenInFrame, gram, multiply, orthonormalFrame, scaleColumns } from "../linalg/dense.js";
import { clone, column, fromEntries, selectColumns, zeros, type Matrix } from "../linalg/matrix.js";
import { addScaled, concatenate, innerProduct, weightedProduct } from "../linalg/vectors.js";
import { overMomenta, summedOverM } from "../physics/augmentation/multipoles.js";
import { oneCentre } from "../physics/augmentation/one-centre.js";
import { localPotential, projectorMomenta, type Pseudopotential } from "../physics/pseudopotential/pseudopotential.js";
import { tableSlope, tableValue } from "../physics/radial-table.js";
import type { FunctionalName } from "../physics/xc/functional.js";
import type { RadialSpace } from "./radial-space.js";

type Occupations = readonly (readonly number[])[];

export interface AtomAugmentation {
  /** A density, its slope and a matrix, as if each occupied level were the one that a projector was made from. */
  guess(occupations: Occupations): Float64Array;
  /** `levels` holds the splines' coefficients, by angular momentum. */
  matrixOf(levels: readonly Matrix[], occupations: Occupations): Float64Array;
  /** Adds the charge to a density, which its slope follows. */
  addCharge(state: Float64Array, matrix: Float64Array): void;
  /** The part of the Hamiltonian that the electrons' potential screens, and the one-centre energy less what that part counts of it. */
  screen(
    potential: Float64Array,
    flux: Float64Array,
    matrix: Float64Array,
  ): { operator(l: number): Matrix; energy: number };
  /** The lowest solutions, with unit norm. */
  levels(hamiltonian: Matrix, l: number, count: number): { energies: Float64Array; vectors: Matrix };
}

/** In hartree: under the levels of any file whose overlap is not positive, and above its state of negative norm. */
const DEFINITE_SHIFT = -8;

/** Where the overlap is not positive, H - shift S still is, and its inverse levels are the overlap's in that frame. */
function solvePencil(hamiltonian: Matrix, overlap: Matrix, count: number): Matrix {
  const lowest = Array.from({ length: count }, (_, j) => j);
  const frame = orthonormalFrame(overlap);
  if (frame.data.every(Number.isFinite)) return selectColumns(eigenInFrame(hamiltonian, frame).vectors, lowest);
  const shifted = clone(hamiltonian);
  addScaled(shifted.data, -DEFINITE_SHIFT, overlap.data);
  const { values, vectors } = eigenInFrame(overlap, orthonormalFrame(shifted));
  const places = lowest.map((j) => values.length - 1 - j);
  return scaleColumns(selectColumns(vectors, places), (j) => 1 / Math.sqrt(values[places[j]]));
}

export function atomAugmentation(
  space: RadialSpace,
  pseudopotential: Pseudopotential,
  functional: FunctionalName,
): AtomAugmentation | undefined {
  const { channels, augmentation } = pseudopotential;
  if (!augmentation) return undefined;
  const { radii, weights, volumes, values } = space;
  const momenta = projectorMomenta(channels);
  const size = momenta.length;
  const tables = channels.flatMap(({ projectors }) => projectors);
  const projectorsOf = [0, 1, 2, 3].map((l) => {
    const weighted = (i: number, j: number): number =>
      momenta[j] === l ? weights[i] * radii[i] ** (l + 1) * tableValue(tables[j], radii[i]) : 0;
    return gram(values, fromEntries(radii.length, size, weighted));
  });
  const monopoles = augmentation.charges.flatMap(({ first, second, table }) => {
    if (!table) return [];
    const [density, slope] = [tableValue, tableSlope].map((at) => radii.map((r) => at(table, r) / (4 * Math.PI)));
    return [...new Set([first * size + second, second * size + first])].map((entry) => ({ entry, density, slope }));
  });
  const integrals = (potential: Float64Array, flux: Float64Array): Matrix => {
    const matrix = zeros(size, size);
    for (const { entry, density, slope } of monopoles)
      matrix.data[entry] = weightedProduct(volumes, potential, density) + weightedProduct(volumes, flux, slope);
    return matrix;
  };
  const separable = (l: number, coupling: Matrix): Matrix =>
    multiply(multiply(projectorsOf[l], coupling), projectorsOf[l], "plain", "transpose");
  const [plain, charges] = [
    space.integrals(values, () => 1, values),
    integrals(
      radii.map(() => 1),
      radii.map(() => 0),
    ),
  ];
  const correction = augmentation.oneCentre && oneCentre(augmentation, augmentation.oneCentre, momenta, functional, 0);

  return {
    guess(occupations) {
      const { density } = augmentation;
      const electrons = (i: number): number => occupations[momenta[i]][i - momenta.indexOf(momenta[i])] ?? 0;
      return concatenate([
        ...[tableValue, tableSlope].map((at) => radii.map((r) => (density ? at(density, r) : 0))),
        fromEntries(size, size, (i, j) => (i === j ? electrons(i) : 0)).data,
      ]);
    },

    matrixOf(levels, occupations) {
      const matrix = new Float64Array(size * size);
      levels.forEach((vectors, l) => {
        const overlaps = gram(projectorsOf[l], vectors);
        const filled = scaleColumns(clone(overlaps), (j) => occupations[l][j] ?? 0);
        addScaled(matrix, 1, multiply(filled, overlaps, "plain", "transpose").data);
      });
      return matrix;
    },

    addCharge(state, matrix) {
      for (const { entry, density, slope } of monopoles) {
        addScaled(state.subarray(0, radii.length), matrix[entry], density);
        addScaled(state.subarray(radii.length, 2 * radii.length), matrix[entry], slope);
      }
    },

    screen(potential, flux, matrix) {
      const coupling = integrals(
        potential.map((value, i) => value + localPotential(pseudopotential, radii[i])),
        flux,
      );
      const operator = (l: number): Matrix => separable(l, coupling);
      if (!correction) return { operator, energy: 0 };
      const shares = fromEntries(size, size, (i) => 1 / (2 * momenta[i] + 1));
      const spherical = overMomenta(momenta, (i, j) => matrix[j * size + i] * shares.data[j * size + i]);
      const slopes = zeros(spherical.rows, spherical.columns);
      const energy = correction([spherical], [slopes]);
      addScaled(
        coupling.data,
        1,
        summedOverM(momenta, slopes).data.map((total, i) => total * shares.data[i]),
      );
      return { operator, energy: energy - innerProduct(slopes.data, spherical.data) };
    },

    levels(hamiltonian, l, count) {
      const overlap = separable(l, charges);
      addScaled(overlap.data, 1, plain.data);
      const vectors = solvePencil(hamiltonian, overlap, count);
      const images = multiply(hamiltonian, vectors);
      return {
        vectors,
        energies: Float64Array.from({ length: count }, (_, j) => innerProduct(column(vectors, j), column(images, j))),
      };
    },
  };
}
