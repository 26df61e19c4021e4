// Turns a checked Kohn-Sham deck into its job, refusing keys that make no sense together.

import { readMesh } from "../../deck/atom-mesh.js";
import { checkHybrid, readExchange } from "../../deck/exchange.js";
import { blame, refuse } from "../../deck/fault.js";
import { isAllElectron, namesNoPotentials } from "../../deck/pseudopotentials.js";
import { LIMITS } from "../../formats/limits.js";
import { findChoice, grouped, plainLine } from "../../formats/wording.js";
import { norm, triple, ZERO, type Triple } from "../../linalg/vector3.js";
import type { BandsRequest, KohnShamJob, PropertiesRequest, RelaxSettings, SolverSettings } from "../../scf/job.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import type { DeckFormat } from "../method.js";
import { checkFlat, readModel } from "./deck-model.js";
import { kohnShamSchema, STARTER, type Tables } from "./tables.js";

const DEFAULT_RELAX_STEPS = 100;

function readSettings({ solver, electrons }: Tables): SolverSettings {
  const { method, "max-steps": maxSteps, ...rest } = solver;
  if (method === "direct" && typeof electrons.smearing === "object") {
    refuse("solver.method", '= "direct" needs fixed occupations. Remove electrons.smearing, or use "scf".');
  }
  if (method === "direct" && electrons.occupations)
    refuse("solver.method", '= "direct" fills whole bands. Remove electrons.occupations, or use "scf".');
  return { solver: method, maxSteps, ...rest };
}

type Bands = NonNullable<Tables["bands"]>;

async function readCorners(
  rows: NonNullable<Bands["corners"]>,
  labels: Bands["labels"],
  structure: Structure,
): Promise<BandsRequest> {
  checkFlat("bands.corners", rows, structure);
  if (periodicCount(structure) === 0)
    refuse("bands.corners", "needs a periodic axis, and a molecule has none. Remove it.");
  if (rows.slice(0, -1).reduce((count, row) => count + Math.max(row[3], 1), 1) > LIMITS.bandPoints) {
    refuse("bands.corners", `makes more points than the limit of ${grouped(LIMITS.bandPoints)}. Use fewer steps.`);
  }
  const { pathThrough } = await import("../../structure/band-path.js");
  const { kpoints, ...line } = pathThrough(
    structure,
    rows.map(([a, b, c, steps], row) => ({ fractional: [a, b, c], steps, label: labels && plainLine(labels[row]) })),
  );
  return line.distances.some(Boolean) ? { kpoints, line } : { kpoints };
}

export async function readBands(bands: Bands, structure: Structure): Promise<BandsRequest> {
  const { path, points, kpoints, corners, labels: names, count } = bands;
  const [given, second] = (["kpoints", "corners", "path"] as const).filter((key) => bands[key] !== undefined);
  if (second) refuse(`bands.${given}`, `and bands.${second} are both given. Keep one.`);
  if ((kpoints ?? corners) && points !== undefined) {
    refuse("bands.points", `applies to a path, not to a list of ${given}. Remove it.`);
  }
  if (names && names.length !== corners?.length) {
    refuse("bands.labels", "needs one name for each row of bands.corners. Make them agree, or remove it.");
  }
  if (corners) return { ...(await readCorners(corners, names, structure)), count };
  if (kpoints) {
    checkFlat("bands.kpoints", kpoints, structure);
    return { kpoints, count };
  }
  if (periodicCount(structure) === 0) {
    if (path === undefined && points === undefined) return { kpoints: [ZERO], count };
    const key = path === undefined ? "bands.points" : "bands.path";
    refuse(key, "needs a periodic axis, and a molecule has none. Remove it; bands.count alone gives the levels.");
  }
  if (path === undefined || findChoice(path, ["auto"])) return { path: "auto", points, count };
  // The bands come last in a run, which is too late to learn of a wrong label.
  const { bandPath } = await import("../../structure/band-path.js");
  const { labels } = await blame("bands.path", () => bandPath(structure, path, 1));
  if (labels.length > LIMITS.bandPoints) {
    refuse("bands.path", `names more points than the limit of ${grouped(LIMITS.bandPoints)}. Shorten it.`);
  }
  return { path, points, count };
}

export function readProperties(properties: Tables["properties"]): PropertiesRequest {
  const { "band-edges": bandEdges, dos, "dos-width": width, density, potential, orbitals } = properties;
  if (dos === false && width) refuse("properties.dos-width", "contradicts dos = false. Remove one of them.");
  return { bandEdges, dos: dos || width ? { width } : undefined, density, potential, orbitals: [...new Set(orbitals)] };
}

function readFixed(entries: NonNullable<Tables["relax"]["fixed"]>, atomCount: number): Triple<boolean>[] {
  const letters = new Array<string>(atomCount).fill("");
  for (const entry of entries) {
    const { atoms, components } = typeof entry === "number" ? { atoms: [entry], components: "xyz" } : entry;
    for (const atom of atoms) {
      if (atom > atomCount) refuse("relax.fixed", `names atom ${atom}, but the atoms run from 1 to ${atomCount}.`);
      letters[atom - 1] += components.toLowerCase();
    }
  }
  return letters.map((held) => triple((axis) => held.includes("xyz"[axis])));
}

/** What a structure file holds fixed, as Cartesian components. */
function heldInFile({ held, cell }: Structure): readonly Triple<boolean>[] | undefined {
  if (!held?.flags.some((flags) => flags.includes(true))) return undefined;
  if (held.along === "axes") return held.flags;
  return held.flags.map((flags, atom) => {
    const free = cell.filter((_, row) => !flags[row]);
    const fixed = triple((axis) => free.every((vector) => Math.abs(vector[axis]) < 1e-8 * norm(vector)));
    if (free.length + fixed.filter(Boolean).length === 3) return fixed;
    const fix = "Give relax.fixed, which takes the place of the file's flags.";
    return refuse(
      "structure.file",
      `lets atom ${atom + 1} move along a skew direction, but only x, y and z can be held. ${fix}`,
    );
  });
}

export function readRelax({ relax, task }: Pick<Tables, "relax" | "task">, structure: Structure): RelaxSettings {
  if (!task.startsWith("relax") && Object.values(relax).some((value) => value !== undefined)) {
    refuse("relax", `has no effect with task = "${task}". Set task = "relax" or "relax-cell", or remove the table.`);
  }
  if (task !== "relax-cell" && relax.pressure !== undefined) {
    refuse("relax.pressure", 'needs a cell that may change. Set task = "relax-cell", or remove it.');
  }
  const listed = relax.fixed?.length ? readFixed(relax.fixed, structure.symbols.length) : undefined;
  const fixed = relax.fixed || !task.startsWith("relax") ? listed : heldInFile(structure);
  if (task === "relax" && fixed?.flat().every(Boolean)) {
    refuse("relax.fixed", 'leaves nothing free to move. Free an atom, or set task = "energy".');
  }
  return {
    fixed,
    pressure: relax.pressure ?? 0,
    maxSteps: relax["max-steps"] ?? DEFAULT_RELAX_STEPS,
    forceTolerance: relax["force-tolerance"],
  };
}

export async function readKohnSham(
  deck: Tables,
  title: string,
  folder: string,
  notices: string[] = [],
): Promise<KohnShamJob> {
  const { task, accuracy } = deck;
  const plain = await readModel(deck, folder, notices);
  const model = { ...plain, exchange: readExchange(deck.exchange, plain) };
  if ((task === "relax-cell" || task === "eos") && periodicCount(model.structure) < 3) {
    refuse("task", `= "${task}" needs three periodic axes. Use "relax" for a slab, a wire or a molecule.`);
  }
  const bare = Object.values(model.pseudopotentials).find(({ name }) => isAllElectron(name));
  const job: KohnShamJob = {
    method: "kohn-sham",
    title: deck.title ?? title,
    task,
    accuracy,
    model,
    mesh: await readMesh(deck, model.structure, folder, bare?.symbol),
    settings: readSettings(deck),
    relax: readRelax(deck, model.structure),
    bands: deck.bands && (await readBands(deck.bands, model.structure)),
    properties: readProperties(deck.properties),
    notices: notices.length > 0 ? notices : undefined,
    defaultPotentials: namesNoPotentials(deck.electrons) ? "kept" : undefined,
  };
  checkHybrid(job);
  return job;
}

export const kohnShamDeck: DeckFormat<KohnShamJob, typeof kohnShamSchema> = {
  schema: kohnShamSchema,
  starter: STARTER,
  read: readKohnSham,
};
