// Ultrasoft and PAW potentials from Debian's quantum-espresso-data.

import { readFileSync } from "node:fs";
import { parsePseudopotential } from "../../src/formats/pseudopotential/parse.js";

export const FOLDER = "/usr/share/espresso/pseudo";

export const debianText = (name) => readFileSync(`${FOLDER}/${name}`, "utf8");
export const debianPotential = (name) => parsePseudopotential(debianText(name), name, /^[A-Z][a-z]?/.exec(name)[0]);
export const debianPotentials = (...names) =>
  Object.fromEntries(names.map(debianPotential).map((potential) => [potential.symbol, potential]));

/** PAW, and ultrasoft with a charge for each multipole, with one for each pair, and with polynomials. */
export const [PAW, MULTIPOLES, PAIRS, POLYNOMIALS] = [
  "C.pbe-n-kjpaw_psl.0.1.UPF",
  "Si.pbe-nl-rrkjus_psl.1.0.0.UPF",
  "C.pbe-rrkjus.UPF",
  "C.pbe-van_bm.UPF",
];
