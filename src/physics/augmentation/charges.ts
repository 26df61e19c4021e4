// The augmentation charge on a grid: the sum over the atoms of n_ij Q_ij(r), for their on-site matrices n (Laasonen et
// al., Phys. Rev. B 47, 10142, 1993). Each atom's radial functions are added up first, so that a point costs one term
// for each harmonic, not one for each pair of projectors.

import { multiply } from "../../linalg/dense.js";
import { fromEntries, zeros, type Matrix } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import { triple, type Triple } from "../../linalg/vector3.js";
import { addProduct, concatenate, pointwise, sum } from "../../linalg/vectors.js";
import type { Neighbourhood, Space } from "../../space/space.js";
import { addAt, multiplyAt } from "../atom-centred.js";
import type { Derivatives } from "../derivatives.js";
import type { Ion, Sites } from "../ion.js";
import { tableRadius } from "../radial-table.js";
import { PADDING, sampleExpansion, weighExpansion } from "./expansion.js";
import { multipoles, type Multipoles } from "./multipoles.js";
import { harmonicCount, harmonicGradients } from "./sphere.js";

/** By spin and atom. */
export type SiteMatrices = readonly (readonly Matrix[])[];

export interface AugmentationCharges {
  /** For each spin. It is kept until other matrices are given, and must not be changed. */
  density(matrices: SiteMatrices): readonly Float64Array[];
  /** Adds the integrals of each spin's potential times Q_ij. */
  addIntegrals(potentials: readonly Float64Array[], slopes: SiteMatrices): void;
  /** Of the integral of the potentials times the charge, at fixed matrices. */
  addDerivatives(potentials: readonly Float64Array[], matrices: SiteMatrices, total: Derivatives): void;
}

interface Species extends Multipoles {
  /** A row for each component, and the columns of an expansion's table. */
  readonly radial: Matrix;
  readonly step: number;
  readonly radius: number;
  readonly gradients: Triple<Matrix>;
}

const known = new WeakMap<Ion, Species>();

function speciesOf(ion: Ion): Species | undefined {
  const charges = ion.augmentation?.charges ?? [];
  if (charges.length === 0 || known.has(ion)) return known.get(ion);
  const [{ table }] = charges;
  const coupling = multipoles(
    ion.projectors.map(({ angularMomentum }) => angularMomentum),
    charges,
  );
  const columns = table.values.length + PADDING;
  const radial = fromEntries(charges.length, columns, (i, j) => charges[i].table.values[Math.abs(j - 1)] ?? 0);
  const gradients = harmonicGradients(coupling.highest);
  return known.set(ion, { ...coupling, radial, step: table.step, radius: tableRadius(table), gradients }).get(ion);
}

const tableOf = ({ amplitudes, radial }: Species, matrix: Matrix): Matrix =>
  multiply(amplitudes(matrix), radial, "transpose");

const storage = createScratch();

export function augmentationCharges(space: Space, { structure, ions }: Sites): AugmentationCharges {
  function eachAtom(visit: (species: Species, near: Neighbourhood, atom: number) => void): void {
    ions.forEach((ion, atom) => {
      const species = speciesOf(ion);
      const near = species && space.pointsNear(structure.positions[atom], species.radius);
      if (species && near?.indices.length) visit(species, near, atom);
    });
  }
  const weigh = (potential: Float64Array): Float64Array => pointwise(space.weights, potential);
  let last: { numbers: Float64Array; channels: Float64Array[] } | undefined;

  return {
    density(matrices) {
      const numbers = concatenate(matrices.flat().map(({ data }) => data));
      if (last?.numbers.every((value, i) => value === numbers[i])) return last.channels;
      const channels = matrices.map(
        (_, spin) => last?.channels[spin].fill(0) ?? new Float64Array(space.weights.length),
      );
      last = { numbers, channels };
      eachAtom((species, near, atom) => {
        const { data } = storage(near.indices.length, 1, false);
        channels.forEach((channel, spin) => {
          sampleExpansion(tableOf(species, matrices[spin][atom]), species.step, near, data);
          addAt(channel, near.indices, 1, data);
        });
      });
      return channels;
    },

    addIntegrals(potentials, slopes) {
      const weighted = potentials.map(weigh);
      eachAtom(({ highest, radial, step, addSlopes }, near, atom) =>
        weighted.forEach((field, spin) => {
          const table = zeros(harmonicCount(highest), radial.columns);
          weighExpansion(table, step, near, field);
          addSlopes(multiply(radial, table, "plain", "transpose"), slopes[spin][atom]);
        }),
      );
    },

    addDerivatives(potentials, matrices, total) {
      const weighted = potentials.map(weigh);
      eachAtom((species, near, atom) =>
        weighted.forEach((field, spin) => {
          const { indices, offsets, distances } = near;
          const table = tableOf(species, matrices[spin][atom]);
          const sample = (own: Matrix, asSlope = false): Float64Array =>
            multiplyAt(
              sampleExpansion(own, species.step, near, new Float64Array(indices.length), asSlope),
              field,
              indices,
            );
          const outward = sample(table, true).map((slope, i) => slope / (distances[i] + 1e-100));
          const slopes = triple((axis) => sample(multiply(species.gradients[axis], table)));
          slopes.forEach((slope, axis) => addProduct(slope, 1, outward, offsets[axis]));
          total.addOffsets(atom, offsets, slopes);
          // Each point's share of the charge grows with its weight.
          if (total.hasVirial) total.addDilation(sum(sample(table)));
        }),
      );
    },
  };
}
