// Kohn-Sham energy, forces and virial for any nearby structure, each solve starting from the last.

import { addScaled, scaleInPlace, sum } from "../../linalg/vectors.js";
import { Derivatives } from "../../physics/derivatives.js";
import type { Structure } from "../../structure/structure.js";
import { symmetriseForces, symmetriseTensor } from "../../structure/symmetry.js";
import type { Meshing } from "../meshing.js";
import type { Rank } from "../method.js";
import { restoreField } from "../saved-field.js";
import { SPLINES } from "../spline-meshing.js";
import type { Evaluation } from "../tasks/calculator.js";
import type { RefinableCalculator } from "../tasks/to-accuracy.js";
import { checkCost } from "./cost.js";
import { channels, Electrons } from "./electrons.js";
import { estimateError } from "./error-estimate.js";
import { joinGroup, type Group } from "./groups.js";
import { findGroundState, type GroundState } from "./ground-state.js";
import { densityEnergies } from "./mean-field.js";
import { residualDerivatives } from "./residual-forces.js";
import type { Setup } from "./setup.js";
import { atomicDensity } from "./start.js";
import { buildSystem } from "./system.js";

export interface Solution extends Evaluation, GroundState {
  readonly electrons: Electrons;
  readonly terms: Readonly<Record<string, number>>;
}

/** Generous residuals for superposed atoms, and for a neighbouring structure's density. They set the first precision. */
const [COLD_RESIDUAL, WARM_RESIDUAL] = [1.25, 0.03];

/** The energy of the orbitals themselves, with its derivatives. */
function measure(electrons: Electrons, state: GroundState): Solution {
  const { system } = electrons;
  const { orbitalTerms, communicator, setup } = system;
  const orbitals = electrons.orbitals();
  const derivatives = new Derivatives(system.sites.ions.length);
  const energies = Float64Array.from(orbitalTerms, (term) => term.addDerivatives(orbitals, derivatives));
  communicator.sum(energies);
  communicator.sum(derivatives.values);
  const ofDensity = densityEnergies(system, state.density);
  addScaled(derivatives.values, 1, ofDensity.derivatives(system.sites.structure).values);
  addScaled(derivatives.values, 1, residualDerivatives(system, state.potentials, ofDensity.potential).values);
  const terms = { ...Object.fromEntries(orbitalTerms.map(({ name }, i) => [name, energies[i]])), ...ofDensity.terms };
  if (electrons.smearing !== "none") terms.smearing = electrons.filling.entropyEnergy;
  return {
    ...state,
    electrons,
    terms,
    energy: sum(Object.values(terms)),
    forces: symmetriseForces(derivatives.forces, setup.operations),
    virial: symmetriseTensor(derivatives.virial, setup.operations),
  };
}

export class KohnShamCalculator implements RefinableCalculator {
  private readonly group: Group;
  private last?: { readonly solution: Solution; readonly atomic: Float64Array };

  constructor(
    private setup: Setup,
    private readonly rank: Rank,
    private readonly meshing: Meshing = SPLINES,
  ) {
    this.group = joinGroup(setup, rank.communicator);
  }

  /** The last evaluation, whole. */
  get solution(): Solution {
    if (!this.last) throw new Error("Nothing has been evaluated on this mesh.");
    return this.last.solution;
  }

  get structure(): Structure {
    return this.solution.electrons.system.sites.structure;
  }

  evaluate(structure: Structure): Solution {
    const { last } = this;
    const earlier = last?.solution.electrons.system;
    const system = buildSystem(this.setup, this.meshing, structure, this.rank.communicator, earlier);
    const electrons = last?.solution.electrons ?? new Electrons(system, this.group);
    electrons.moveTo(system);

    // The atoms take their own charge along, and the bonds' charge stays with the points.
    const atomic = atomicDensity(system);
    const restored = restoreField(this.rank.checkpoints, "density", structure, atomic.length);
    const start = restored ?? atomic.slice();
    if (last && earlier && !restored) {
      const bonding = last.solution.density.slice();
      addScaled(bonding, -1, last.atomic);
      scaleInPlace(bonding, earlier.space.weights[0] / system.space.weights[0]);
      addScaled(start, 1, bonding);
    }
    for (const channel of channels(system, start)) channel.set(system.symmetrise(channel));
    const solution = measure(
      electrons,
      findGroundState(electrons, start, restored ? 0 : last ? WARM_RESIDUAL : COLD_RESIDUAL, this.rank),
    );
    this.last = { solution, atomic };
    return solution;
  }

  adapt(structure: Structure): boolean {
    if (this.meshing.suits(this.setup.discretisation, structure)) return false;
    this.rediscretise(structure, this.setup.accuracy);
    return true;
  }

  estimateError(): number | undefined {
    return estimateError(this.solution);
  }

  rediscretise(structure: Structure, accuracy: Setup["accuracy"]): void {
    const { job, atoms } = this.setup;
    this.setup = {
      ...this.setup,
      accuracy,
      discretisation: this.meshing.choose({ ...job.model, structure }, atoms, accuracy, job.mesh),
    };
    this.last = undefined;
    checkCost(this.setup);
  }
}
