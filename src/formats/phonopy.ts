// Force constants as phonopy reads them: FORCE_CONSTANTS in eV per square angstrom, the cell that they belong to, and BORN.

import { determinant, scale, subtract, triple, type Matrix3 } from "../linalg/vector3.js";
import { entryOf, gridIndex, type ForceConstants } from "../physics/phonons/force-constants.js";
import type { Polarisation } from "../physics/studies.js";
import { completedCell } from "../structure/cell.js";
import { gridSteps } from "../structure/commensurate.js";
import { findSymmetry } from "../structure/symmetry.js";
import { ANGSTROM_PER_BOHR, EV_PER_HARTREE } from "../units.js";
import type { OutputFile } from "./output-file.js";
import { poscarFile } from "./structure-files/write.js";

/** A larger supercell gets the compact form, with the rows of the first cell's atoms alone. */
const MOST_IN_FULL = 256;

/** phonopy's supercell holds all the copies of one atom and then the next's, with the first axis running fastest. */
function* forceConstantLines({ structure, grid, cells }: ForceConstants): Generator<string> {
  // A left-handed cell is saved as its negative, in which the copies lie the other way.
  const handedness = Math.sign(determinant(completedCell(structure)));
  const copies = gridSteps([grid[2], grid[1], grid[0]]).map(([c, b, a]) => scale([a, b, c], handedness));
  const sites = structure.symbols.flatMap((_, atom) => copies.map((cell, copy) => ({ atom, cell, copy })));
  const rows = [...sites.keys()].filter((site) => sites.length <= MOST_IN_FULL || sites[site].copy === 0);
  yield `${rows.length} ${sites.length}\n`;
  for (const row of rows) {
    const blocks = sites.map(({ atom, cell }, site) => {
      const matrix = cells[gridIndex(subtract(cell, sites[row].cell), grid)];
      const value = (entry: number): string =>
        ((matrix.data[entryOf(matrix, sites[row].atom, atom, entry)] * EV_PER_HARTREE) / ANGSTROM_PER_BOHR ** 2)
          .toFixed(12)
          .padStart(20);
      return `${row + 1} ${site + 1}\n${triple((i) => `${triple((j) => value(3 * i + j)).join(" ")}\n`).join("")}`;
    });
    yield blocks.join("");
  }
}

/** The factor e^2 / (4 pi epsilon_0) in eV angstrom, the dielectric tensor, and the charge of each atom that is no earlier one's image. */
function born({ structure }: ForceConstants, { dielectric, bornCharges }: Polarisation): string {
  const operations = findSymmetry(
    structure,
    structure.symbols.map((symbol) => structure.symbols.indexOf(symbol)),
  );
  const distinct = bornCharges.filter((_, atom) => operations.every(({ permutation }) => permutation[atom] >= atom));
  const line = (tensor: Matrix3): string =>
    tensor
      .flat()
      .map((value) => value.toFixed(8))
      .join(" ");
  return `${[(EV_PER_HARTREE * ANGSTROM_PER_BOHR).toFixed(8), ...[dielectric, ...distinct].map(line)].join("\n")}\n`;
}

export const phonopyFiles = (constants: ForceConstants, title: string, polarisation?: Polarisation): OutputFile[] => [
  { name: "FORCE_CONSTANTS", content: forceConstantLines(constants) },
  { name: "unitcell.vasp", content: poscarFile(constants.structure, title) },
  ...(polarisation ? [{ name: "BORN", content: born(constants, polarisation) }] : []),
];
