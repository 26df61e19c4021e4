// Bands in the self-consistent potential, at any k-points.

import type { Eigenpairs } from "../../linalg/lobpcg.js";
import type { Matrix } from "../../linalg/matrix.js";
import { combine, norm, subtract, type Vector3 } from "../../linalg/vector3.js";
import { ALONE, gatherRows, sumNumber } from "../../parallel/communicator.js";
import { balancedShare } from "../../parallel/shares.js";
import type { Basis } from "../../space/space.js";
import { isRealKpoint } from "../../space/tensor-space.js";
import { reciprocalCell } from "../../structure/cell.js";
import { levelResidual } from "../accuracy.js";
import type { Bands } from "../result.js";
import { sharedLobpcg } from "../shared-eigen.js";
import type { Solution } from "./calculator.js";
import { GUARD_BANDS } from "./cost.js";
import { findGap, type LevelTable } from "./filling.js";
import { roughen, startingOrbitals } from "./start.js";
import { hamiltonian, useFor } from "./system.js";
import { transfer } from "./transfer.js";

/** A k-point starts from the last one's orbitals if it is this near, in inverse bohr, and from the atoms' if not. */
const NEAR = 0.15;
/** Each run of this many points starts afresh, so that the answer does not depend on how ranks share the runs. */
const RUN = 9;
/** The work at a k-point with real orbitals, as a share of that at another. */
const REAL_COST = 0.45;
/** A gap narrower than this is a touching of bands. */
const CLOSED_GAP = 1e-5;

/** The lowest `count` levels of one basis and spin, to the run's accuracy, and a few rougher ones above them. */
export function solveLevels(
  { electrons: { system }, potentials }: Solution,
  basis: Basis,
  spin: number,
  start: Matrix,
  count: number,
  group = ALONE,
): Eigenpairs {
  const tolerance = levelResidual(system.setup.accuracy);
  return sharedLobpcg(
    hamiltonian(system, basis, potentials[spin], useFor(tolerance)),
    start,
    {
      count: Math.min(count + 3 + Math.floor(count / 10), basis.size),
      // A band just above must be sharp enough to show that it does not belong among those asked for.
      tolerance: (band, values) =>
        band < count
          ? tolerance
          : band < count + 2
            ? Math.max(tolerance, (values[band] - values[count - 1]) / 3)
            : Infinity,
      maxIterations: 400,
    },
    group,
  );
}

function levelsAt(
  solution: Solution,
  kpoints: readonly Vector3[],
  count: number,
): { table: LevelTable; converged: boolean } {
  const { system } = solution.electrons;
  const { communicator, space, setup } = system;
  const reciprocal = reciprocalCell(system.sites.structure);
  const isNear = (k: number): boolean =>
    k > 0 && norm(combine(subtract(kpoints[k], kpoints[k - 1]), reciprocal)) < NEAR;
  const runs: number[][] = [];
  for (const k of kpoints.keys()) {
    if (isNear(k) && runs[runs.length - 1].length < RUN) runs[runs.length - 1].push(k);
    else runs.push([k]);
  }

  const own: [number, Float64Array][] = [];
  let failures = 0;
  const costs = runs.flatMap((run) =>
    Array<number>(setup.spins).fill(run.length === 1 && isRealKpoint(kpoints[run[0]]) ? REAL_COST : run.length),
  );
  for (const task of balancedShare(costs, communicator)) {
    const [run, spin] = [runs[Math.floor(task / setup.spins)], task % setup.spins];
    let last: { basis: Basis; vectors: Matrix } | undefined;
    for (const k of run) {
      const basis = system.basisAt(kpoints[k], run.length > 1);
      const start = last
        ? roughen(basis, transfer(space, last.basis, last.vectors, basis), k)
        : startingOrbitals(system, [basis], [k], count + 2)[0];
      const { values, vectors, converged } = solveLevels(solution, basis, spin, start, count);
      own.push([spin * kpoints.length + k, values]);
      if (!converged) failures++;
      last = { basis, vectors };
    }
  }
  const rows = gatherRows(communicator, setup.spins * kpoints.length, count, own);
  const table = Array.from({ length: setup.spins }, (_, spin) =>
    rows.slice(spin * kpoints.length, (spin + 1) * kpoints.length),
  );
  return { table, converged: sumNumber(communicator, failures) === 0 };
}

/** The bands that were asked for, or else those of the SCF grid. `overlap` is how far the filled bands reach into the empty ones. */
export function findBands(solution: Solution): { bands: Bands; converged: boolean; overlap: number } {
  const { electrons } = solution;
  const { job, accuracy, kpoints: grid, path } = electrons.system.setup;
  const { filling } = electrons;
  const reference = Math.max(...filling.fermiLevels);
  const filled = Math.ceil(Math.max(...filling.filled) - 1e-8);
  // The SCF left the empty bands rough. A metal's are wanted only if they are reported.
  const isMetal = (findGap(filling, electrons.levels)?.width ?? 0) <= CLOSED_GAP;
  const sharp = !isMetal ? filled + 1 : job.bands ? 0 : electrons.count - GUARD_BANDS;
  // Beside bands that were asked for, the grid's serve only to find the gap. Rough levels bound its edge from above.
  const edges = electrons.levels.flatMap((channel, spin) =>
    channel.map((row) => row[Math.round(filling.filled[spin])]),
  );
  const ceiling = job.bands && !isMetal ? edges.reduce((a, b) => Math.min(a, b)) : Infinity;
  const onGrid = electrons.sharpen(solution.potentials, sharp, levelResidual(accuracy), ceiling);

  const asked = path?.kpoints ?? (job.bands && "kpoints" in job.bands ? job.bands.kpoints : undefined);
  const count = asked ? (job.bands?.count ?? filled + Math.max(4, Math.ceil(filled / 5))) : sharp;
  const { table, converged } = asked
    ? levelsAt(solution, asked, isMetal ? count : Math.max(count, filled + 1))
    : { table: electrons.levels, converged: true };
  const gap = findGap(filling, electrons.levels, table);
  const [energies, energiesDown] = table.map((channel) =>
    channel.map((row) => Array.from(row.subarray(0, count), (level) => level - reference)),
  );
  const isOpen = gap !== undefined && gap.width > CLOSED_GAP;
  return {
    bands: {
      reference,
      gap: isOpen ? gap.width : 0,
      direct: isOpen ? gap.direct : undefined,
      kpoints: asked ?? grid.map(({ fractional }) => fractional),
      energies,
      energiesDown,
      distances:
        path &&
        distancesAlong(path.kpoints, path.distances, (step) =>
          norm(combine(step, reciprocalCell(electrons.system.sites.structure))),
        ),
      labels: path?.labels,
    },
    converged: onGrid && converged,
    overlap: Math.max(-(gap?.width ?? 0), 0),
  };
}

/** The path measured again, as a relaxation may have changed the cell. Jumps still take no distance. */
function distancesAlong(
  kpoints: readonly Vector3[],
  before: readonly number[],
  length: (step: Vector3) => number,
): number[] {
  let travelled = 0;
  return kpoints.map(
    (kpoint, k) => (travelled += k > 0 && before[k] > before[k - 1] ? length(subtract(kpoint, kpoints[k - 1])) : 0),
  );
}
