// electrostatics.field and electrostatics.sawtooth.

import { norm, scale, subtract, transform } from "../linalg/vector3.js";
import type { AppliedField } from "../physics/terms/applied-field.js";
import { periodicProjector, workingCell } from "../structure/cell.js";
import { periodicCount, type Structure } from "../structure/structure.js";
import { refuse } from "./fault.js";
import type { ElectrostaticsTable } from "./tables.js";

const [FIELD, SAWTOOTH] = ["electrostatics.field", "electrostatics.sawtooth"];

/** Undefined if it has no strength. */
export function readField(
  { field, sawtooth, below, above }: ElectrostaticsTable,
  structure: Structure,
): AppliedField | undefined {
  const dimensions = periodicCount(structure);
  if (sawtooth && dimensions < 3) refuse(SAWTOOTH, `is for a cell with three periodic axes. Use ${FIELD}.`);
  if (field && dimensions === 3)
    refuse(FIELD, `needs an open axis to lie along. Set structure.periodic, or use ${SAWTOOTH}.`);
  if (sawtooth?.strength) return { kind: "sawtooth", ...sawtooth, axis: sawtooth.axis - 1 };
  if (!field) return undefined;
  if ([below, above].some((side) => typeof side === "object"))
    refuse(FIELD, "cannot be combined with an electrode. Remove it; electrons.charge sets the field towards one.");
  const direction = field.direction ?? (dimensions === 2 ? workingCell(structure)[2] : undefined);
  if (!direction || norm(direction) === 0)
    refuse(`${FIELD}.direction`, "must be given for a molecule or a wire, and not be zero. Write it like [0, 0, 1].");
  const along = transform(periodicProjector(structure), direction);
  if (norm(along) > 1e-3 * norm(direction))
    refuse(`${FIELD}.direction`, "has a part along a periodic axis. Give one at right angles to them all.");
  const across = subtract(direction, along);
  return field.strength ? { kind: "uniform", vector: scale(across, field.strength / norm(across)) } : undefined;
}
