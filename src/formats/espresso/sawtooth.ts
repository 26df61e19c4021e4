// pw.x's sawtooth field. With the dipole correction, or with no images, the atoms feel just its uniform part. Without,
// the images' dipoles add to the field, so the cell stays periodic and the sawtooth is kept as it is.

import { dot, dual, normalise } from "../../linalg/vector3.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { fail } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import { unsupported, type Input } from "./input.js";

export interface Sawtooth {
  /** In atomic units. */
  readonly strength: number;
  readonly axis: number;
  /** In periods: where the potential is highest, and how far it falls from there. */
  readonly peak: number;
  readonly fall: number;
  readonly hasDipoleCorrection: boolean;
}

/** Undefined if it neither pushes nor corrects. */
export function readSawtooth(input: Input): Sawtooth | undefined {
  if (!input.flag("tefield")) return undefined;
  const [strength, hasDipoleCorrection] = [input.number("eamp") ?? 0.001, input.flag("dipfield") ?? false];
  if (strength === 0 && !hasDipoleCorrection) return undefined;
  const direction = input.count("edir") ?? input.missing("edir", ", and tefield needs it");
  if (direction > 3) fail(input.place("edir"), `edir must be 1, 2 or 3, not ${direction}.`);
  if (!input.value("eamp")) input.notices.push("eamp is not given, so the field is pw.x's default of 0.001 a.u.");
  const [peak, fall] = [input.number("emaxpos") ?? 0.5, input.number("eopreg") ?? 0.1];
  if (strength !== 0 && !(fall > 0 && fall < 1))
    fail(input.place("eopreg"), `eopreg must lie between 0 and 1, not at ${fall}. Correct it.`);
  return { strength, axis: direction - 1, peak, fall, hasDipoleCorrection };
}

/** Keys of the deck's [electrostatics] table, for the structure with its open axes. */
export function fieldKeys(input: Input, sawtooth: Sawtooth | undefined, structure: Structure): Table | undefined {
  if (!sawtooth?.strength) return undefined;
  const { axis, peak, fall } = sawtooth;
  const [strength, place] = [`${sawtooth.strength} au`, input.place("tefield")];
  if (periodicCount(structure) === 3) {
    input.notices.push(
      "Without dipfield the cell stays periodic, as in pw.x, and the dipoles of its images add to the field. Set dipfield = .true. for the field eamp alone.",
    );
    return { sawtooth: { strength, axis: axis + 1, peak: peak - Math.floor(peak), fall } };
  }
  if (structure.periodic[axis])
    unsupported(place, "tefield", "a field along a periodic axis of a slab", "Set edir to the open axis.");
  if (input.number("tot_charge"))
    unsupported(place, "tefield with tot_charge", "a field on a charged system beside vacuum");
  const across = dual(structure.cell)[axis];
  const heights = structure.positions.map((position) => dot(position, across) - peak);
  const stray = heights.findIndex(
    (height) => Math.floor(height - fall) !== Math.floor(heights[0]) || Math.floor(height) !== Math.floor(heights[0]),
  );
  if (stray >= 0) {
    const fix = "Set emaxpos and eopreg so that it falls in the vacuum.";
    fail(input.place("emaxpos"), `the sawtooth falls at atom ${stray + 1}, or between it and the others. ${fix}`);
  }
  return { field: { strength, direction: normalise(across) } };
}
