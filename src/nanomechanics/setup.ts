// The sizes that a job implies, known before any atom is built: its segments, its mesh, its memory and its ranks.

import { requireMemory } from "../solvers/memory.js";
import type { Plan } from "../solvers/method.js";
import type { NanotubeJob } from "../solvers/nanotube-job.js";
import type { Tube } from "../structure/nanotube-defects.js";
import { tubeGeometry } from "../structure/nanotube.js";
import { ANGSTROM_PER_BOHR } from "../units.js";
import type { Sheet } from "./continuum-mesh.js";
import { LARGEST_STEP } from "./loading.js";
import { BOND } from "./units.js";

/** In angstrom. A defect disturbs about a circumference of the tube, and its segment is that long within these. */
const [SHORTEST_SEGMENT, LONGEST_SEGMENT] = [20, 100];
/** With fewer atoms than this each, ranks wait for one another more than they work. */
const ATOMS_PER_RANK = 1500;
const MOST_DEFAULT_RINGS = 256;
/** About how many states a pull to failure keeps. */
const STATES_TO_FAILURE = 45;

export interface Division extends Pick<Sheet, "elements" | "cells"> {
  /** Of the atomistic segment, which is as long as a cell to the nearest period. */
  readonly segmentPeriods: number;
}

export function divide({ elements, segment }: NanotubeJob, { chirality, periods }: Tube): Division {
  const { radius, period } = tubeGeometry(chirality, BOND);
  const circumference = 2 * Math.PI * radius;
  const wanted = segment
    ? segment * ANGSTROM_PER_BOHR
    : Math.min(Math.max(circumference, SHORTEST_SEGMENT), LONGEST_SEGMENT);
  const along = Math.max(1, Math.round((periods * period) / wanted));
  // A cell is at most as wide as it is long, but on a thin tube it spans the circumference.
  const widths = circumference / ((periods * period) / along);
  const around = widths < 1.5 ? 1 : Math.ceil(widths);
  return {
    elements: elements ?? [Math.min(Math.max(4, Math.ceil(along / 4)), MOST_DEFAULT_RINGS), Math.min(4 * around, 64)],
    cells: [along, around],
    segmentPeriods: Math.round(periods / along),
  };
}

/** `ring` is the number of atoms per angstrom of length, which sets the width of the preconditioner's band. */
const atomisticBytes = (atoms: number, ring: number, states: number, ranks: number): number =>
  ranks * atoms * (2500 + 40 * ring + 24 * states) + 80 * atoms * states;

export function planOf(job: NanotubeJob, offered: number): Plan {
  const { tube, model, potential, strains } = job;
  const states = strains
    ? 3 + strains.length + Math.min(Math.max(...strains) / LARGEST_STEP, STATES_TO_FAILURE)
    : STATES_TO_FAILURE;
  const notes = [...job.notes];
  let [atoms, length, bytes] = [0, 1, 0];
  if ("symbols" in tube) [atoms, length] = [tube.symbols.length, Math.abs(tube.cell[2][2]) * ANGSTROM_PER_BOHR];
  else {
    const one = tubeGeometry(tube.chirality, BOND);
    let periods = model === "atomistic" ? tube.periods : 0;
    if (model === "multiscale") {
      const { elements, cells, segmentPeriods } = divide(job, tube);
      const patches =
        (elements[0] + Math.min(cells[0], (tube.defects.length * cells[0]) / elements[0] + 1)) * elements[1];
      bytes = patches * (6000 + 300 * elements[1] + 40 * (states + STATES_TO_FAILURE));
      notes.push(`Mesh: ${elements.join(" x ")} coarse elements, along and around.`);
      if (tube.defects.length > 0) periods = segmentPeriods;
    }
    [atoms, length] = [periods * one.atoms, Math.max(periods, 1) * one.period];
  }
  if (model === "multiscale" && atoms > 0) {
    notes.push(`Each kind of defect is tabulated once, with REBO, in a segment of ${atoms} sites.`);
  }
  if (atoms > 0 && (potential === "rebo" || model === "multiscale")) {
    notes.push(
      "REBO's bonds are frozen in the stress-free state, so its cut-off does not stiffen them as they stretch.",
    );
  }
  const ranks = Math.max(1, Math.min(offered, Math.floor(atoms / ATOMS_PER_RANK)));
  bytes =
    ranks * bytes +
    atomisticBytes(atoms, atoms / length, model === "atomistic" ? states : 3 * STATES_TO_FAILURE, ranks);
  const advice =
    model === "atomistic"
      ? 'fewer strains or threads, a shorter tube, or model = "multiscale"'
      : "fewer nanotube.elements";
  requireMemory(bytes, "This tube", `Use ${advice}.`);
  return { notes, warnings: [], bytes, ranks };
}
