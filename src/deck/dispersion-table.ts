// electrons.dispersion: a correction's name, or a table that also has the three-body term and parameters of the user's own.

import { z } from "zod/v3";
import { DISPERSION_NAMES } from "../physics/dispersion/model.js";
import { choice, flag, quantity, real, table, tableOr } from "./values.js";

const settings = table({
  kind: choice(DISPERSION_NAMES),
  "three-body": flag.optional(),
  s6: real(0, 10).optional(),
  s8: real(-10, 10).optional(),
  a1: real(-1, 10).optional(),
  a2: quantity("length", ["0 bohr", "20 bohr"]).optional(),
  rs6: real(0.1, 10).optional(),
  beta: real(0, 1).optional(),
  c6: z.record(quantity("dispersion", ["0 Ha bohr^6", "1e6 Ha bohr^6"])).optional(),
  radii: z.record(quantity("length", ["0.1 bohr", "20 bohr"])).optional(),
});

export const dispersion = tableOr([...DISPERSION_NAMES, "none"], settings, '{ kind = "d3-bj", three-body = true }');

export type Settings = z.output<typeof settings>;
