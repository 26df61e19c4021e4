// Kohn-Sham energy, forces and virial for any nearby structure, each solve starting from the last.

import { ACCURACY, type Accuracy } from "../../discretisation/accuracy.js";
import { checkCost } from "../../scf/cost.js";
import { Electrons, symmetriseInPlace } from "../../scf/electrons.js";
import { estimateError } from "../../scf/error-estimate.js";
import { iterateWithExchange } from "../../scf/exchange/iterate.js";
import { joinGroup } from "../../scf/groups.js";
import { holdOwn, type GroundState } from "../../scf/ground-state.js";
import { steeredState } from "../../scf/hubbard-start.js";
import { iterate } from "../../scf/iterate.js";
import { measure, type Solution } from "../../scf/measure.js";
import { restoreField } from "../../scf/saved-field.js";
import { restoredOrbitals } from "../../scf/saved-orbitals.js";
import type { Setup } from "../../scf/setup.js";
import { atomicDensity } from "../../scf/start.js";
import { buildSystem } from "../../scf/system.js";
import { Trail } from "../../scf/trail.js";
import { canStart, carriedDensity, carriedOrbitals, carriedSmearing } from "../../scf/warm-start.js";
import type { Structure } from "../../structure/structure.js";
import { MeshedCalculator } from "../../tasks/meshed-calculator.js";

/** Generous residuals for superposed atoms, and for a neighbouring structure's density. They set the first precision. */
const [COLD_RESIDUAL, WARM_RESIDUAL] = [1.25, 0.03];

export class KohnShamCalculator extends MeshedCalculator<Setup, Solution, GroundState> {
  protected readonly checkCost = checkCost;
  private readonly group = joinGroup(this.setup, this.rank.communicator);
  private trail = new Trail();

  get structure(): Structure {
    return this.solution.electrons.system.sites.structure;
  }

  evaluate(structure: Structure): Solution {
    const solution = this.solve(structure);
    if (!solution.converged || solution.asymmetry <= ACCURACY[this.setup.job.accuracy].force) return solution;
    // As in a Jahn-Teller radical. The mirrors that were imposed need not be those of its lowest state.
    this.rank.report({ kind: "note", text: "The forces lack the atoms' symmetry, so the run goes on without it." });
    this.setup = { ...this.setup, operations: this.setup.operations.slice(0, 1) };
    this.last = undefined;
    return this.solve(structure);
  }

  private solve(structure: Structure): Solution {
    const { last } = this;
    const earlier = last?.electrons.system;
    const system = buildSystem(this.setup, this.meshing, structure, this.rank.communicator, earlier);
    const { checkpoints } = this.rank;
    const given = !last && this.earlier && canStart(this.earlier, system) ? this.earlier : undefined;
    const atomic = atomicDensity(system);
    const restored = restoreField(checkpoints, "density", structure, atomic.length);
    const orbitals = restored ? restoredOrbitals(checkpoints) : given && carriedOrbitals(given, system);
    const electrons = last?.electrons ?? new Electrons(system, this.group, orbitals);
    electrons.moveTo(system);
    this.earlier = undefined;
    if (given) electrons.smearing = carriedSmearing(given, system) ?? electrons.smearing;

    const moved = last && earlier && this.trail.advance(last, earlier, system, atomic);
    const warm =
      moved?.state.subarray(0, atomic.length) ?? (given && carriedDensity(given, system, this.meshing, atomic));
    const start = restored ?? warm ?? atomic.slice();
    symmetriseInPlace(system, start);
    const carried = moved?.state.subarray(atomic.length) ?? (warm && given?.state.subarray(given.density.length));
    const rest = restored ? restoreField(checkpoints, "on-site", structure) : carried;
    const residual = restored ? 0 : warm ? Math.min(WARM_RESIDUAL, moved?.residual ?? Infinity) : COLD_RESIDUAL;
    const steered = (restored ?? warm) ? undefined : steeredState(electrons, start, residual, this.rank);
    const [from, distance, others] = steered ? [steered.density, WARM_RESIDUAL, steered.rest] : [start, residual, rest];
    const state = system.exchange
      ? iterateWithExchange(electrons, from, distance, this.rank, others, given)
      : iterate(electrons, from, distance, this.rank, others);
    return (this.last = { ...measure(electrons, state), atomic });
  }

  override rediscretise(structure: Structure, accuracy: Accuracy): void {
    if (this.last) this.earlier = holdOwn(this.last);
    this.trail = new Trail();
    super.rediscretise(structure, accuracy);
  }

  estimateError(): number | undefined {
    return estimateError(this.solution);
  }
}
