// The tables of the tasks that move atoms to study a structure. docs/studies.md is the reference.

import { z } from "zod/v3";
import { LIMITS } from "../formats/limits.js";
import { isTable } from "../formats/toml-writer.js";
import { TASKS } from "../physics/studies.js";
import { atomNumber, atoms, coordinate, fraction } from "./tables.js";
import { choice, either, expecting, flag, list, quantity, real, table, text, three, whole } from "./values.js";

export const task = choice(TASKS).default("energy");

const mass = real(0.01, 10_000);
/** In daltons. */
const masses = either(isTable, z.record(mass), list(mass, "[2.014, 1.008]", [1, LIMITS.atoms])).optional();
const temperature = quantity("energy", ["0 K", "1e6 K"]);

const phonons = table({
  grid: three(whole(1, 100), "[4, 4, 4]").optional(),
  qpoints: list(three(fraction, "[0.5, 0, 0.5]"), "[[0, 0, 0]]", [1, LIMITS.bandPoints]).optional(),
  path: text.optional(),
  points: whole(2, LIMITS.bandPoints).optional(),
  temperatures: list(temperature, '["300 K"]', [1, LIMITS.sweepPoints]).optional(),
  displacement: quantity("length", ["0.0001 bohr", "0.5 bohr"]).optional(),
  masses,
});

const elastic = table({ strain: real(1e-4, 0.05).optional() });

const md = table({
  ensemble: choice(["nve", "nvt"]).optional(),
  thermostat: choice(["csvr", "langevin"]).optional(),
  temperature: temperature.optional(),
  "start-temperature": temperature.optional(),
  "relaxation-time": quantity("time", ["0.01 fs", "1e6 ps"]).optional(),
  timestep: quantity("time", ["0.001 fs", "100 fs"]).optional(),
  steps: whole(1, LIMITS.timeSteps).optional(),
  interval: whole(1, LIMITS.timeSteps).optional(),
  seed: whole(0, 2 ** 30).optional(),
  velocities: list(three(real(-10, 10), "[0.01, 0, 0]"), "[[0.01, 0, 0]]", [1, LIMITS.atoms]).optional(),
  masses,
});

const move = z.tuple(
  [atomNumber, coordinate, coordinate, coordinate],
  expecting("an atom and its move, such as [3, 1.4, 1.4, 0]"),
);
const stop = table({
  fractional: atoms.optional(),
  cartesian: atoms.optional(),
  file: text.optional(),
  moves: list(move, "[[3, 1.4, 1.4, 0]]", [1, LIMITS.atoms]).optional(),
});

const neb = table({
  end: stop,
  via: stop.optional(),
  images: whole(3, LIMITS.images).default(7),
  climb: flag.default(true),
});

export const studyTables = {
  phonons: phonons.optional(),
  elastic: elastic.optional(),
  md: md.optional(),
  neb: neb.optional(),
};

/** Once checked. */
export type StudyTables = { readonly [Key in keyof typeof studyTables]?: z.output<(typeof studyTables)[Key]> };
