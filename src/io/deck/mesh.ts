// The deck's [mesh] table.

import type { z } from "zod/v3";
import type { MeshRequest } from "../../solvers/job.js";
import { LIMITS } from "../limits.js";
import { grouped } from "../wording.js";
import { refuse } from "./fault.js";
import { choice, quantity, table, three, whole } from "./values.js";

export const mesh = table({
  basis: choice(["bspline"]).optional(),
  degree: whole(1, LIMITS.degree).optional(),
  spacing: quantity("length", ["0.01 bohr", "10 bohr"]).optional(),
  elements: three(whole(1, LIMITS.elementsPerAxis), "[16, 16, 16]").optional(),
});

export function readMesh({ degree, spacing, elements }: z.output<typeof mesh>): MeshRequest {
  if (elements && spacing !== undefined) refuse("mesh.elements", "and mesh.spacing are both given. Keep one.");
  const count = elements ? elements[0] * elements[1] * elements[2] : 0;
  if (count > LIMITS.elements) {
    const excess = `${grouped(count)} elements, over the limit of ${grouped(LIMITS.elements)}`;
    refuse("mesh.elements", `makes ${excess}. Use fewer, or let the accuracy level choose.`);
  }
  return { degree, spacing, elements };
}
