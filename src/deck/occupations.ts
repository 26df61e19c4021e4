// electrons.occupations: tetrahedra, or each level's electrons by hand.

import { sum } from "../linalg/vectors.js";
import type { KohnShamModel } from "../scf/job.js";
import { spinTreatment } from "../scf/spin.js";
import { periodicCount } from "../structure/structure.js";
import { refuse } from "./fault.js";
import type { ElectronsTable } from "./tables.js";

const KEY = "electrons.occupations";

/** Tetrahedra smear nothing. The SCF takes a metal's spare bands and its model of screening from this width. */
const NOMINAL_SMEARING = { kind: "gaussian", width: 0.01 } as const;
/** Thirds and sevenths are typed to a few digits. */
const ROUNDING = 2e-3;

function withTetrahedra(model: KohnShamModel, method: string): KohnShamModel {
  const fix = "Give electrons.kpoints, or use a smearing.";
  if (periodicCount(model.structure) === 0)
    refuse(KEY, `= "${method}" needs a periodic axis, and a molecule has none. Remove it.`);
  if (model.klist) refuse(KEY, `= "${method}" needs a grid of k-points, not a list. ${fix}`);
  return { ...model, smearing: NOMINAL_SMEARING };
}

function withList(model: KohnShamModel, rows: readonly (readonly number[])[], electrons: number): KohnShamModel {
  const total = sum(rows.flat());
  if (Math.abs(total - electrons) > ROUNDING) {
    const counts = `${Number(total.toFixed(6))} electrons, but there are ${Number(electrons.toFixed(6))}`;
    refuse(KEY, `adds up to ${counts}. Correct it, or electrons.charge.`);
  }
  const { capacity, sets } = spinTreatment(model);
  if (rows.flat().some((value) => value > capacity))
    refuse(
      KEY,
      `puts more than ${capacity} electron in ${model.spinors ? "a spinor" : "a level of one spin"}. Correct it.`,
    );
  // The partly filled levels take up the rounding.
  const isPartial = (value: number): boolean => value > 0 && value < capacity;
  const scale = 1 + (electrons - total) / sum(rows.flat().filter(isPartial));
  const occupations = rows.map((row) => row.map((value) => (isPartial(value) ? scale * value : value)));
  if (!model.spin || sets === 1) return { ...model, smearing: "none", occupations };
  const magnetization = sum(occupations[0]) - sum(occupations[1]);
  if (Math.abs((model.spin.magnetization ?? magnetization) - magnetization) > ROUNDING)
    refuse("electrons.magnetization", `contradicts ${KEY}, which give ${Number(magnetization.toFixed(6))}. Remove it.`);
  return { ...model, smearing: "none", occupations, spin: { ...model.spin, magnetization } };
}

/** The model with the deck's rule. `electrons` is how many there are. */
export function withOccupations(model: KohnShamModel, keys: ElectronsTable, electrons: number): KohnShamModel {
  const { occupations: given, smearing, spin } = keys;
  if (given === undefined) return model;
  if (typeof smearing === "object") refuse(KEY, "and electrons.smearing are both given. Keep one.");
  if (typeof given === "string") return withTetrahedra({ ...model, occupations: given }, given);
  if (Array.isArray(given)) {
    if (spinTreatment(model).sets === 2)
      refuse(KEY, "must list each spin, as { up = [1, 1], down = [1, 0] }, since this run has spin.");
    return withList(model, [given], electrons);
  }
  if (model.spinors) refuse(KEY, "lists two spins, and spinors have one list of levels. Give that, as [1, 1, 0].");
  if (spin === false) refuse(KEY, "lists two spins, which contradicts spin = false. Remove that, or give one list.");
  return withList({ ...model, spin: model.spin ?? {} }, [given.up, given.down], electrons);
}
