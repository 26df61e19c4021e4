// What a study needs of the machine, beside the ground state that it starts from.

import { engineBytes, requireMemory, type Resources } from "../discretisation/memory.js";
import { cellCount, coverGrid, keepingGrid } from "../physics/phonons/unfolding.js";
import type { Study } from "../physics/studies.js";
import { FLIGHT_LENGTH } from "../scf/flight.js";
import { supercellOf, type Supercell } from "../structure/commensurate.js";
import { periodicCount, type Structure } from "../structure/structure.js";
import { identityOperation } from "../structure/symmetry.js";

export interface Cost {
  readonly ranks: number;
  readonly bytes: number;
}

/** Of a solve's memory, about this share stays with a calculator that waits, and this with each step that it remembers. */
const [IDLE_SHARE, STEP_SHARE] = [0.5, 0.25];

/** The largest cell that a study solves, if that is not its own. */
export function largestCell(study: Study, structure: Structure): Supercell | undefined {
  if (study.task !== "phonons") return undefined;
  const identity = keepingGrid(structure, study.grid, [identityOperation(structure.symbols.length)]);
  const [{ multiples }] = coverGrid(structure, study.grid, identity);
  return cellCount(multiples) > 1 ? supercellOf(structure, multiples) : undefined;
}

/** The study's own numbers, on each rank. */
export function studyBytes(study: Study, atoms: number, periodicAxes: number): number {
  if (study.task === "md") return 3 * 72 * (atoms + 2) * (study.maxSteps / study.interval + 1);
  if (study.task !== "phonons") return 0;
  const perPair = periodicAxes % 3 === 0 ? 1200 : 3500;
  return atoms ** 2 * study.grid.reduce((a, b) => a * b) * perPair;
}

/** `first` is the cost of the ground state, and `heaviest` that of the study's largest solve. Throws if it does not fit. */
export function studyCost(study: Study, structure: Structure, first: Cost, heaviest: Cost, resources: Resources): Cost {
  const images = study.task === "neb" ? study.images : 1;
  const ranks = Math.min(resources.ranks, Math.max(first.ranks, heaviest.ranks * Math.max(images - 2, 1)));
  const processes = Math.min(ranks, resources.processes);
  const engines = (count: number): number => Math.min(count, processes) * engineBytes(Math.ceil(count / processes));
  const [own, solve] = [first, heaviest].map((cost) => Math.max(cost.bytes - engines(cost.ranks), 0));
  const copies = 1 + IDLE_SHARE * Math.max(images - 1, 1) + (study.task === "md" ? STEP_SHARE * FLIGHT_LENGTH : 0);
  const bytes =
    engines(ranks) +
    IDLE_SHARE * own +
    copies * solve +
    ranks * studyBytes(study, structure.symbols.length, periodicCount(structure));
  const advice = {
    phonons: "Use a coarser phonons.grid, or fewer atoms.",
    elastic: "Use a smaller cell, or fewer k-points.",
    md: "Use a larger md.interval, or fewer atoms or k-points.",
    neb: "Use fewer neb.images, or more machines.",
  }[study.task];
  requireMemory(bytes / processes, `task = "${study.task}"`, advice, resources.memory);
  return { ranks, bytes };
}

export function describeStudy(study: Study, structure: Structure): string[] {
  if (study.task !== "phonons" || periodicCount(structure) === 0) return [];
  const atoms = (largestCell(study, structure)?.structure ?? structure).symbols.length;
  return [`Phonons: a grid of ${study.grid.join(" x ")}, from cells of up to ${atoms} atoms.`];
}
