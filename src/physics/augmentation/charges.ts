// The augmentation charge on a grid: the sum over the atoms of n_ij Q_ij(r), for their on-site matrices n (Laasonen et
// al., Phys. Rev. B 47, 10142, 1993). Each atom's radial functions are added up first, so that a point costs one term
// for each harmonic, not one for each pair of projectors.

import { multiply } from "../../linalg/dense.js";
import { column, fromEntries, zeros, type Matrix } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import { triple, type Triple } from "../../linalg/vector3.js";
import { addProduct, concatenate, pointwise, sum } from "../../linalg/vectors.js";
import type { Neighbourhood, Space } from "../../space/space.js";
import { addAt, multiplyAt } from "../atom-centred.js";
import type { Derivatives } from "../derivatives.js";
import type { Ion, Sites } from "../ion.js";
import { tableRadius } from "../radial-table.js";
import { PADDING, sampleExpansions, weighExpansions } from "./expansion.js";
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

/** A mixer rebuilds matrices from differences, and so changes their last digits. */
const ROUNDING = 1e-15;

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
      if (last?.numbers.every((value, i) => Math.abs(value - numbers[i]) <= ROUNDING)) return last.channels;
      const channels = matrices.map(
        (_, spin) => last?.channels[spin].fill(0) ?? new Float64Array(space.weights.length),
      );
      last = { numbers, channels };
      eachAtom((species, near, atom) => {
        const tables = matrices.map((own) => tableOf(species, own[atom]));
        const samples = sampleExpansions(
          tables,
          species.step,
          near,
          storage(near.indices.length, tables.length, false),
        );
        channels.forEach((channel, spin) => addAt(channel, near.indices, 1, column(samples, spin)));
      });
      return channels;
    },

    addIntegrals(potentials, slopes) {
      const weighted = potentials.map(weigh);
      eachAtom(({ highest, radial, step, addSlopes }, near, atom) =>
        weighExpansions([harmonicCount(highest), radial.columns], step, near, weighted).forEach((table, spin) =>
          addSlopes(multiply(radial, table, "plain", "transpose"), slopes[spin][atom]),
        ),
      );
    },

    addDerivatives(potentials, matrices, total) {
      const weighted = potentials.map(weigh);
      eachAtom((species, near, atom) =>
        weighted.forEach((field, spin) => {
          const { indices, offsets, distances } = near;
          const table = tableOf(species, matrices[spin][atom]);
          const sample = (tables: readonly Matrix[], asSlope = false): Float64Array[] => {
            const samples = sampleExpansions(tables, species.step, near, zeros(indices.length, tables.length), asSlope);
            return tables.map((_, own) => multiplyAt(column(samples, own), field, indices));
          };
          const outward = sample([table], true)[0].map((slope, i) => slope / (distances[i] + 1e-100));
          const [charge, ...along] = sample([table, ...species.gradients.map((gradient) => multiply(gradient, table))]);
          const slopes = triple((axis) => along[axis]);
          slopes.forEach((slope, axis) => addProduct(slope, 1, outward, offsets[axis]));
          total.addOffsets(atom, offsets, slopes);
          // Each point's share of the charge grows with its weight.
          if (total.hasVirial) total.addDilation(sum(charge));
        }),
      );
    },
  };
}
