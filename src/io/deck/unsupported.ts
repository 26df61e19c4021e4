// Parts of the deck format that this version cannot compute. They are refused by name, not as misspellings.

import { findChoice, quote } from "../wording.js";
import { refuse } from "./fault.js";
import { isTable } from "./values.js";

interface Unsupported {
  readonly key: string;
  /** Any value, when absent. */
  readonly values?: readonly string[];
  readonly instead: string;
}

const LIST_THE_ATOMS = "List the atoms under structure.cartesian or structure.fractional.";
const OTHER_METHODS = 'Use method = "kohn-sham" or "radial-atom".';

const UNSUPPORTED: readonly Unsupported[] = [
  { key: "method", values: ["orbital-free", "schrodinger", "poisson", "nanotube"], instead: OTHER_METHODS },
  { key: "kinetic", instead: "Remove the table to solve with Kohn-Sham orbitals." },
  { key: "potential", instead: "Remove the table; to save the potential, set potential = true in [properties]." },
  { key: "nanotube", instead: "Remove the table, and give the tube's atoms in [structure]." },
  { key: "structure.file", instead: LIST_THE_ATOMS },
  { key: "structure.cluster", instead: LIST_THE_ATOMS },
  { key: "mesh.basis", values: ["nurbs", "lagrange"], instead: 'Use "bspline".' },
  { key: "mesh.file", instead: "Set mesh.spacing or mesh.elements, or let the accuracy level choose." },
];

export function refuseUnsupported(deck: unknown): void {
  for (const { key, values, instead } of UNSUPPORTED) {
    const value = key.split(".").reduce((parent, name) => (isTable(parent) ? parent[name] : undefined), deck);
    if (value === undefined || (values && !findChoice(value, values))) continue;
    refuse(key, `${values ? `= ${quote(value)} ` : ""}is not supported by this version. ${instead}`);
  }
}
