// Turns a checked nanotube deck into its job, refusing tubes that the model asked for cannot describe.

import { atomsOf, checkWall, findBonds, structureOf } from "./bonds.js";
import type { KohnShamJob } from "../../scf/job.js";
import type { NanotubeJob } from "./job.js";
import {
  checkDefects,
  defectiveTube,
  scatterDefects,
  snapDefect,
  type Tube,
} from "../../structure/nanotube-defects.js";
import { checkChirality, GRAPHENE_BOND, MAX_TUBE_ATOMS, tubeGeometry } from "../../structure/nanotube.js";
import type { Structure } from "../../structure/structure.js";
import { UNITS } from "../../deck/quantity.js";
import { grouped } from "../../formats/wording.js";
import { faultOf } from "../../deck/check.js";
import { blame, DeckFault, refuse } from "../../deck/fault.js";
import { readKohnSham } from "../kohn-sham/deck.js";
import { kohnShamSchema } from "../kohn-sham/tables.js";
import type { DeckFormat } from "../method.js";
import { nanotubeSchema, STARTER, TUBE_LIMITS, type NanotubeDeck } from "./tables.js";
import { readStructure } from "../../deck/structure.js";
import { readStudy } from "../../deck/studies.js";
import { STUDY_TASKS, type Study } from "../../physics/studies.js";

type Table = NanotubeDeck["nanotube"];

const NANOMETRE = UNITS.length.nm;
const DEFAULT_LENGTH = 10 * NANOMETRE;
/** The most stable vacancies, and the Stone-Wales defect that tension favours. */
const DEFAULT_ORIENTATIONS = { vacancy: 0, divacancy: 0, "stone-wales": 90 };

function readStrains({ strains }: Table): number[] | undefined {
  if (strains === undefined || Array.isArray(strains)) return strains?.map((strain) => strain + 0);
  const { from = 0, to, steps } = strains;
  const all = Array.from(
    { length: steps + 1 },
    (_, step) => Number((from + ((to - from) * step) / steps).toFixed(12)) + 0,
  );
  return strains.from === undefined ? all.slice(1) : all;
}

async function withDefects(bare: Tube, { defects, scatter, seed }: Table): Promise<Tube> {
  const placed = defects.map(({ kind, at, angle, orientation = DEFAULT_ORIENTATIONS[kind] }, entry) => {
    if (at >= 0 && at <= 1) return snapDefect(bare, { kind, at, angle, orientation });
    const message = `= ${at} is outside the tube. Give a fraction of its length, from 0 to 1.`;
    throw new DeckFault(["nanotube", "defects", entry, "at"], message);
  });
  let tube: Tube = { ...bare, defects: placed };
  const nanometres = (bare.periods * tubeGeometry(bare.chirality, GRAPHENE_BOND).period) / NANOMETRE;
  for (const [entry, { kind, "per-nm": density, count, orientation }] of [scatter].flat().entries()) {
    if ((density === undefined) === (count === undefined)) {
      refuse("nanotube.scatter", 'needs either per-nm or count, as in { kind = "vacancy", per-nm = 0.1 }.');
    }
    const number = count ?? Math.round((density ?? 0) * nanometres);
    if (density && number === 0) {
      refuse("nanotube.scatter", `puts no ${kind} on ${nanometres.toFixed(1)} nm. Raise per-nm or the length.`);
    }
    if (tube.defects.length + number > TUBE_LIMITS.defects) {
      refuse(
        "nanotube.scatter",
        `makes more defects than the limit of ${grouped(TUBE_LIMITS.defects)}. Ask for fewer.`,
      );
    }
    tube = await blame("nanotube.scatter", () => scatterDefects(tube, kind, number, 101 * seed + entry, orientation));
  }
  await blame(defects.length > 0 ? "nanotube.defects" : "nanotube.scatter", () => checkDefects(tube));
  return tube;
}

async function readBuiltTube(table: Table): Promise<Tube> {
  const { chirality, model, length } = table;
  if (!chirality) refuse("nanotube.chirality", "is missing. Give one such as [5, 5], or the atoms in [structure].");
  await blame("nanotube.chirality", () => checkChirality(chirality));
  const [n, m] = chirality;
  if (model !== "atomistic" && n !== m && n * m !== 0) {
    const cause = `= [${n}, ${m}] is a chiral tube, and the ${model} model has only armchair (n,n) and zigzag (n,0) ones.`;
    refuse("nanotube.chirality", `${cause} Use model = "atomistic".`);
  }
  const defectKey = (["defects", "scatter"] as const).find((key) => [table[key]].flat().length > 0);
  if (defectKey && model === "stick-spiral") {
    const fix = 'Use model = "multiscale" or "atomistic".';
    refuse(`nanotube.${defectKey}`, `cannot be in the stick-spiral model, whose tube is perfect. ${fix}`);
  }
  const { period, atoms } = tubeGeometry(chirality, GRAPHENE_BOND);
  const wanted = length ?? (defectKey || model === "multiscale" ? DEFAULT_LENGTH : period);
  const periods = Math.max(1, Math.round(wanted / period));
  if (model === "atomistic" && atoms * periods > MAX_TUBE_ATOMS) {
    const excess = `makes ${grouped(atoms * periods)} atoms, over the limit of ${grouped(MAX_TUBE_ATOMS)}`;
    refuse(`nanotube.${length ? "length" : "chirality"}`, `${excess}. Use a smaller tube, or model = "multiscale".`);
  }
  return withDefects({ chirality, periods, defects: [] }, table);
}

async function readAtoms(
  given: NonNullable<NanotubeDeck["structure"]>,
  table: Table,
  folder: string,
  notes: string[],
): Promise<Structure> {
  const idle = (["chirality", "length", "defects", "scatter"] as const).find(
    (key) => [table[key] ?? []].flat().length > 0,
  );
  if (idle) refuse(`nanotube.${idle}`, "describes a tube to build, but [structure] gives the atoms. Keep one of them.");
  if (table.model !== "atomistic") {
    refuse(
      "nanotube.model",
      `= "${table.model}" takes no atoms. Use "atomistic", or a chirality in place of [structure].`,
    );
  }
  const structure = await readStructure(given, folder, notes);
  const key = given.file === undefined ? "structure" : "structure.file";
  const foreign = structure.symbols.findIndex((symbol) => symbol !== "C");
  if (foreign >= 0) {
    const cause = `has ${structure.symbols[foreign]} as atom ${foreign + 1}, but the tube's potentials are for carbon only.`;
    refuse(key, `${cause} Remove that atom, or use method = "kohn-sham".`);
  }
  const [x, y, z] = structure.cell[2];
  if (!structure.periodic[2] || Math.hypot(x, y) > 1e-6 * Math.abs(z)) {
    const fix = "Turn the tube to lie along z, and make the third cell vector its period.";
    refuse(key, `must be periodic along z. ${fix}`);
  }
  const atoms = atomsOf(structure);
  await blame(key, () => checkWall(findBonds(atoms)));
  return structureOf(atoms);
}

/** The Kohn-Sham job of the unrelaxed tube, read as if it were a deck of its own. */
async function readElectronic(
  deck: NanotubeDeck,
  tube: Tube | Structure,
  title: string,
  folder: string,
): Promise<KohnShamJob | undefined> {
  const { electrons, mesh, solver, bands, nanotube } = deck;
  if (!nanotube["band-gap"]) {
    const idle = (["electrons", "mesh", "solver", "bands"] as const).find((key) => deck[key]);
    const hint = idle === "mesh" ? " The multiscale mesh is nanotube.elements." : "";
    return idle && refuse(idle, `serves only the band gap. Set nanotube.band-gap = true, or remove the table.${hint}`);
  }
  if (nanotube.model !== "atomistic") refuse("nanotube.band-gap", 'needs atoms. Use model = "atomistic".');
  if (!nanotube.strains)
    refuse("nanotube.band-gap", "costs a Kohn-Sham run at each strain. List them in nanotube.strains.");
  const { positions, cell, periodic } = "chirality" in tube ? defectiveTube(tube) : tube;
  const structure = { units: "bohr", cell, periodic, cartesian: positions.map((position) => ["C", ...position]) };
  const { data: plain, error } = kohnShamSchema.safeParse({ accuracy: deck.accuracy, structure });
  if (error) throw faultOf(error, "kohn-sham", { "kohn-sham": kohnShamSchema });
  const tables = { electrons: electrons ?? plain.electrons, mesh: mesh ?? plain.mesh, solver: solver ?? plain.solver };
  return readKohnSham({ ...plain, ...tables, bands }, title, folder);
}

async function readTubeStudy(deck: NanotubeDeck, tube: Tube | Structure, folder: string): Promise<Study | undefined> {
  const { task, nanotube } = deck;
  if (!task) {
    const idle = STUDY_TASKS.find((name) => deck[name]);
    return idle && refuse(idle, `has no effect in a tensile test. Set task = "${idle}", or remove the table.`);
  }
  if (nanotube.model !== "atomistic") refuse("task", `= "${task}" needs atoms. Use nanotube.model = "atomistic".`);
  if (task === "neb")
    refuse(
      "task",
      '= "neb" needs bonds that can break and form, and this model keeps its own. Use method = "kohn-sham".',
    );
  const idle = (["strains", "band-gap"] as const).find((key) => nanotube[key]);
  if (idle)
    refuse(
      `nanotube.${idle}`,
      `belongs to a tensile test, and task = "${task}" starts from the stress-free tube. Remove one of them.`,
    );
  return readStudy({ ...deck, task }, "chirality" in tube ? structureOf(atomsOf(defectiveTube(tube))) : tube, folder);
}

async function nanotubeJob(deck: NanotubeDeck, fileTitle: string, folder: string): Promise<NanotubeJob> {
  const { nanotube: table, structure, accuracy, title = fileTitle } = deck;
  const { model, potential, elements, segment } = table;
  for (const key of ["elements", "segment"] as const) {
    if (table[key] && model !== "multiscale")
      refuse(`nanotube.${key}`, 'applies only to model = "multiscale". Remove it.');
  }
  const notes: string[] = [];
  const tube = structure ? await readAtoms(structure, table, folder, notes) : await readBuiltTube(table);
  return {
    method: "nanotube",
    title,
    accuracy,
    model,
    potential,
    tube,
    study: await readTubeStudy(deck, tube, folder),
    strains: readStrains(table),
    tolerance: table["force-tolerance"],
    maxSteps: table["max-steps"],
    notes,
    elements,
    segment,
    electronic: await readElectronic(deck, tube, title, folder),
  };
}

export const nanotubeDeck: DeckFormat<NanotubeJob, typeof nanotubeSchema> = {
  schema: nanotubeSchema,
  starter: STARTER,
  read: nanotubeJob,
};
