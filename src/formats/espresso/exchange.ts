// pw.x's variables for exact exchange. Its defaults differ from a deck's, so they are all written out.

import { AXES, triple } from "../../linalg/vector3.js";
import { exactExchangeOf, type AnyFunctional } from "../../physics/xc/catalogue.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { fail } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import { unsupported, type Input } from "./input.js";
import type { Sampling } from "./kpoints.js";

export const EXCHANGE_VARIABLES = `exx_fraction screening_parameter yukawa nqx1 nqx2 nqx3 exxdiv_treatment
  x_gamma_extrapolation`;

/** In inverse bohr. HSE06 itself has 0.11. */
const DEFAULT_SCREENING = 0.106;

function divergenceKeys(input: Input, structure: Structure): Table {
  const periods = periodicCount(structure);
  const treatment = input.choice("exxdiv_treatment", {
    "gygi-baldereschi": ["gygi-baldereschi", "gygi-bald", "g-b", "gb"],
    none: ["none"],
    truncated: ["vcut_spherical", "vcut_ws"],
  });
  if (periods < 3) {
    input.notices.push(
      `pw.x's exact exchange feels the box's images, as exxdiv_treatment and x_gamma_extrapolation say. femdft has no box, so the two agree only as that grows${periods > 0 ? ", and the k-grid with it" : ""}.`,
    );
    return {};
  }
  if (treatment === "truncated") {
    const [asked, fix] = [`exxdiv_treatment = '${input.word("exxdiv_treatment")}'`, "Use 'gygi-baldereschi'"];
    unsupported(
      input.place("exxdiv_treatment"),
      asked,
      "a truncated interaction",
      `${fix}, or assume_isolated for a molecule.`,
    );
  }
  return { divergence: treatment ?? "gygi-baldereschi", extrapolate: input.flag("x_gamma_extrapolation") ?? true };
}

/** The deck's [exchange]. `sampling` is absent where the run chooses its own k-grid. */
export function exchangeTable(
  input: Input,
  functional: AnyFunctional,
  structure: Structure,
  sampling: Sampling | undefined,
): Table | undefined {
  if (!exactExchangeOf(functional)) {
    const idle = EXCHANGE_VARIABLES.split(/\s+/).filter((name) => input.value(name));
    if (idle.length > 0)
      input.notices.push(`These have no effect without a hybrid functional, as in pw.x: ${idle.join(", ")}.`);
    return undefined;
  }
  if (input.number("yukawa")) unsupported(input.place("yukawa"), "yukawa", "exchange with Yukawa's interaction");
  // pw.x takes a negative value, or no points, for none given.
  const [fraction, given] = ["exx_fraction", "screening_parameter"].map((name) => {
    const value = input.number(name);
    return value !== undefined && value >= 0 ? value : undefined;
  });
  const screening = given ?? (functional === "hse06" ? DEFAULT_SCREENING : 0);
  if (functional === "hse06" && screening === 0)
    fail(input.place("screening_parameter"), "screening_parameter = 0 leaves HSE unscreened. Use input_dft = 'pbe0'.");
  const divisions = triple((axis) => (input.number(`nqx${axis + 1}`) ? input.count(`nqx${axis + 1}`) : undefined));
  const grid = sampling && "grid" in sampling ? sampling.grid : [1, 1, 1];
  const qpoints = triple((axis) => (structure.periodic[axis] ? (divisions[axis] ?? grid[axis]) : 1));
  const isCoarser = AXES.some((axis) => qpoints[axis] !== grid[axis]);
  if (isCoarser && !sampling)
    input.notices.push("nqx1, nqx2 and nqx3 are passed over: exchange takes the whole k-grid that the run chooses.");
  return {
    fraction,
    "screening-length": screening > 0 ? `${1 / screening} bohr` : undefined,
    qpoints: isCoarser && sampling ? qpoints : undefined,
    ...divergenceKeys(input, structure),
  };
}
