// An insulator's self-consistent response to a uniform field along one direction. The changes of the potential, the state
// and the forces are central differences of the ground state's own functions, so every term of the model is in them.

import { SPLINES } from "../../discretisation/tensor/meshing.js";
import { clone, column, zeros } from "../../linalg/matrix.js";
import { selfConsistent, type FieldProblem } from "../../linalg/self-consistent.js";
import { AXES, dot, transform, vectorAt, type Vector3 } from "../../linalg/vector3.js";
import { addScaled, difference, innerProduct, scaleInPlace } from "../../linalg/vectors.js";
import { ALONE, sumNumber } from "../../parallel/communicator.js";
import type { Reporter } from "../../progress.js";
import { Electrons } from "../../scf/electrons.js";
import { blockKeys } from "../../scf/groups.js";
import { hamiltonian } from "../../scf/hamiltonian.js";
import { meanField } from "../../scf/mean-field.js";
import { measure, type Solution } from "../../scf/measure.js";
import { screen } from "../../scf/precondition.js";
import { residualMetric, stateOf } from "../../scf/state.js";
import { buildSystem, type System } from "../../scf/system.js";
import { loweredSetup } from "../../scf/variants.js";
import { coincide } from "../../structure/probes.js";
import { symmetriseForces } from "../../structure/symmetry.js";
import { filledAt, solveSternheimer } from "./sternheimer.js";

/** For a unit field. */
export interface FieldResponse {
  /** The electrons' dipole in a cell, and the force on each atom that comes of their shift. */
  readonly dipole: Vector3;
  readonly forces: readonly Vector3[];
  readonly converged: boolean;
}

/** The field at which differences are taken. Their error is its square. */
const FIELD = 1e-3;
/** The state's residual for a unit field, over the accuracy's force. */
const TOLERANCE = 5;

/** (what a function gives a little way ahead, less what it gives as far behind) over the distance */
function slope(at: (field: number) => Float64Array): Float64Array {
  const change = difference(at(FIELD), at(-FIELD));
  scaleInPlace(change, 1 / (2 * FIELD));
  return change;
}

export function fieldResponse(solution: Solution, direction: Vector3, report: Reporter): FieldResponse {
  const { system: ground, filling } = solution.electrons;
  const { communicator, sites } = ground;
  const setup = loweredSetup(ground.setup, ({ rotation }) => coincide(transform(rotation, direction), direction));
  const built = buildSystem(setup, SPLINES, sites.structure, communicator);
  const system: System = { ...built, basisAt: (kpoint) => built.basisAt(kpoint, true) };
  const counts = filling.filled.map(Math.round);
  const keys = blockKeys(setup)
    .filter(({ spin }) => counts[spin] > 0)
    .filter((_, turn) => turn % communicator.size === communicator.rank);
  const blocks = keys.map(({ k, spin }) => {
    const filled = filledAt(system, solution.potentials[spin], setup.kpoints[k].fractional, counts[spin], k);
    return {
      spin,
      filled,
      weight: system.spin.capacity * setup.kpoints[k].weight,
      change: zeros(filled.basis.size, counts[spin], true),
    };
  });

  const electrons = new Electrons(system, { communicator: ALONE, blocks: keys }, (_, __, { size }) =>
    zeros(size, 0, true),
  );
  const occupations = counts.map((count) =>
    setup.kpoints.map(() => new Float64Array(count).fill(system.spin.capacity)),
  );
  Object.assign(electrons, {
    smearing: "none",
    levels: occupations.map((rows) => rows.map((row) => row.map(() => 0))),
    filling: { ...filling, occupations },
  });
  const stateIn = (field: number): Float64Array => {
    blocks.forEach(({ filled: { basis, vectors }, change }, i) => {
      Object.assign(electrons.blocks[i], { basis, vectors: clone(vectors) });
      addScaled(electrons.blocks[i].vectors.data, field, change.data);
    });
    return stateOf(electrons, "exact");
  };
  function dipole(): Vector3 {
    const parts = Float64Array.from(AXES, (axis) =>
      blocks.reduce(
        (total, { filled, change, weight }) =>
          total - 2 * weight * innerProduct(filled.positions[axis].data, change.data),
        0,
      ),
    );
    communicator.sum(parts);
    return symmetriseForces(
      [vectorAt(parts, 0)],
      setup.operations.map((own) => ({ ...own, permutation: [0] })),
    )[0];
  }

  const problem: FieldProblem = {
    respond(input, precision) {
      const [ahead, behind] = [FIELD, -FIELD].map(
        (field) =>
          meanField(
            system,
            solution.state.map((x, i) => x + field * input[i]),
          ).potentials,
      );
      const perturbed = solution.potentials.map((own, spin) =>
        own.map((x, i) => x + (ahead[spin][i] - behind[spin][i]) / (2 * FIELD)),
      );
      const failures = blocks.filter(({ spin, filled, change }) => {
        const { basis, vectors, levels, positions } = filled;
        const images = zeros(basis.size, levels.length, true);
        hamiltonian(system, basis, perturbed[spin], "single").apply(vectors, images);
        levels.forEach((level, band) => addScaled(column(images, band), -level, column(vectors, band)));
        for (const axis of AXES) addScaled(images.data, direction[axis], positions[axis].data);
        return (
          !solveSternheimer(system, solution.potentials[spin], filled, images, change, precision / 3) ||
          !filled.converged
        );
      });
      const precise = sumNumber(communicator, failures.length) === 0;
      return { output: slope(stateIn), energy: -dot(dipole(), direction) / 2, precise };
    },
    metric: (residual) => residualMetric(system, residual),
    precondition: (residual) => screen(solution.electrons, solution.state, residual),
  };
  const { maxSteps, mixer } = setup.job.settings;
  const options = {
    tolerance: TOLERANCE * setup.accuracy.force,
    maxSteps,
    mixer: mixer === "broyden" ? mixer : ("pulay" as const),
    damping: 1,
    startingResidual: 3,
  };
  const { converged } = selfConsistent(problem, new Float64Array(solution.state.length), options, report);

  const forces = slope((field) => {
    const state = stateIn(field);
    return Float64Array.from(
      measure(electrons, { ...solution, state, potentials: meanField(system, state).potentials }).forces.flat(),
    );
  });
  return { dipole: dipole(), forces: sites.ions.map((_, atom) => vectorAt(forces, atom)), converged };
}
