// A result's structure as extended XYZ, in the angstrom and eV that its readers assume.

import type { Vector3 } from "../linalg/vector3.js";
import type { Result } from "../solvers/result.js";
import type { Structure } from "../structure/structure.js";
import { ANGSTROM_PER_BOHR, EV_PER_HARTREE } from "../units.js";
import { plainLine } from "./wording.js";

const numbers = (vector: Vector3, factor: number): string[] => vector.map((value) => (value * factor).toFixed(10));

export function extendedXyz(structure: Structure, result: Pick<Result, "title" | "energy" | "forces">): string {
  const { symbols, positions, cell, periodic } = structure;
  const { title, energy, forces } = result;
  const lattice = cell.flatMap((row) => numbers(row, ANGSTROM_PER_BOHR)).join(" ");
  const header = [
    ...(periodic.includes(true) ? [`Lattice="${lattice}"`] : []),
    `Properties=species:S:1:pos:R:3${forces ? ":forces:R:3" : ""}`,
    `energy=${(energy.total * EV_PER_HARTREE).toFixed(8)}`,
    `pbc="${periodic.map((repeats) => (repeats ? "T" : "F")).join(" ")}"`,
    `title="${plainLine(title).replace(/["\\]/g, "\\$&")}"`,
  ];
  const atoms = symbols.map((symbol, atom) => {
    const force = forces ? numbers(forces[atom], EV_PER_HARTREE / ANGSTROM_PER_BOHR) : [];
    const columns = [...numbers(positions[atom], ANGSTROM_PER_BOHR), ...force];
    return [symbol.padEnd(2), ...columns.map((column) => column.padStart(16))].join(" ");
  });
  return `${[symbols.length, header.join(" "), ...atoms].join("\n")}\n`;
}
