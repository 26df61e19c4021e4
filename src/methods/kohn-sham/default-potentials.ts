// A deck that names no potentials means GTH, which is very hard for some elements. Such a run is told when the soft table
// would be much cheaper, and takes that table when GTH does not fit the machine.

import { wavenumberBelow } from "../../atom/hardness.js";
import { isGeneral } from "../../discretisation/mesh-request.js";
import { isHandSet } from "../../discretisation/tensor/choose-mesh.js";
import { InputError } from "../../errors.js";
import type { Rank } from "../../parallel/rank.js";
import { parentOf } from "../../physics/xc/catalogue.js";
import { checkCost, startingBands } from "../../scf/cost.js";
import type { KohnShamJob } from "../../scf/job.js";
import { prepare } from "../../scf/prepare.js";
import type { Setup } from "../../scf/setup.js";
import { spinTreatment } from "../../scf/spin.js";

/** How many times less work is worth a notice. */
const WORTHWHILE = 3;
/** Below this much work a run takes a second or two, and making potentials to compare with would show in its time. */
const LEAST_WORK = 4e6;
/** No soft potential is much cheaper than one that is within 1e-4 Ha at this wavenumber, which is 28 Ha. */
const HARD_WAVENUMBER = 7.5;

const SETTING = 'electrons.pseudopotentials = "soft"';

/** The numbers in the orbitals, at the grid's points. A step's time is about proportional. */
const workOf = (setup: Setup): number =>
  setup.discretisation.size.points.reduce((a, b) => a * b) *
  startingBands(setup, false) *
  setup.kpoints.length *
  setup.spins *
  spinTreatment(setup.job.model).components;

const hasHardAtom = ({ atoms }: Setup): boolean =>
  Object.values(atoms).some(({ hardness: { energy, step } }) => wavenumberBelow(energy, step, 1e-4) > HARD_WAVENUMBER);

/** The job with a soft potential for each element that has one. */
async function softened(job: KohnShamJob): Promise<KohnShamJob> {
  const { hasSoftPotential, softPseudopotential } = await import("../../deck/soft.js");
  const pseudopotentials = { ...job.model.pseudopotentials };
  for (const symbol of Object.keys(pseudopotentials).filter(hasSoftPotential))
    pseudopotentials[symbol] = await softPseudopotential(
      symbol,
      parentOf(job.model.functional),
      job.model.spinors?.spinOrbit,
    );
  return { ...job, model: { ...job.model, pseudopotentials }, defaultPotentials: "replaced" };
}

/** What the deck would say to get the potentials of `soft`. */
function settingFor({ job }: Setup, given: KohnShamJob): string {
  const all = Object.values(job.model.pseudopotentials);
  const changed = all.filter((potential) => potential !== given.model.pseudopotentials[potential.symbol]);
  if (changed.length === all.length) return SETTING;
  return `electrons.pseudopotentials = { ${changed.map(({ symbol }) => `${symbol} = "soft"`).join(", ")} }`;
}

/** A job with more valence electrons counts its bands from a deeper one. */
const recount = (soft: Setup, gth: Setup): string =>
  soft.electrons === gth.electrons
    ? ""
    : ` It has ${soft.electrons} valence electrons, where GTH has ${gth.electrons}.`;

const warned = (setup: Setup, warning: string): Setup => ({ ...setup, warnings: [warning, ...setup.warnings] });

/** The setup of a job, or the reason for refusing it. */
async function attempt(...given: Parameters<typeof prepare>): Promise<Setup | InputError> {
  try {
    const setup = await prepare(...given);
    checkCost(setup);
    return setup;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export const prepareWithDefaults: typeof prepare = async (job, accuracy, resources, meshing, earlier) => {
  // A mesh that was set by hand costs the same with any potential.
  if (!job.defaultPotentials || isGeneral(job.mesh) || isHandSet(job.mesh))
    return prepare(job, accuracy, resources, meshing, earlier);

  const gth = await attempt(job, accuracy, resources, meshing, earlier);
  const isRefused = gth instanceof InputError;
  // The first of a series of runs has been told.
  if (!isRefused && (earlier?.start || accuracy || workOf(gth) < LEAST_WORK || !hasHardAtom(gth))) return gth;
  const soft = await attempt(await softened(job), accuracy, resources);
  if (!isRefused) {
    if (soft instanceof InputError || workOf(gth) < WORTHWHILE * workOf(soft)) return gth;
    const saving = `about ${Number((workOf(gth) / workOf(soft)).toPrecision(1))} times less work`;
    return warned(
      gth,
      `The default GTH potentials are hard here. With ${settingFor(soft, job)} the run would be ${saving}.`,
    );
  }

  if (soft instanceof InputError) throw gth;
  // Only a want of memory is a reason to change the model.
  const unlimited = await attempt(job, accuracy, { ...soft.resources, memory: Infinity });
  if (unlimited instanceof InputError) throw gth;
  const setting = settingFor(soft, job);
  if (job.defaultPotentials !== "open") throw new InputError(`${gth.message} It would fit with ${setting}.`);
  const cause = "The default GTH potentials would not fit this machine's memory";
  const caution = "Compare its energy only with runs that use the same potentials.";
  return warned(soft, `${cause}, so the run takes ${setting}.${recount(soft, unlimited)} ${caution}`);
};

/** A checkpoint is filed under the deck's job, which a larger machine runs with GTH. Neither may read the other's. */
export function withOwnCheckpoints(rank: Rank, { defaultPotentials }: KohnShamJob): Rank {
  if (defaultPotentials !== "replaced") return rank;
  const prefix = "soft ";
  const own = Object.entries(rank.checkpoints.restored).filter(([name]) => name.startsWith(prefix));
  return {
    ...rank,
    checkpoints: {
      ...rank.checkpoints,
      restored: Object.fromEntries(own.map(([name, values]) => [name.slice(prefix.length), values])),
      save: (name, values) => rank.checkpoints.save(prefix + name, values),
    },
  };
}
