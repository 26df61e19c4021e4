// What the 3D solver learns from a free pseudo-atom: a starting density, starting orbitals, and how hard it is. Its
// orbitals are solved in the added soft wall (r / radius)^4, which stands in for neighbours.

import { multiply } from "../linalg/dense.js";
import { column } from "../linalg/matrix.js";
import { sum, tabulate } from "../linalg/vectors.js";
import type { Shell } from "../physics/atom-centred.js";
import type { Pseudopotential } from "../physics/pseudopotential/pseudopotential.js";
import { meanOverJ, withinChannels } from "../physics/pseudopotential/relativistic.js";
import { tailRadius, type RadialTable } from "../physics/radial-table.js";
import { shorten } from "../physics/radial-transform.js";
import type { ShortWaves } from "../physics/terms/short-waves.js";
import { parentOf, usesKineticDensity, type AnyFunctional } from "../physics/xc/catalogue.js";
import { solveAtom, type Levels } from "./atom.js";
import { augmentedHardness } from "./augmented-hardness.js";
import { unpairedElectrons, valenceOccupations } from "./configuration.js";
import { measureHardness, metaRipple, type Hardness } from "./hardness.js";
import { radialSpace } from "./radial-space.js";
import { shortWaves } from "./short-waves.js";

export interface PseudoAtom {
  /** Slightly compressed, as among neighbours, and tapered off. It lacks the augmentation charge. */
  readonly density: RadialTable;
  /** The occupation matrix of the projectors that gives that charge, summed over m. */
  readonly matrix?: Float64Array;
  readonly shortWaves?: ShortWaves;
  /** The occupied shells, and the empty s and p shells that bonds also draw on. */
  readonly orbitals: readonly Shell[];
  /** The same without empty d and f shells, and shorter, as a start that is cheap to sample. */
  readonly guesses: readonly Shell[];
  readonly unpaired: number;
  /** The slowest rate at which its orbitals may decay into the vacuum. */
  readonly decay: number;
  readonly hardness: Hardness;
}

const [RADIUS, STEP] = [18, 0.025];
/** An empty level above this takes no part in bonds. */
const HIGHEST_EMPTY_LEVEL = 0.45;

/** A wall no wider than this gives an empty level the weight at the core that it has in a dense solid. */
const SOLID_WALL = 6;

export function pseudoAtom(given: Pseudopotential, used: AnyFunctional): PseudoAtom {
  const functional = parentOf(used);
  const pseudopotential = meanOverJ(given);
  const occupations = valenceOccupations(pseudopotential);
  const hasCharges = (pseudopotential.augmentation?.radius ?? 0) > 0;
  // The kinks of some ultrasoft projectors need finer splines.
  const space = radialSpace(0.07, hasCharges ? 0.08 : 0.12, RADIUS);
  const atom = solveAtom(space, { occupations, functional, centre: pseudopotential }, 1e-3, () => undefined);
  const highestLevel = Math.max(...atom.levels.flatMap(({ energies }) => [...energies]));

  // A soft wall, scaled to the length over which the outer electron decays, stands in for the neighbours.
  const wall = Math.min(3.4 / Math.sqrt(2 * Math.max(-highestLevel, 0.01)), 7.5);
  const radii = tabulate(Math.ceil((2.2 * wall) / STEP), (i) => Math.max(i, 0.5) * STEP);
  const splines = space.valuesAt(radii);
  const tables = ({ vectors }: Levels, l: number): RadialTable[] => {
    const samples = multiply(splines, vectors);
    return Array.from({ length: samples.columns }, (_, j) => ({
      step: STEP,
      values: column(samples, j).map((u, i) => u / radii[i] ** (l + 1)),
    }));
  };
  const levelsWithin = (radius: number): Levels[] =>
    occupations.map((electrons, l) => atom.levelsWith((r) => (r / radius) ** 4, l, electrons.length + 1));
  const shellsOf = (found: readonly Levels[]): (Shell & { electrons: number; energy: number })[] =>
    found.flatMap((levels, l) =>
      tables(levels, l).map((table, j) => ({
        angularMomentum: l,
        table,
        electrons: occupations[l][j] ?? 0,
        energy: levels.energies[j],
      })),
    );
  const walled = levelsWithin(wall);
  const [all, matrix] = [shellsOf(walled), atom.matrixOf(walled)];
  const isLow = all.map(({ electrons, energy }) => electrons > 0 || energy < highestLevel + HIGHEST_EMPTY_LEVEL);
  const shells = all.filter((_, i) => isLow[i]);
  const squeezed = wall > SOLID_WALL ? shellsOf(levelsWithin(SOLID_WALL)) : all;
  const hardest = all.map((shell, i) => (shell.electrons > 0 ? shell : squeezed[i])).filter((_, i) => isLow[i]);

  const densityAt = (r: number, i: number): number =>
    sum(
      shells.map(
        ({ angularMomentum: l, table, electrons }) => (electrons * (table.values[i] * r ** l) ** 2) / (4 * Math.PI),
      ),
    );
  const density = { step: STEP, values: radii.map(densityAt) };
  const reach = tailRadius(density, 0.02, (value) => value);
  return {
    density: shorten(density, reach, 1.3 * reach),
    ...(matrix && { matrix: given === pseudopotential ? matrix : withinChannels(given, matrix) }),
    ...(hasCharges && {
      shortWaves: shortWaves(given.channels, (l, count) =>
        tables(
          atom.levelsWith((r) => (r / wall) ** 4, l, count),
          l,
        ),
      ),
    }),
    orbitals: shells.map(({ angularMomentum, table }) => ({
      angularMomentum,
      table: shorten(table, 0.6 * reach, 1.15 * reach),
    })),
    guesses: shells
      .filter(
        ({ angularMomentum, electrons, energy }) => electrons > 0 || angularMomentum < 2 || energy < highestLevel + 0.1,
      )
      .map(({ angularMomentum, table }) => ({ angularMomentum, table: shorten(table, 0.4 * reach, 0.95 * reach) })),
    unpaired: unpairedElectrons(occupations),
    // Bonds can lift a level, and even a hard atom can be part of a soft molecule.
    decay: Math.sqrt(2 * Math.min(Math.max(-0.6 * highestLevel, 0.02), 0.14)),
    hardness:
      matrix && hasCharges
        ? augmentedHardness(hardest, density, pseudopotential, matrix, functional)
        : {
            ...measureHardness(hardest, density, pseudopotential.coreDensity, functional),
            ...(usesKineticDensity(used) && { metaRipple: metaRipple(shells, used) }),
          },
  };
}
