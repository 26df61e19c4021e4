// The shape of a deck with method = "nanotube". docs/nanotubes.md is the reference.

import { z } from "zod/v3";
import { mesh } from "../../deck/mesh.js";
import { bands, common, electrons, solver, structure } from "../../deck/tables.js";
import { choice, either, expecting, flag, list, quantity, real, table, whole, type Value } from "../../deck/values.js";
import { LIMITS } from "../../formats/limits.js";
import { isTable } from "../../formats/toml-writer.js";
import { studyTables } from "../../deck/study-tables.js";
import { STUDY_TASKS } from "../../physics/studies.js";

export const TUBE_LIMITS = { index: 100_000, strains: 2000, defects: 10_000, elements: [100_000, 256] } as const;

const pair = (first: Value<number>, second: Value<number>, example: string): Value<[number, number]> =>
  z.tuple([first, second], expecting(`a list of two whole numbers, such as ${example}`));

const index = whole(0, TUBE_LIMITS.index);
const strain = real(-0.1, 1);
const strainRange = table({ from: strain.optional(), to: strain, steps: whole(1, TUBE_LIMITS.strains).default(20) });
const kind = choice(["vacancy", "divacancy", "stone-wales"]);
const degrees = real(-360, 360);
const defect = table({
  kind,
  at: z.number(expecting("a plain number: the fraction of the length")).default(0.5),
  angle: degrees.default(0),
  orientation: degrees.optional(),
});
const scatter = table({
  kind,
  "per-nm": real(0, 1000).optional(),
  count: whole(0, TUBE_LIMITS.defects).optional(),
  orientation: degrees.optional(),
});

export const nanotubeSchema = table({
  ...common,
  method: choice(["nanotube"]),
  task: choice(STUDY_TASKS).optional(),
  ...studyTables,
  nanotube: table({
    chirality: pair(index, index, "[5, 5]").optional(),
    model: choice(["stick-spiral", "atomistic", "multiscale"]).default("atomistic"),
    potential: choice(["morse", "rebo"]).default("rebo"),
    strains: either(isTable, strainRange, list(strain, "[0.01, 0.05]", [1, TUBE_LIMITS.strains])).optional(),
    length: quantity("length", ["0.1 nm", "100000 nm"]).optional(),
    defects: list(defect, '[{ kind = "divacancy", at = 0.5 }]', [0, TUBE_LIMITS.defects]).default([]),
    scatter: either(isTable, scatter, list(scatter, '[{ kind = "vacancy", per-nm = 0.1 }]', [0, 100])).default([]),
    seed: whole(0, 2 ** 30).default(1),
    elements: pair(whole(1, TUBE_LIMITS.elements[0]), whole(1, TUBE_LIMITS.elements[1]), "[16, 4]").optional(),
    segment: quantity("length", ["1.5 nm", "20 nm"]).optional(),
    "force-tolerance": quantity("force", ["1e-8 eV/angstrom", "0.1 eV/angstrom"]).optional(),
    "max-steps": whole(1, LIMITS.steps).default(5000),
    "band-gap": flag.default(false),
  }).default({}),
  structure: structure.optional(),
  electrons: electrons.optional(),
  mesh: mesh.optional(),
  solver: solver.optional(),
  bands: bands.optional(),
});

export type NanotubeDeck = z.output<typeof nanotubeSchema>;

export const STARTER = `# A carbon nanotube under tension: its elastic constants and its stress-strain curve.
title = "(5,5) carbon nanotube"
method = "nanotube"

[nanotube]
chirality = [5, 5]
model = "stick-spiral"  # or atomistic, multiscale
potential = "morse"     # or rebo
strains = [0.01, 0.05, 0.1, 0.15, 0.2]  # engineering strain, from the stress-free length
# For the atomistic and multiscale models:
# length = "5 nm"                               # rounded to whole periods
# defects = [{ kind = "divacancy", at = 0.5 }]  # or vacancy, stone-wales; at a fraction of the length
`;
