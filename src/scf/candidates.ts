// The start of a very large block. The atoms' orbitals would take twice its room and more, so they are made on demand.

import type { Candidates } from "../linalg/eigenproblem.js";
import { solverFor } from "../linalg/lowest-pairs.js";
import { column, joinColumns, zeros, type Matrix } from "../linalg/matrix.js";
import { once } from "../linalg/scratch.js";
import type { Communicator } from "../parallel/communicator.js";
import { ownRange } from "../parallel/ranges.js";
import { functionCount } from "../physics/atom-centred.js";
import type { Basis } from "../space/space.js";
import { atomicRows } from "./start.js";
import type { System } from "./system.js";

/** Whether the eigensolver for so many bands starts from candidates. */
export const takesCandidates = (system: System, basis: Basis, count: number): boolean =>
  !system.augmentation &&
  !system.sectorsOf(basis) &&
  basis.spectrum !== undefined &&
  solverFor(basis.size, count) === "projected gradients";

/** This rank's rows of the atoms' orbitals, and then of the `free` smoothest functions. */
export function candidatesFor(
  system: System,
  basis: Basis,
  seed: number,
  free: number,
  group: Communicator,
): Candidates {
  const { symbols } = system.sites.structure;
  const bound = functionCount(symbols.flatMap((symbol) => system.setup.atoms[symbol].guesses));
  const parts = basis.complex ? 2 : 1;
  const bySmoothness = once(() => {
    const squares = basis.spectrum?.() ?? [];
    return Int32Array.from({ length: basis.size }, (_, i) => i).sort((a, b) => squares[parts * a] - squares[parts * b]);
  });

  function smoothest(start: number, end: number): Matrix {
    const [top, bottom] = ownRange(basis.size, group);
    const own = zeros(bottom - top, end - start, basis.complex);
    for (let j = 0; j < own.columns; j++) {
      const row = bySmoothness()[start + j];
      if (row >= top && row < bottom) column(own, j)[parts * (row - top)] = 1;
    }
    return own;
  }

  return {
    count: bound + free,
    together: bound,
    make: (start, end) =>
      joinColumns(
        atomicRows(system, basis, seed, [Math.min(start, bound), Math.min(end, bound)], group),
        smoothest(Math.max(start - bound, 0), Math.max(end - bound, 0)),
      ),
  };
}
