// The lowest bands of one k-point and spin, solved in each sector of the mesh's mirrors apart. Nobody knows beforehand
// how many of them a sector has, so each also solves for its next level, sharply enough to show that it lies above.

import type { EigenOptions } from "../linalg/eigenproblem.js";
import { column, columnRange, joinColumns, selectColumns, zeros, type Matrix } from "../linalg/matrix.js";
import { concatenate, innerProduct, sum, tabulate } from "../linalg/vectors.js";
import { ALONE, type Communicator } from "../parallel/communicator.js";
import { distributedPairs, type SharedProblem } from "../parallel/distributed-eigen.js";
import { ownTasks } from "../parallel/ranges.js";
import { integrateShells } from "../physics/atomic-functions.js";
import type { Use } from "../physics/terms/term.js";
import type { Basis, Sector } from "../space/space.js";
import { hamiltonian } from "./hamiltonian.js";
import { distinctSites, embed, partsIn } from "./mirrors.js";
import { addSmoothNoise } from "./start.js";
import type { System } from "./system.js";

/** One sector's vectors. The first have values, and residuals if they were solved in this basis. The rest are spare. */
export interface SectorBands {
  readonly vectors: Matrix;
  readonly values: Float64Array;
  readonly residuals: Float64Array;
}

export interface SectorSolution {
  /** Of the lowest bands of all sectors together. */
  readonly values: Float64Array;
  readonly residuals: Float64Array;
  readonly converged: boolean;
  readonly bands: readonly SectorBands[];
}

/** Beyond its solved vectors a sector keeps so many, in case more of its levels come down. */
const RESERVE = 2;
/** A function with a smaller share of its squared norm in a sector belongs to others. */
const [LEAST_ATOMIC_SHARE, LEAST_GIVEN_SHARE] = [1e-6, 0.05];
/** Each round may give a sector one more band, so only levels that go round in a circle take this many. */
const MOST_ROUNDS = 100;

/** `values` are those of a neighbouring k-point, if the vectors come from there. */
export const unsolved = (vectors: Matrix, values: Float64Array = new Float64Array(0)): SectorBands => ({
  vectors,
  values,
  residuals: new Float64Array(0),
});

function longerThan(vectors: Matrix, least: number): Matrix {
  const squares = tabulate(vectors.columns, (j) => innerProduct(column(vectors, j), column(vectors, j)));
  return selectColumns(
    vectors,
    [...squares.keys()].filter((j) => squares[j] > least),
  );
}

/** For each basis, the orbitals of the distinct atoms. Their parts in the sectors span those of all the atoms. */
export function distinctOrbitals({ setup, sites, space, mirrors }: System, bases: readonly Basis[]): Matrix[] {
  const { symbols, positions } = distinctSites(sites, mirrors).structure;
  const shells = symbols.map((symbol) => setup.atoms[symbol].guesses);
  return integrateShells(space, bases, positions, shells);
}

/** For each sector, its parts of any `given` vectors and of the atoms' orbitals, and its share of `free` smooth functions. */
export function sectorStarts(
  sectors: readonly Sector[],
  atomic: Matrix,
  seed: number,
  free: number,
  given?: Matrix,
): SectorBands[] {
  return sectors.map((sector) => {
    const parts = [
      given && longerThan(partsIn(sector, given).parts, LEAST_GIVEN_SHARE),
      addSmoothNoise(sector.basis, longerThan(partsIn(sector, atomic).parts, LEAST_ATOMIC_SHARE), seed),
      sector.basis.smoothest?.(Math.ceil(free / sectors.length)),
    ];
    return unsolved(parts.filter((part) => part !== undefined).reduce(joinColumns));
  });
}

/** All the sectors' solved bands, by rising level. */
const ranking = (bands: readonly SectorBands[]): { sector: number; index: number }[] =>
  bands
    .flatMap(({ values }, sector) => Array.from(values, (value, index) => ({ sector, index, value })))
    .sort((a, b) => a.value - b.value);

/** Writes the lowest bands as vectors of the whole basis, of which `out` has the rows from `first` on. */
export function embedLowest(
  sectors: readonly Sector[],
  bands: readonly SectorBands[],
  out: Matrix,
  first: number,
): Matrix {
  out.data.fill(0);
  ranking(bands)
    .slice(0, out.columns)
    .forEach(({ sector, index }, j) =>
      embed(sectors[sector], column(bands[sector].vectors, index), column(out, j), first),
    );
  return out;
}

/**
 * The tolerance of all the bands, for one sector's while the others' levels stay as they are. A band that is rougher than
 * a lower one must be, has to show that it does not belong in that one's place.
 */
function toleranceIn(
  bands: readonly SectorBands[],
  sector: number,
  { count, tolerance }: EigenOptions,
): EigenOptions["tolerance"] {
  const others = concatenate(bands.flatMap(({ values }, own) => (own === sector ? [] : [values])));
  let known: { values: Float64Array; all: Float64Array; allowed: Float64Array } | undefined;
  return (index, values) => {
    // The solver asks about each band in turn, and may then change its values in place.
    if (known?.values[index] !== values[index]) {
      const all = concatenate([others, values]).sort().subarray(0, count);
      const allowed = all.map((_, band) => (all.length < count ? Infinity : tolerance(band, all)));
      known = { values: values.slice(), all, allowed };
    }
    const { all, allowed } = known;
    let least = Infinity;
    for (let band = 0; band < all.length && all[band] <= values[index]; band++)
      least = Math.min(least, Math.max(allowed[band], (values[index] - all[band]) / 2));
    return least;
  };
}

/** Gives every rank the bands that one of them has solved for. */
function shared(own: SectorBands | undefined, { basis }: Sector, count: number, group: Communicator): SectorBands {
  const { vectors, values, residuals } = own ?? {
    vectors: zeros(basis.size, count, basis.complex),
    values: new Float64Array(count),
    residuals: new Float64Array(count),
  };
  for (const numbers of [vectors.data, values, residuals]) group.sum(numbers);
  return { vectors, values, residuals };
}

/** Every rank of the group gives the same start, and gets the same answer. The start's storage is used up. */
export function solveSectors(
  system: System,
  sectors: readonly Sector[],
  [potential, use]: readonly [Float64Array, Use],
  start: readonly SectorBands[],
  options: EigenOptions,
  group: Communicator,
): SectorSolution {
  // Ranks take whole sectors, unless there are too few.
  const [across, within] = group.size <= sectors.length ? [group, ALONE] : [ALONE, group];
  const problems: SharedProblem[] = [];

  /** Solves the sectors that are given a count, each against the same levels of the others. */
  function round(bands: readonly SectorBands[], counts: readonly number[], isSurvey = false): SectorBands[] {
    const own = ownTasks(counts, across);
    const found = sectors.map(({ basis }, i) => {
      if (counts[i] === 0 || !own.includes(i)) return undefined;
      const { vectors, values, residuals } = bands[i];
      return distributedPairs(
        (problems[i] ??= hamiltonian(system, basis, potential, use)),
        values.length === 0 ? vectors : columnRange(vectors, 0, Math.min(counts[i], vectors.columns)),
        {
          count: counts[i],
          tolerance: isSurvey ? () => Infinity : toleranceIn(bands, i, options),
          maxIterations: options.maxIterations,
          resume: counts[i] <= residuals.length && !system.augmentation,
        },
        within,
      );
    });
    return bands.map((before, i) => {
      if (counts[i] === 0) return before;
      const solved = shared(found[i], sectors[i], counts[i], across);
      const end = Math.min(counts[i] + RESERVE, before.vectors.columns);
      if (end <= counts[i]) return solved;
      return { ...solved, vectors: joinColumns(solved.vectors, columnRange(before.vectors, counts[i], end)) };
    });
  }

  /** How many bands each sector has below the top one that is asked for, and one more, which may be that one. */
  function wanted(bands: readonly SectorBands[]): number[] {
    const counts = sectors.map(() => 1);
    for (const { sector } of ranking(bands).slice(0, options.count - 1)) counts[sector]++;
    return counts.map((count, i) => Math.min(count, sectors[i].basis.size));
  }

  const isSharp = (bands: readonly SectorBands[], sector: number): boolean => {
    const [{ values, residuals }, allowed] = [bands[sector], toleranceIn(bands, sector, options)];
    return residuals.every((residual, index) => residual <= allowed(index, values));
  };

  // A start is first surveyed: its Ritz values tell how the bands are shared among the sectors.
  const share = Math.ceil(options.count / sectors.length);
  const surveyed = start.map(({ vectors, values }, i) =>
    values.length > 0 ? 0 : Math.min(Math.max(vectors.columns, share), sectors[i].basis.size),
  );
  let bands = round(start, surveyed, true);
  let counts = wanted(bands);
  const failed = new Set<number>();
  for (let pass = 0; pass < MOST_ROUNDS && sum(counts) > 0; pass++) {
    const [before, solved] = [bands, counts];
    bands = round(bands, counts);
    // A sector that misses the tolerance that it was given has used up its iterations.
    for (const i of sectors.keys()) if (solved[i] > 0 && !isSharp(before.with(i, bands[i]), i)) failed.add(i);
    counts = wanted(bands).map((count, i) => {
      const held = bands[i].values.length;
      return count > held ? count : failed.has(i) || isSharp(bands, i) ? 0 : held;
    });
  }
  const lowest = ranking(bands).slice(0, options.count);
  return {
    values: Float64Array.from(lowest, ({ sector, index }) => bands[sector].values[index]),
    residuals: Float64Array.from(lowest, ({ sector, index }) => bands[sector].residuals[index]),
    converged: sum(counts) === 0 && sectors.every((_, i) => isSharp(bands, i)),
    bands,
  };
}
