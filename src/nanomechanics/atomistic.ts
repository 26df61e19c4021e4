// The atomistic model: a periodic tube whose every atom is relaxed at every strain.

import { InputError } from "../errors.js";
import { largestComponent, minimise } from "../linalg/lbfgs.js";
import { addNoise } from "../linalg/random.js";
import type { Communicator } from "../parallel/communicator.js";
import type { TubeFrame, TubePotential } from "../solvers/nanotube-job.js";
import { defectiveTube, type Tube } from "../structure/nanotube-defects.js";
import { atomsOf, BOND_REACH, findBonds, sameBonds, type Atoms, type Bonds } from "./bonds.js";
import type { Journal } from "./journal.js";
import { morse } from "./morse.js";
import { ForceField } from "./potential.js";
import { bondPreconditioner } from "./preconditioner.js";
import { rebo } from "./rebo.js";
import { extrapolate, type LoadPoint, type Specimen } from "./specimen.js";

export interface Relaxer {
  /** The largest force component that may remain. */
  readonly tolerance: number;
  readonly maxSteps: number;
  readonly communicator: Communicator;
  readonly journal: Journal;
}

/** In angstrom. Shaking the start, and each strain a little, takes the atoms off symmetric saddles. */
const [FIRST_SHAKE, SHAKE] = [0.01, 0.0005];
const LARGEST_MOVE = 0.3;
/** A pentagon that reopens leaves a gap of about 3. A bond pulled this far is part of a crack, and the tube is torn. */
const TORN = 4;
/** In eV per atom: about the second derivative of the energy by the strain. */
const STRAIN_STIFFNESS = 55;
const MOST_REBONDINGS = 3;
/** A defect kinks a long tube, so its axis is found afresh in slices of about this length. */
const SLICE = 25;

export class AtomisticTube implements Specimen {
  readonly rest: LoadPoint;
  readonly resolution = 0.001;
  private readonly field: ForceField;
  private readonly precondition: (gradient: Float64Array) => Float64Array;

  /** A state holds the positions with z scaled back to the length of `start`, and then the change of that length. */
  constructor(
    private readonly start: Atoms,
    readonly bonds: Bonds,
    potential: TubePotential,
    private readonly relaxer: Relaxer,
  ) {
    this.field = new ForceField(bonds, potential === "rebo" ? rebo(bonds) : morse(bonds), relaxer.communicator);
    this.precondition = bondPreconditioner(bonds, start);
    const state = new Float64Array(start.positions.length + 1);
    state.set(start.positions);
    this.rest = relaxer.journal.recall(0, state.length, () => this.relax(addNoise(state, FIRST_SHAKE, 0), 0));
  }

  load(strain: number, path: readonly LoadPoint[]): LoadPoint {
    return this.relaxer.journal.recall(strain, this.rest.state.length, () => {
      const state = addNoise(extrapolate(path, strain), SHAKE, path.length);
      state[state.length - 1] = this.rest.length * (1 + strain) - this.start.length;
      return this.relax(state, strain);
    });
  }

  atomsAt(state: Float64Array, positions = new Float64Array(state.length - 1)): Atoms {
    const length = this.start.length + state[state.length - 1];
    const stretch = length / this.start.length;
    positions.set(state.subarray(0, -1));
    for (let z = 2; z < positions.length; z += 3) positions[z] *= stretch;
    return { positions, length };
  }

  frame({ strain, state }: LoadPoint): TubeFrame {
    const atoms = this.atomsAt(state);
    return { strain, ...atoms, energies: this.field.atomEnergies(atoms) };
  }

  /** How many bonds are longer than `length`. */
  bondsOver(length: number, { state }: LoadPoint): number {
    return this.field.evaluate(this.atomsAt(state), length).overstretched;
  }

  /** At zero strain the length is relaxed too. */
  private relax(guess: Float64Array, strain: number): LoadPoint {
    const { tolerance, maxSteps } = this.relaxer;
    const [last, free] = [guess.length - 1, strain === 0];
    const [positions, gradient] = [new Float64Array(last), new Float64Array(last + 1)];
    const lengthCompliance = this.start.length ** 2 / (STRAIN_STIFFNESS * this.bonds.atoms);
    let torn = false;
    const minimum = minimise(
      {
        evaluate: (state) => {
          const atoms = this.atomsAt(state, positions);
          const found = this.field.evaluate(atoms, TORN);
          gradient.set(found.gradient);
          for (let z = 2; z < last; z += 3) gradient[z] *= atoms.length / this.start.length;
          gradient[last] = free ? found.axialForce : 0;
          torn = !free && found.overstretched > 0;
          return { value: found.energy, gradient };
        },
        precondition: (slopes) => {
          const moves = this.precondition(slopes);
          moves[last] = lengthCompliance * slopes[last];
          return moves;
        },
        done: (point, step) => (torn && step > 0) || largestComponent(point.gradient) < tolerance,
      },
      guess,
      { maxSteps, largestMove: LARGEST_MOVE, noise: 1e-12 * this.bonds.atoms },
    );
    const atoms = this.atomsAt(minimum.x, positions);
    const { energy, axialForce } = this.field.evaluate(atoms);
    const status = torn ? "broken" : minimum.converged ? "held" : "unconverged";
    const { steps, x: state } = minimum;
    const radius = this.meanRadius(state);
    return { strain, status, energy, force: axialForce, stiffness: NaN, length: atoms.length, radius, steps, state };
  }

  private meanRadius(state: Float64Array): number {
    const { positions, length } = this.start;
    const count = Math.max(1, Math.floor(length / SLICE));
    const sliceOf = (at: number): number =>
      ((Math.floor((count * positions[at + 2]) / length + 1e-6) % count) + count) % count;
    const [xs, ys, members] = [0, 1, 2].map(() => new Float64Array(count));
    for (let at = 0; at < positions.length; at += 3) {
      const slice = sliceOf(at);
      xs[slice] += state[at];
      ys[slice] += state[at + 1];
      members[slice]++;
    }
    let sum = 0;
    for (let at = 0; at < positions.length; at += 3) {
      const slice = sliceOf(at);
      sum += Math.hypot(state[at] - xs[slice] / members[slice], state[at + 1] - ys[slice] / members[slice]);
    }
    return sum / this.bonds.atoms;
  }
}

/** A tube whose defects keep the rings that they are built with. */
export function builtTube(tube: Tube, potential: TubePotential, relaxer: Relaxer): AtomisticTube {
  const start = atomsOf(defectiveTube(tube));
  const bonds = findBonds(start);
  // Every atom has three bonds, but for one at each vacancy.
  if (bonds.target.length !== 3 * bonds.atoms - tube.defects.filter(({ kind }) => kind === "vacancy").length) {
    throw new InputError(
      `A (${tube.chirality}) tube is too thin for the rings of these defects. Use a wider tube or another orientation.`,
    );
  }
  return new AtomisticTube(start, bonds, potential, relaxer);
}

/** The user's atoms. Morse keeps the bonds that they start with, and REBO freezes those that they relax to. */
export function givenTube(start: Atoms, potential: TubePotential, relaxer: Relaxer): AtomisticTube {
  let tube = new AtomisticTube(start, findBonds(start), potential, relaxer);
  for (let round = 0; potential === "rebo" && round < MOST_REBONDINGS; round++) {
    const relaxed = tube.atomsAt(tube.rest.state);
    const bonds = findBonds(relaxed, BOND_REACH);
    if (sameBonds(bonds, tube.bonds)) break;
    tube = new AtomisticTube(relaxed, bonds, potential, relaxer);
  }
  return tube;
}
