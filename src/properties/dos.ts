// The density of states on the SCF grid, and its projection on the atoms' orbitals after Löwdin's orthonormalisation.

import { shellLetter } from "../atom/configuration.js";
import { eigen, gram, multiply, scaleColumns } from "../linalg/dense.js";
import { clone, column, columnRange, joinColumns, type Matrix } from "../linalg/matrix.js";
import { SQRT_PI } from "../linalg/special.js";
import { addScaled, tabulate } from "../linalg/vectors.js";
import { gatherRows, sumNumber } from "../parallel/communicator.js";
import { allRows } from "../parallel/row-shares.js";
import { integrateShells } from "../physics/atomic-functions.js";
import { dosBands, MOST_DOS_SAMPLES } from "../scf/cost.js";
import { overlapOf } from "../scf/hamiltonian.js";
import type { Solution } from "../scf/measure.js";
import { startingOrbitals } from "../scf/start.js";
import type { System } from "../scf/system.js";
import { coefficientsOf, overlapTimes } from "../space/overlap.js";
import type { Basis } from "../space/space.js";
import { withBothSpins } from "../space/spinors.js";
import { periodicCount } from "../structure/structure.js";
import { solveLevels } from "./levels.js";

/** A Gaussian is cut off this many widths from its centre, and sampled this many times in each. */
const [REACH, SAMPLES_PER_WIDTH] = [5, 4];

/** One atom's orbitals of one angular momentum, and which of all the atomic functions they are. */
interface Group {
  readonly atom: number;
  readonly l: number;
  readonly functions: number[];
}

function orbitalGroups({ setup, sites, spin }: System): Group[] {
  let next = 0;
  return sites.structure.symbols.flatMap((symbol, atom) => {
    const groups: Group[] = [];
    for (const { angularMomentum: l } of setup.atoms[symbol].orbitals) {
      if (groups.at(-1)?.l !== l) groups.push({ atom, l, functions: [] });
      for (let m = 0; m < spin.components * (2 * l + 1); m++) groups[groups.length - 1].functions.push(next++);
    }
    return groups;
  });
}

/** The states' overlaps with the orthonormalised orbitals, a column for each orbital. */
function lowdinOverlaps(system: System, basis: Basis, integrals: Matrix, states: Matrix): Matrix {
  const coefficients = coefficientsOf(basis, integrals);
  const applyOverlap = system.augmentation && overlapOf(system, basis, "single");
  const orbitals = overlapTimes({ applyOverlap }, integrals);
  const { values, vectors } = eigen(gram(orbitals, coefficients));
  const scaled = scaleColumns(clone(vectors), (j) => (values[j] > 1e-9 ? 1 / Math.sqrt(values[j]) : 0));
  return multiply(multiply(gram(states, orbitals), scaled), vectors, "plain", "adjoint");
}

export function densityOfStates(
  solution: Solution,
  reference: number,
  requestedWidth?: number,
): { dos: DensityOfStates; converged: boolean } {
  const { system, blocks, filling, group: ranksPerBlock } = solution.electrons;
  const { setup, communicator } = system;
  const { kpoints, spins, operations } = setup;
  const width = requestedWidth ?? (periodicCount(system.sites.structure) > 0 ? 0.01 : 0.005);
  const filled = Math.ceil(Math.max(...filling.filled));
  const count = Math.max(solution.electrons.count, dosBands(filled, system.spin.components));
  const groups = orbitalGroups(system);
  const { positions, symbols } = system.sites.structure;
  const shells = symbols.map((symbol) => setup.atoms[symbol].orbitals);

  // Each block's row holds its levels, and then every group's share of each.
  let failures = 0;
  const own = blocks.map(({ k, spin, basis, vectors }) => {
    const start = joinColumns(
      allRows(vectors, basis.size, ranksPerBlock),
      startingOrbitals(system, [basis], [k], count + 2)[0],
    );
    const states = solveLevels(solution, basis, spin, start, { count }, ranksPerBlock);
    if (!states.converged) failures++;
    const [integrals] = integrateShells(system.space, [basis.component ?? basis], positions, shells);
    const overlaps = lowdinOverlaps(
      system,
      basis,
      basis.component ? withBothSpins(integrals) : integrals,
      columnRange(states.vectors, 0, count),
    );
    const row = new Float64Array(count * (1 + groups.length));
    row.set(states.values.subarray(0, count));
    groups.forEach(({ functions }, group) => {
      for (const index of functions) {
        column(overlaps, index).forEach(
          (value, i) => (row[count * (1 + group) + (basis.complex ? i >> 1 : i)] += value ** 2),
        );
      }
    });
    return [spin * kpoints.length + k, row] as const;
  });
  const rows = gatherRows(
    communicator,
    spins * kpoints.length,
    count * (1 + groups.length),
    ranksPerBlock.rank === 0 ? own : [],
  );

  // Above the lowest point of the top band, states would be missing.
  const lower = rows.reduce((least, row) => Math.min(least, row[0]), Infinity) - REACH * width;
  const upper = Math.max(
    rows.reduce((least, row) => Math.min(least, row[count - 1]), Infinity),
    reference + REACH * width,
  );
  const step = Math.max(width / SAMPLES_PER_WIDTH, (upper - lower) / MOST_DOS_SAMPLES);
  const spread = Math.max(width, step);
  const energies = tabulate(Math.ceil((upper - lower) / step) + 1, (i) => lower + i * step);
  const curve = (spin: number, share: (row: Float64Array, band: number) => number): Float64Array => {
    const values = new Float64Array(energies.length);
    kpoints.forEach(({ weight }, k) => {
      const row = rows[spin * kpoints.length + k];
      for (let band = 0; band < count; band++) {
        const height = (system.spin.capacity * weight * share(row, band)) / (SQRT_PI * spread);
        const first = Math.max(Math.ceil((row[band] - REACH * spread - lower) / step), 0);
        for (let i = first; energies[i] < row[band] + REACH * spread; i++) {
          values[i] += height * Math.exp(-(((energies[i] - row[band]) / spread) ** 2));
        }
      }
    });
    return values;
  };

  const channels = Array.from({ length: spins }, (_, spin) => spin);
  const raw = groups.map((_, group) =>
    channels.map((spin) => curve(spin, (row, band) => row[count * (1 + group) + band])),
  );
  // The irreducible k-points favour some atoms over their equivalents.
  const projected = groups.map(({ atom, l }) => {
    const images = new Set(operations.map(({ permutation }) => permutation[atom]));
    const equivalent = raw.filter((_, other) => groups[other].l === l && images.has(groups[other].atom));
    const values = channels.map((spin) => {
      const mean = new Float64Array(energies.length);
      for (const curves of equivalent) addScaled(mean, 1 / equivalent.length, curves[spin]);
      return [...mean];
    });
    return { atom, orbital: shellLetter(l), values };
  });
  const total = channels.map((spin) => [...curve(spin, () => 1)]);
  const dos = { energies: Array.from(energies, (energy) => energy - reference), width: spread, total, projected };
  return { dos, converged: sumNumber(communicator, failures) === 0 };
}

export interface DensityOfStates {
  /** Minus bands.reference. */
  readonly energies: readonly number[];
  readonly width: number;
  /** [spin][energy], states per hartree and cell; one row, holding both spins, when unpolarised or of spinors. */
  readonly total: readonly (readonly number[])[];
  /** Projected on each atom's orbitals of one angular momentum ("s", "p", "d" or "f"); `atom` counts from 0. */
  readonly projected: readonly {
    readonly atom: number;
    readonly orbital: string;
    readonly values: readonly (readonly number[])[];
  }[];
}
