// The sizes that a job implies, known before any atom is built: its segments, its mesh, its memory and its ranks.

import { requireMemory } from "../../discretisation/memory.js";
import type { Plan } from "../method.js";
import type { NanotubeJob } from "./job.js";
import type { Tube } from "../../structure/nanotube-defects.js";
import { tubeGeometry } from "../../structure/nanotube.js";
import { ANGSTROM_PER_BOHR } from "../../units.js";
import type { Sheet } from "./continuum-mesh.js";
import { LARGEST_STEP } from "./loading.js";
import { BOND } from "./units.js";
import { studyBytes } from "../../tasks/study-cost.js";

/** In angstrom, by preference. A long segment lets the tube kink at the defect, as it would in a long tube. */
const SEGMENTS = [50, 40, 30, 20];
/** A defect disturbs about a circumference of the tube, so up to this its segment is no shorter than that. */
const LONGEST_SEGMENT = 100;
/** With fewer atoms than this each, ranks wait for one another more than they work. */
const ATOMS_PER_RANK = 1500;
const MOST_DEFAULT_RINGS = 256;
/** About how many states a pull to failure keeps. */
const STATES_TO_FAILURE = 45;

export interface Division extends Pick<Sheet, "elements" | "cells"> {
  /** Of the atomistic segment, which is as long as a cell to the nearest period. */
  readonly segmentPeriods: number;
}

export function divide({ elements, segment }: NanotubeJob, { chirality, periods, defects }: Tube): Division {
  const { radius, period } = tubeGeometry(chirality, BOND);
  const circumference = 2 * Math.PI * radius;
  const lengths = segment
    ? [segment * ANGSTROM_PER_BOHR]
    : SEGMENTS.map((length) => Math.min(Math.max(length, circumference), LONGEST_SEGMENT));
  const counts = lengths.map((length) => Math.max(1, Math.round((periods * period) / length)));
  const separates = (count: number): boolean =>
    new Set(defects.map(({ at }) => Math.floor(at * count))).size === defects.length;
  const along = counts.find(separates) ?? counts[counts.length - 1];
  // A cell is at most as wide as it is long, but on a thin tube it spans the circumference.
  const widths = circumference / ((periods * period) / along);
  const around = widths < 1.5 ? 1 : Math.ceil(widths);
  return {
    elements: elements ?? [Math.min(Math.max(4, Math.ceil(along / 4)), MOST_DEFAULT_RINGS), Math.min(4 * around, 64)],
    cells: [along, around],
    segmentPeriods: Math.round(periods / along),
  };
}

/** The tube whose atoms are relaxed: the whole one, a defect's segment, or none. */
function relaxedPart(job: NanotubeJob): { atoms: number; length: number } {
  const { tube, model } = job;
  if ("symbols" in tube) return { atoms: tube.symbols.length, length: tube.cell[2][2] * ANGSTROM_PER_BOHR };
  const { atoms, period } = tubeGeometry(tube.chirality, BOND);
  if (model !== "atomistic" && tube.defects.length === 0) return { atoms: 0, length: period };
  const periods = model === "atomistic" ? tube.periods : divide(job, tube).segmentPeriods;
  return { atoms: periods * atoms, length: periods * period };
}

function continuumBytes({ elements: [along, around], cells }: Division, defects: number, states: number): number {
  const cellRings = Math.min(cells[0], defects * (2 + cells[0] / along));
  const patches = along * around + cellRings * (around + cells[1]);
  return patches * (4000 + 150 * (around + cells[1]) + 100 * states);
}

export function planOf(job: NanotubeJob, offered: number): Plan {
  const { tube, model, potential, strains = [] } = job;
  const { atoms, length } = relaxedPart(job);
  const division = model === "multiscale" && "chirality" in tube ? divide(job, tube) : undefined;
  const ranks = Math.max(1, Math.min(offered, Math.floor(atoms / ATOMS_PER_RANK)));

  // Every rank keeps every state, and the preconditioner's band is as wide as a ring of atoms.
  const reach = strains.length > 0 && !division ? Math.max(0, ...strains) / LARGEST_STEP + 3 : Infinity;
  const states = strains.length + Math.min(reach, STATES_TO_FAILURE);
  const perAtom = ranks * (2850 + (40 * atoms) / length + 24 * states) + 80 * states;
  const defects = "defects" in tube ? tube.defects.length : 0;
  const ofStudy = job.study ? ranks * studyBytes(job.study, atoms, 1) : 0;
  const bytes = ofStudy + atoms * perAtom + (division ? ranks * continuumBytes(division, defects, states) : 0);
  const advice = division
    ? "fewer nanotube.elements"
    : job.study
      ? "a shorter tube, a coarser phonons.grid or a larger md.interval"
      : 'fewer strains or threads, a shorter tube, or model = "multiscale"';
  requireMemory(bytes, "This tube", `Use ${advice}.`);

  const notes = [
    ...job.notes,
    division && `Mesh: ${division.elements.join(" x ")} coarse elements, along and around.`,
    division && atoms > 0 && `Each kind of defect is tabulated once, with REBO, in a segment of ${atoms} sites.`,
    (division || potential === "rebo") &&
      atoms > 0 &&
      "REBO's bonds are frozen in the stress-free state, so its cut-off does not stiffen them as they stretch.",
  ].filter((note) => typeof note === "string");
  return { notes, warnings: [], bytes, ranks };
}
