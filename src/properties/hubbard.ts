// The occupation matrices of the shells that have a Hubbard U.

import { eigen } from "../linalg/dense.js";
import { column, type Matrix } from "../linalg/matrix.js";
import { dot, IDENTITY, norm, scale, triple, type Vector3 } from "../linalg/vector3.js";
import { sum } from "../linalg/vectors.js";
import type { Hubbard } from "../physics/hubbard/model.js";
import { densityParts, evenParts } from "../physics/spinors/channels.js";
import { byAtomAndPart, overBothSpins } from "../physics/spinors/occupations.js";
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
    /** Of magnetic spinors. Up lies along it, and `occupations` are the real parts. */
    readonly momentVector?: Vector3;
    /** [spin][m][m], from 0 to 1. Without spin there is one, which holds for each. */
    readonly occupations: readonly (readonly (readonly number[])[])[];
    /** [spin], ascending. Spinors have one list, of the whole matrix over both spins. */
    readonly eigenvalues: readonly (readonly number[])[];
  }[];
}

/** A smaller moment has no direction, and up lies along z. */
const LEAST_MOMENT = 1e-6;

type Shell = Omit<HubbardOccupations["sites"][number], "atom" | "shell" | "u">;

const rowsOf = (matrix: Matrix): number[][] => Array.from({ length: matrix.rows }, (_, m) => [...column(matrix, m)]);
const trace = (matrix: Matrix): number => sum(rowsOf(matrix).map((row, m) => row[m]));

/** From each spin's matrix. */
function collinearShell(matrices: readonly Matrix[]): Shell {
  const eigenvalues = matrices.map((matrix) => [...eigen(matrix).values]);
  const [up, down = up] = eigenvalues.map(sum);
  const moment = matrices.length === 2 ? up - down : undefined;
  return { electrons: up + down, moment, occupations: matrices.map(rowsOf), eigenvalues };
}

/** From n and the three parts of m. */
function spinorShell(parts: readonly Matrix[], isMagnetic: boolean): Shell {
  const [total, ...vector] = parts.map(rowsOf);
  const momentVector = triple((axis) => trace(parts[1 + axis]));
  const moment = norm(momentVector);
  const axis = moment > LEAST_MOMENT ? scale(momentVector, 1 / moment) : IDENTITY[2];
  const along = (sign: number): number[][] => {
    const packed = total.map((row, i) =>
      row.map(
        (n, j) =>
          n +
          sign *
            dot(
              axis,
              triple((own) => vector[own][i][j]),
            ),
      ),
    );
    return packed.map((row, i) => row.map((entry, j) => (entry + packed[j][i]) / 4));
  };
  return {
    electrons: trace(parts[0]),
    ...(isMagnetic && { moment, momentVector }),
    occupations: (isMagnetic ? [1, -1] : [0]).map(along),
    eigenvalues: [Array.from(eigen(overBothSpins(parts)).values, (value) => value / 2)],
  };
}

export function hubbardOccupations({ electrons: { system }, state }: Solution): HubbardOccupations | undefined {
  const { job, spins } = system.setup;
  const [model, shells] = [job.model.hubbard, system.hubbard?.shells];
  if (!model || !shells) return undefined;
  const [values, { spinors, spin }] = [hubbardValues(system, state), job.model];
  const byAtom = byAtomAndPart(
    shells,
    spinors ? densityParts(evenParts(values[0], 4)) : values.map((own) => own.map((value) => (value * spins) / 2)),
  );
  const sites = model.sites.flatMap((site, atom) => {
    if (!site) return [];
    const own = spinors ? spinorShell(byAtom[atom], spin !== undefined) : collinearShell(byAtom[atom]);
    return { atom, shell: site.shell, u: site.u, ...own };
  });
  return { projectors: model.projectors, sites };
}
