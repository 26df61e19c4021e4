// Which axes of a pw.x input are open. Where pw.x corrects for the images of a box, femdft has no box at all.

import { dot, norm, subtract, scale, triple, type Triple } from "../../linalg/vector3.js";
import { withOpenAxes } from "../../structure/builders.js";
import { workingCell } from "../../structure/cell.js";
import type { Structure } from "../../structure/structure.js";
import { fail } from "../structure-files/source.js";
import { unsupported, type Input } from "./input.js";

export interface Boundaries {
  readonly structure: Structure;
  /** The heights of the electrodes, in bohr. */
  readonly below?: number;
  readonly above?: number;
}

const openAlong = (open: number): Triple<boolean> => triple((axis) => axis !== open);

/** The effective screening medium: the slab lies about z = 0, and the electrodes esm_w beyond the cell's faces. */
function screened(input: Input, box: Structure): Boundaries {
  const sides = input.choice("esm_bc", { periodic: ["pbc"], vacuum: ["bc1"], both: ["bc2"], above: ["bc3"] });
  if (sides === undefined || sides === "periodic") return { structure: box };
  const [slab, across] = [{ ...box, periodic: openAlong(2) }, box.cell[2]];
  const normal = workingCell(slab)[2];
  const period = dot(across, normal);
  const positions = box.positions.map((position) =>
    subtract(position, scale(across, Math.round(dot(position, normal) / period))),
  );
  const height = norm(across) / 2 + (input.number("esm_w") ?? 0);
  return {
    structure: { ...slab, positions },
    below: sides === "both" ? -height : undefined,
    above: sides === "vacuum" ? undefined : height,
  };
}

/** A sawtooth of no strength with the dipole correction stands for vacuum along one axis. */
function dipoleAxis(input: Input): number | undefined {
  if (!input.flag("tefield")) return undefined;
  if (input.number("eamp") !== 0) {
    const fix = "With eamp = 0 and dipfield = .true., the slab is computed in open vacuum.";
    unsupported(input.place("tefield"), "tefield = .true.", "an applied electric field", fix);
  }
  if (!input.flag("dipfield")) return undefined;
  const direction = input.count("edir") ?? input.missing("edir", ", and dipfield needs it");
  return direction <= 3 ? direction - 1 : fail(input.place("edir"), `edir must be 1, 2 or 3, not ${direction}.`);
}

export function readBoundaries(input: Input, box: Structure): Boundaries {
  const isolation = input.choice("assume_isolated", {
    none: ["none"],
    molecule: ["martyna-tuckerman", "m-t", "mt", "makov-payne", "m-p", "mp"],
    sheet: ["2d"],
    screened: ["esm"],
  });
  const dipole = dipoleAxis(input);
  if (isolation === "screened") return screened(input, box);
  if (isolation === "molecule") return { structure: withOpenAxes(box, [false, false, false]) };
  const open = isolation === "sheet" ? 2 : dipole;
  return { structure: open === undefined ? box : withOpenAxes(box, openAlong(open)) };
}
