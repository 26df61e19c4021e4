// Which axes of a pw.x input are open. Where pw.x corrects for the images of a box, femdft has no box at all.

import { AXES, dot, dual, norm, subtract, scale, triple, type Triple } from "../../linalg/vector3.js";
import { withOpenAxes } from "../../structure/builders.js";
import { workingCell } from "../../structure/cell.js";
import { forEachPair } from "../../structure/neighbours.js";
import { BOND_STRETCH, covalentRadius } from "../../structure/radii.js";
import type { Structure } from "../../structure/structure.js";
import { fail } from "../structure-files/source.js";
import { unsupported, type Input } from "./input.js";
import type { Sawtooth } from "./sawtooth.js";

export interface Boundaries {
  readonly structure: Structure;
  /** The heights of the electrodes, in bohr. */
  readonly below?: number;
  readonly above?: number;
}

/** Across less vacuum than this, in bohr, an atom's electrons reach those of the next box. */
const THIN_VACUUM = 8;

const openAlong = (open: number): Triple<boolean> => triple((axis) => axis !== open);

interface Contact {
  readonly first: number;
  readonly second: number;
  readonly distance: number;
  readonly isBond: boolean;
}

/** The closest pair of atoms, a bonded one first, that opening the box would part. */
function contactAcross(structure: Structure): Contact | undefined {
  const { symbols, positions, cell, periodic } = structure;
  const [duals, radii] = [dual(cell), new Map([...new Set(symbols)].map((name) => [name, covalentRadius(name)]))];
  const reach = Math.max(THIN_VACUUM, 2 * BOND_STRETCH * Math.max(...radii.values()));
  let closest: Contact | undefined;
  forEachPair({ ...structure, periodic: [true, true, true] }, reach, (first, second, separation, distance) => {
    const isBond = distance < BOND_STRETCH * ((radii.get(symbols[first]) ?? 0) + (radii.get(symbols[second]) ?? 0));
    if (closest && (isBond === closest.isBond ? distance >= closest.distance : closest.isBond)) return;
    const translation = subtract(separation, subtract(positions[second], positions[first]));
    const isParted = AXES.some((axis) => !periodic[axis] && Math.abs(dot(translation, duals[axis])) > 0.5);
    if (isParted && (isBond || distance < THIN_VACUUM)) closest = { first, second, distance, isBond };
  });
  return closest;
}

/** The first of some ways to open the box that breaks no bond. `name` is the variable that asks for it. */
function opened(input: Input, name: string, ways: readonly Structure[], fix: string): Structure {
  const contacts = ways.map(contactAcross);
  const way = contacts.findIndex((contact) => !contact?.isBond);
  const contact = contacts[Math.max(way, 0)];
  if (!contact) return ways[way];
  const [asked, gap] = [input.value(name), `${contact.distance.toFixed(2)} bohr`];
  const setting = asked ? `${name} = ${asked.text}` : `the default ${name}`;
  if (way < 0) {
    const atoms = `atom ${contact.first + 1} is bonded to an image of atom ${contact.second + 1}, ${gap} away`;
    fail(input.place(asked ? name : "dipfield"), `${setting} needs vacuum at the box's edge, but ${atoms}. ${fix}`);
  }
  input.notices.push(
    `With ${setting}, pw.x has only ${gap} between the atoms and their images. femdft has no images, so the two will differ.`,
  );
  return ways[way];
}

/** The effective screening medium: the slab lies about z = 0, and the electrodes esm_w beyond the cell's faces. */
function screened(input: Input, box: Structure): Boundaries {
  const sides = input.choice("esm_bc", { periodic: ["pbc"], vacuum: ["bc1"], both: ["bc2"], above: ["bc3"] });
  if (sides === undefined || sides === "periodic") return { structure: box };
  if (sides === "both" && input.number("esm_efield")) {
    unsupported(input.place("esm_efield"), "esm_efield", "a field between two electrodes");
  }
  const [slab, across] = [{ ...box, periodic: openAlong(2) }, box.cell[2]];
  const normal = workingCell(slab)[2];
  const period = dot(across, normal);
  const positions = box.positions.map((position) =>
    subtract(position, scale(across, Math.round(dot(position, normal) / period))),
  );
  const height = norm(across) / 2 + (input.number("esm_w") ?? 0);
  return {
    structure: opened(input, "esm_bc", [{ ...slab, positions }], "Centre the slab on z = 0, as pw.x requires."),
    below: sides === "both" ? -height : undefined,
    above: sides === "vacuum" ? undefined : height,
  };
}

/** The vacuum is where the sawtooth falls, from emaxpos to emaxpos + eopreg. The first atom stays where it is. */
function cutAtSawtooth(input: Input, box: Structure, { axis, peak, fall }: Sawtooth): Structure {
  const middle = peak + fall / 2;
  const across = dual(box.cell)[axis];
  const cells = box.positions.map((position) => Math.floor(dot(position, across) - middle));
  const positions = box.positions.map((position, atom) =>
    subtract(position, scale(box.cell[axis], cells[atom] - cells[0])),
  );
  const slab = { ...box, positions, periodic: openAlong(axis) };
  return opened(input, "emaxpos", [slab], "Set emaxpos so that the sawtooth falls in the vacuum.");
}

export function readBoundaries(input: Input, box: Structure, sawtooth?: Sawtooth): Boundaries {
  const isolation = input.choice("assume_isolated", {
    none: ["none"],
    molecule: ["martyna-tuckerman", "m-t", "mt", "makov-payne", "m-p", "mp"],
    sheet: ["2d"],
    screened: ["esm"],
  });
  if (isolation === "screened" && sawtooth?.strength)
    unsupported(input.place("tefield"), "tefield", "a sawtooth field in a screening medium");
  if (isolation === "screened") return screened(input, box);
  if (isolation === undefined || isolation === "none") {
    return { structure: sawtooth?.hasDipoleCorrection ? cutAtSawtooth(input, box, sawtooth) : box };
  }
  const periodic = isolation === "sheet" ? openAlong(2) : triple(() => false);
  // In a skew box a molecule can overlap its images along an axis, and only the positions as typed keep it whole.
  const ways = [withOpenAxes(box, periodic), { ...box, periodic }];
  const fix = "Remove it to compute the crystal: a charge then has a uniform background, and no Makov-Payne term.";
  return { structure: opened(input, "assume_isolated", ways, fix) };
}
