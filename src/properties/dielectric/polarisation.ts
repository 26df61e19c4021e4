// The electronic dielectric tensor and the Born charges, from as few directions of the field as symmetry allows.

import { InputError } from "../../errors.js";
import { fitLinear, type Sample } from "../../linalg/spans.js";
import { IDENTITY, matrix3, transform } from "../../linalg/vector3.js";
import { sum } from "../../linalg/vectors.js";
import type { Polarisation } from "../../physics/studies.js";
import type { Reporter } from "../../progress.js";
import { hasGap } from "../../scf/filling.js";
import type { Solution } from "../../scf/measure.js";
import { periodicMeasure } from "../../structure/cell.js";
import { spanningDirections } from "../../structure/probes.js";
import { fieldResponse } from "./field-response.js";

export interface Dielectric extends Polarisation {
  readonly converged: boolean;
  readonly warnings: readonly string[];
}

/** The charges' sum, for each atom, past which the k-points are plainly too few. */
const MOST_EXCESS = 0.1;

function solve(solution: Solution, report: Reporter): Dielectric {
  const { setup, sites } = solution.electrons.system;
  if (!hasGap(solution.electrons))
    throw new InputError(
      "properties.dielectric needs an insulator, and this crystal has no gap on its k-grid. Remove the key.",
    );
  const directions = spanningDirections(
    setup.operations.map(({ rotation }) => rotation),
    false,
  );
  const samples: Sample[] = [];
  let converged = true;
  directions.forEach((direction, index) => {
    const response = fieldResponse(solution, direction, report);
    converged &&= response.converged;
    for (const { rotation, permutation } of setup.operations) {
      const output = new Float64Array(3 + 3 * permutation.length);
      output.set(transform(rotation, response.dipole));
      permutation.forEach((image, atom) => output.set(transform(rotation, response.forces[atom]), 3 + 3 * image));
      samples.push({ input: transform(rotation, direction), output });
    }
    report({ kind: "part", label: "Field direction", done: index + 1, total: directions.length });
  });
  const slopes = fitLinear(samples);
  const volume = periodicMeasure(sites.structure);
  const charges = sites.ions.map(({ valence }, atom) =>
    matrix3((i, j) => valence * IDENTITY[i][j] + slopes[i][3 + 3 * atom + j]),
  );
  const excess = matrix3(
    (i, j) =>
      sum(charges.map((own) => own[i][j])) / charges.length -
      (setup.job.model.charge * IDENTITY[i][j]) / charges.length,
  );
  const largest = Math.max(...excess.flat().map(Math.abs));
  return {
    dielectric: matrix3((i, j) => IDENTITY[i][j] + (2 * Math.PI * (slopes[i][j] + slopes[j][i])) / volume),
    bornCharges: charges.map((own) => matrix3((i, j) => own[i][j] - excess[i][j])),
    converged,
    warnings: [
      !converged && "The response to a field did not converge. Raise solver.max-steps.",
      largest > MOST_EXCESS &&
        `The Born charges missed their sum rule by ${largest.toFixed(2)} for each atom, so the dielectric tensor is not converged either. Use more k-points, or electrons.kshift = [1, 1, 1].`,
    ].filter((warning) => typeof warning === "string"),
  };
}

const known = new WeakMap<Solution, Dielectric>();

/** Every rank calls it. Phonons and the result both ask, and it is solved once. */
export function dielectricOf(solution: Solution, report: Reporter = () => undefined): Dielectric | undefined {
  if (!solution.electrons.system.setup.job.properties.dielectric || !solution.converged) return undefined;
  known.set(solution, known.get(solution) ?? solve(solution, report));
  return known.get(solution);
}
