// The table [exchange]: its shape, and what a hybrid functional cannot be combined with. docs/hybrids.md is the reference.

import type { z } from "zod/v3";
import { isGeneral } from "../discretisation/mesh-request.js";
import { LIMITS } from "../formats/limits.js";
import { AXES, type Vector3 } from "../linalg/vector3.js";
import { DIVERGENCES } from "../physics/exchange/interaction.js";
import { interactionOf, type ExchangeRequest } from "../physics/exchange/model.js";
import { HYBRID_NAMES } from "../physics/xc/catalogue.js";
import type { KohnShamJob, KohnShamModel } from "../scf/job.js";
import { periodicCount } from "../structure/structure.js";
import { refuse } from "./fault.js";
import { isAllElectron } from "./pseudopotentials.js";
import { choice, flag, quantity, real, table, three, whole } from "./values.js";

export const exchange = table({
  fraction: real(0.001, 1).optional(),
  "screening-length": quantity("length", ["0.2 bohr", "1000 bohr"]).optional(),
  qpoints: three(whole(1, LIMITS.kpointsPerAxis), "[2, 2, 2]").optional(),
  divergence: choice(DIVERGENCES).optional(),
  extrapolate: flag.optional(),
});

type ExchangeTable = z.output<typeof exchange>;

function checkQgrid(qgrid: Vector3, { structure, kgrid, klist }: KohnShamModel): void {
  const key = "exchange.qpoints";
  const open = AXES.find((axis) => !structure.periodic[axis] && qgrid[axis] > 1);
  if (open !== undefined)
    refuse(key, `asks for ${qgrid[open]} points along axis ${open + 1}, which is not periodic. Use 1.`);
  if (klist || periodicCount(structure) === 0) return;
  if (!kgrid) return refuse(key, "must divide the k-grid, which is not given. Give electrons.kpoints too.");
  if (AXES.some((axis) => kgrid[axis] % qgrid[axis] !== 0))
    refuse(key, `must divide electrons.kpoints = [${kgrid.join(", ")}] along each axis. Use divisors of those.`);
}

/** Undefined where the deck leaves all to the functional. */
export function readExchange(given: ExchangeTable, model: KohnShamModel): ExchangeRequest | undefined {
  const { fraction: share, "screening-length": length, qpoints: qgrid, divergence, extrapolate } = given;
  const { functional, structure } = model;
  if (Object.values(given).every((value) => value === undefined)) return undefined;
  if (!interactionOf(model)) {
    const names = HYBRID_NAMES.map((name) => `"${name}"`).join(", ");
    refuse(
      "exchange",
      `has no effect with xc = "${functional}". Remove the table, or set electrons.xc to one of ${names}.`,
    );
  }
  if (functional === "hf" && share !== undefined && share < 1)
    refuse("exchange.fraction", 'would leave xc = "hf" with part of its exchange missing. Use xc = "pbe0".');
  if (length !== undefined && functional !== "hse06")
    refuse(
      "exchange.screening-length",
      `does not apply to xc = "${functional}", which is not screened. Use xc = "hse06".`,
    );
  if (qgrid) checkQgrid(qgrid, model);
  if (extrapolate && periodicCount(structure) < 3)
    refuse("exchange.extrapolate", "holds only for three periodic axes. Remove it.");
  if (divergence === "none" && functional !== "hse06" && periodicCount(structure) < 3)
    refuse("exchange.divergence", '= "none" leaves unscreened exchange with no zero beside vacuum. Remove it.');
  return { share, screening: length && 1 / length, qgrid, divergence, extrapolate };
}

/** Refuses what exact exchange lacks. */
export function checkHybrid({ model, mesh, bands, properties }: KohnShamJob): void {
  if (!interactionOf(model)) return;
  const hybrid = `= "${model.functional}"`;
  for (const { symbol, name, augmentation } of Object.values(model.pseudopotentials)) {
    const kind = augmentation ? "ultrasoft or PAW" : isAllElectron(name) && "all-electron";
    const fix = 'Use a norm-conserving file, or electrons.pseudopotentials = "soft".';
    if (kind)
      refuse(
        "electrons.xc",
        `${hybrid} needs norm-conserving potentials, and that of ${symbol} (${name}) is ${kind}. ${fix}`,
      );
  }
  if (isGeneral(mesh))
    refuse(
      "electrons.xc",
      `${hybrid} needs B-splines, and [mesh] asks for NURBS or Lagrange elements. Remove mesh.basis and mesh.file.`,
    );
  const between = bands
    ? "[bands]"
    : properties.bandEdges
      ? "properties.band-edges"
      : properties.orbitals.length > 0 && "properties.orbitals";
  if (model.klist && between) {
    const fix = "Give electrons.kpoints in its place.";
    refuse(
      "electrons.kpoint-list",
      `is no grid, so exact exchange is not known between its points, as ${between} needs. ${fix}`,
    );
  }
}
