// Some files' projectors have kinks, which put a little of every orbital at wavenumbers that no sane mesh reaches. Those
// waves live near the nucleus, where an orbital is the sum of <projector i|orbital> times partial wave i. Their energy
// is nearly all kinetic, so leaving them out costs the sum of n_ij T_ij, for the on-site matrix n and the partial
// waves' kinetic integrals T above the cutoff. It is Francis and Payne's correction (J. Phys. Condens. Matter 2, 4395,
// 1990), made to follow each atom's occupations.

import { multiply, symmetricSolver } from "../linalg/dense.js";
import { column, fromEntries, zeros, type Matrix } from "../linalg/matrix.js";
import { pointwise, tabulate } from "../linalg/vectors.js";
import type { Channel } from "../physics/pseudopotential/pseudopotential.js";
import { tableValue, type RadialTable } from "../physics/radial-table.js";
import { besselTransform } from "../physics/radial-transform.js";
import type { ShortWaves } from "../physics/terms/short-waves.js";

const [STEP, HIGHEST] = [0.25, 40];

function integralAbove(values: Float64Array): RadialTable {
  const totals = new Float64Array(values.length);
  for (let i = values.length - 2; i >= 0; i--) totals[i] = totals[i + 1] + (STEP * (values[i] + values[i + 1])) / 2;
  return { step: STEP, values: totals };
}

/** The partial waves' transforms times q^(l + 2), a column for each. `orbitals` are as many as the projectors. */
function partialSpectra({ angularMomentum: l, projectors }: Channel, orbitals: readonly RadialTable[]): Matrix {
  const overlaps = fromEntries(projectors.length, orbitals.length, (i, j) => {
    const { step, values } = orbitals[j];
    return values.reduce(
      (total, value, k) => total + step * value * tableValue(projectors[i], k * step) * (k * step) ** (2 * l + 2),
      0,
    );
  });
  const solve = symmetricSolver(multiply(overlaps, overlaps, "transpose"));
  const inverse = zeros(orbitals.length, projectors.length);
  for (const i of projectors.keys())
    column(inverse, i).set(solve(tabulate(orbitals.length, (j) => column(overlaps, j)[i])));
  const transforms = orbitals.map((table) => besselTransform(table, l));
  return multiply(
    fromEntries(HIGHEST / STEP, orbitals.length, (k, j) => transforms[j](k * STEP) * (k * STEP) ** (l + 2)),
    inverse,
  );
}

/** `orbitalsOf` gives the atom's lowest orbitals of an angular momentum. */
export function shortWaves(
  channels: readonly Channel[],
  orbitalsOf: (l: number, count: number) => RadialTable[],
): ShortWaves {
  let end = 0;
  return channels.flatMap((channel) => {
    const places = [...channel.projectors.keys()];
    const spectra = partialSpectra(channel, orbitalsOf(channel.angularMomentum, places.length));
    const start = (end += places.length) - places.length;
    return places.flatMap((i) =>
      places.map((j) => ({
        first: start + i,
        second: start + j,
        table: integralAbove(pointwise(column(spectra, i), column(spectra, j)).map((product) => product / 2)),
      })),
    );
  });
}
