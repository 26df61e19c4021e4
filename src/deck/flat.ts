// Wave vectors and grids have nothing along an open axis.

import { AXES } from "../linalg/vector3.js";
import type { Structure } from "../structure/structure.js";
import { refuse } from "./fault.js";

/** `shown` is what the user must write for nothing. */
export function checkFlat(
  key: string,
  points: readonly (readonly number[])[],
  { periodic }: Structure,
  shown = 0,
): void {
  const open = AXES.find((axis) => !periodic[axis] && points.some((point) => point[axis] !== 0));
  if (open !== undefined) refuse(key, `must be ${shown} along axis ${open + 1}, which is not periodic.`);
}
