// Turns a checked Kohn-Sham deck into its job, refusing keys that make no sense together.

import { AXES, triple, ZERO, type Triple } from "../../linalg/vector3.js";
import type { BandsRequest, KohnShamJob, PropertiesRequest } from "../../solvers/job.js";
import type { RelaxSettings, SolverSettings } from "../../solvers/job.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { LIMITS } from "../limits.js";
import { findChoice, grouped } from "../wording.js";
import { blame, refuse } from "./fault.js";
import { readMesh } from "./mesh.js";
import { readModel } from "./model.js";
import type { Checked } from "./schema.js";

type Tables = Checked<"kohn-sham">;

const DEFAULT_RELAX_STEPS = 100;

function readSettings({ solver, electrons }: Tables): SolverSettings {
  const { method, "max-steps": maxSteps, ...rest } = solver;
  if (method === "direct" && typeof electrons.smearing === "object") {
    refuse("solver.method", '= "direct" needs fixed occupations. Remove electrons.smearing, or use "scf".');
  }
  return { solver: method, maxSteps, ...rest };
}

export async function readBands(bands: NonNullable<Tables["bands"]>, structure: Structure): Promise<BandsRequest> {
  const { path, points, kpoints, count } = bands;
  if (kpoints) {
    if (path !== undefined) refuse("bands.kpoints", "and bands.path are both given. Keep one.");
    if (points !== undefined) refuse("bands.points", "applies to a path, not to a list of kpoints. Remove it.");
    const open = AXES.find((axis) => !structure.periodic[axis] && kpoints.some((point) => point[axis] !== 0));
    if (open !== undefined) refuse("bands.kpoints", `must be 0 along axis ${open + 1}, which is not periodic.`);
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

function readProperties(properties: Tables["properties"]): PropertiesRequest {
  const { dos, "dos-width": width, density, potential, orbitals } = properties;
  if (dos === false && width) refuse("properties.dos-width", "contradicts dos = false. Remove one of them.");
  return { dos: dos || width ? { width } : undefined, density, potential, orbitals: [...new Set(orbitals)] };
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

export function readRelax({ relax, task }: Pick<Tables, "relax" | "task">, structure: Structure): RelaxSettings {
  if (!task.startsWith("relax") && Object.values(relax).some((value) => value !== undefined)) {
    refuse("relax", `has no effect with task = "${task}". Set task = "relax" or "relax-cell", or remove the table.`);
  }
  if (task !== "relax-cell" && relax.pressure !== undefined) {
    refuse("relax.pressure", 'needs a cell that may change. Set task = "relax-cell", or remove it.');
  }
  const fixed = relax.fixed?.length ? readFixed(relax.fixed, structure.symbols.length) : undefined;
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

export async function readKohnSham(deck: Tables, title: string, folder: string): Promise<KohnShamJob> {
  const { task, accuracy } = deck;
  const model = await readModel(deck, folder);
  if ((task === "relax-cell" || task === "eos") && periodicCount(model.structure) < 3) {
    refuse("task", `= "${task}" needs three periodic axes. Use "relax" for a slab, a wire or a molecule.`);
  }
  return {
    method: "kohn-sham",
    title: deck.title ?? title,
    task,
    accuracy,
    model,
    mesh: readMesh(deck.mesh),
    settings: readSettings(deck),
    relax: readRelax(deck, model.structure),
    bands: deck.bands && (await readBands(deck.bands, model.structure)),
    properties: readProperties(deck.properties),
  };
}
