// What the bands are made of: the atoms' orbitals, or the waves of a primitive cell.

import { shellLetter } from "../atom/configuration.js";
import { column, columnRange } from "../linalg/matrix.js";
import { combine, IDENTITY, type Matrix3, type Vector3 } from "../linalg/vector3.js";
import { sum, tabulate, weightedProduct } from "../linalg/vectors.js";
import type { LevelTable } from "../scf/filling.js";
import type { System } from "../scf/system.js";
import { halves } from "../space/spinors.js";
import { innerTranslations } from "../structure/unfolding.js";
import type { Bands, BandWeights } from "./band-structure.js";
import type { Observer } from "./levels.js";
import { orbitalGroups, orbitalWeights } from "./orbital-weights.js";

/** In hartree. */
const DEGENERATE = 1e-5;

/** The first `count` weights, each the mean over its level, whose states may be mixed at will. */
const overLevels = (weights: Float64Array, levels: Float64Array, count: number): Float64Array =>
  tabulate(count, (band) => {
    const partners = weights.filter((_, other) => Math.abs(levels[other] - levels[band]) < DEGENERATE);
    return sum(partners) / partners.length;
  });

/** Four decimals are all that the bands' accuracy bears out. */
const rounded = (weights: Float64Array): number[] =>
  Array.from(weights, (weight) => Math.round(1e4 * weight) / 1e4 + 0);

export function projectionObserver(system: System, count: number): Observer {
  const groups = orbitalGroups(system).length;
  return {
    width: groups * count,
    read(basis, { values, vectors }) {
      const held = Math.min(values.length, vectors.columns);
      const weights = orbitalWeights(system, basis, columnRange(vectors, 0, held));
      const row = new Float64Array(groups * count);
      for (let group = 0; group < groups; group++)
        row.set(overLevels(weights.subarray(group * held, (group + 1) * held), values, count), group * count);
      return row;
    },
  };
}

export const bandProjections = (system: System, table: LevelTable, count: number): Bands["projections"] =>
  orbitalGroups(system).map(({ atom, l }, group) => ({
    atom,
    orbital: shellLetter(l),
    weights: table.map((rows) => rows.map((row) => rounded(row.subarray(group * count, (group + 1) * count)))),
  }));

/**
 * A state's weight at a primitive k-point is the share of state * exp(-i k . r) that has the primitive period (Popescu and
 * Zunger, Phys. Rev. B 85, 085201, 2012). `kpoints` are those in the supercell's fractions, not brought into its zone.
 */
export function unfoldingObserver(
  system: System,
  multiples: Matrix3,
  kpoints: readonly Vector3[],
  count: number,
): Observer {
  const { space, domain, setup } = system;
  const { weights } = space;
  const average = domain.symmetriser(
    innerTranslations(multiples).map((fractions) => ({
      rotation: IDENTITY,
      translation: combine(fractions, setup.discretisation.structure.cell),
      permutation: [],
    })),
  );
  return {
    width: count,
    read(basis, { values, vectors }, k) {
      const wave = space.planeWave(domain.kpoint(kpoints[k]));
      const shares = tabulate(Math.min(values.length, vectors.columns), (band) => {
        const all = basis.toPoints(column(vectors, band));
        const fields = (basis.component ? halves(all) : [all]).flatMap((own) => {
          const [step, hasImaginary] = own.length > weights.length ? [2, 1] : [1, 0];
          const imaginary = (i: number): number => (hasImaginary ? own[2 * i + 1] : 0);
          return [
            weights.map((_, i) => own[step * i] * wave[2 * i] + imaginary(i) * wave[2 * i + 1]),
            weights.map((_, i) => imaginary(i) * wave[2 * i] - own[step * i] * wave[2 * i + 1]),
          ];
        });
        const norm = sum(fields.map((field) => weightedProduct(weights, field, field)));
        return sum(fields.map((field) => weightedProduct(weights, field, average(field)))) / norm;
      });
      return overLevels(shares, values, count);
    },
  };
}

export const unfoldedWeights = (table: LevelTable): BandWeights => table.map((rows) => rows.map(rounded));
