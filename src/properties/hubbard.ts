// The occupation matrices of the shells that have a Hubbard U.

import { eigen } from "../linalg/dense.js";
import { column } from "../linalg/matrix.js";
import { sum } from "../linalg/vectors.js";
import type { Hubbard } from "../physics/hubbard/model.js";
import { siteMatrices } from "../physics/state/state.js";
import { hubbardValues } from "../scf/hubbard-start.js";
import type { Solution } from "../scf/measure.js";

export interface HubbardOccupations {
  readonly projectors: Hubbard["projectors"];
  readonly sites: readonly {
    /** Counted from 0. */
    readonly atom: number;
    readonly shell: string;
    readonly u: number;
    /** In the shell, of both spins. */
    readonly electrons: number;
    /** Up minus down; absent without spin. */
    readonly moment?: number;
    /** [spin][m][m], from 0 to 1. Without spin there is one, which holds for each. */
    readonly occupations: readonly (readonly (readonly number[])[])[];
    /** [spin], ascending. */
    readonly eigenvalues: readonly (readonly number[])[];
  }[];
}

export function hubbardOccupations({ electrons: { system }, state }: Solution): HubbardOccupations | undefined {
  const { job, spins } = system.setup;
  const [model, shells] = [job.model.hubbard, system.hubbard?.shells];
  if (!model || !shells) return undefined;
  const bySpin = hubbardValues(system, state).map((values) =>
    siteMatrices(
      shells,
      values.map((value) => (value * spins) / 2),
    ),
  );
  const sites = model.sites.flatMap((site, atom) => {
    if (!site) return [];
    const matrices = bySpin.map((all) => all[atom]);
    const eigenvalues = matrices.map((matrix) => [...eigen(matrix).values]);
    const [up, down = up] = eigenvalues.map(sum);
    return {
      atom,
      shell: site.shell,
      u: site.u,
      electrons: up + down,
      moment: spins === 2 ? up - down : undefined,
      occupations: matrices.map((matrix) => Array.from({ length: matrix.rows }, (_, m) => [...column(matrix, m)])),
      eigenvalues,
    };
  });
  return { projectors: model.projectors, sites };
}
