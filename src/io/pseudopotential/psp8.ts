// Reads ABINIT's pseudopotential format 8, which ONCVPSP writes and PseudoDojo publishes.

import { ELEMENT_SYMBOLS } from "../../structure/elements.js";
import { damaged, truncated, unsupported } from "./faults.js";
import { real, wholeNumber, words } from "./fortran.js";
import { abinitFunctional } from "./functional-labels.js";
import { MOST_POINTS, MOST_PROJECTORS, type Projector, type RadialData, type Shell } from "./radial-data.js";

/** ABINIT's formats share three lines: a title; zatom, zion, pspd; and pspcod, pspxc, lmax, lloc, mmax, r2well. */
const ABINIT_HEADER = /^.*\n *\d[\d.de+]*[ \t,]+\d[\d.de+]*[ \t,]+\d+\b.*\n *(\d+)(?:[ \t,]+-?\d+){4}\s/i;

/** The pspcod of a file in any of ABINIT's formats. */
export function abinitFormat(text: string): number | undefined {
  const match = ABINIT_HEADER.exec(text);
  return match ? Number(match[1]) : undefined;
}

/** Hands out the lines of a file in order, as words. */
class Lines {
  private readonly lines: string[];
  private taken = 0;

  constructor(text: string) {
    this.lines = text.trimEnd().split("\n");
  }

  /** The next line, which must have at least `count` words. */
  next(count: number): string[] {
    const line = words(this.lines[this.taken++] ?? "");
    if (line.length >= count) return line;
    if (this.taken >= this.lines.length) throw truncated(`it ends at line ${this.lines.length}`);
    throw damaged(`line ${this.taken} has ${line.length} of its ${count} values`);
  }

  numbers(count: number): number[] {
    return this.next(count)
      .slice(0, count)
      .map((word) => real(word, `line ${this.taken}`));
  }

  /** A block whose rows are an index, a radius and `count` functions; returns the radii and the functions. */
  block(points: number, count: number): Float64Array[] {
    if (this.taken + points > this.lines.length) throw truncated(`it ends at line ${this.lines.length}, in a table`);
    const columns = Array.from({ length: count + 1 }, () => new Float64Array(points));
    for (let i = 0; i < points; i++) {
      const [index, ...row] = this.numbers(count + 2);
      if (index !== i + 1) throw damaged(`line ${this.taken} should be row ${i + 1} of a table`);
      row.forEach((value, column) => (columns[column][i] = value));
    }
    return columns;
  }

  /** The line above a block: its angular momentum, then `count` energies, which are returned. */
  heading(angularMomentum: number, count: number): number[] {
    const [label, ...energies] = this.numbers(count + 1);
    if (label !== angularMomentum) throw damaged(`line ${this.taken} should begin the block l = ${angularMomentum}`);
    return energies;
  }
}

export function readPsp8(text: string): RadialData {
  const lines = new Lines(text);
  lines.next(0);
  const [atomicNumber, valence] = lines.next(2);
  const [, functional, lmax, lloc, mmax] = lines.next(5);
  const highest = wholeNumber(lmax, "lmax", 9);
  const localChannel = wholeNumber(lloc, "lloc", 99);
  const points = wholeNumber(mmax, "the number of grid points", MOST_POINTS);
  const [coreRadius, coreFlag] = lines.numbers(2);
  const counts = lines.next(highest + 1);
  // 1 adds the valence density at the end, 2 adds spin-orbit projectors, 3 adds both.
  const extension = wholeNumber(lines.next(1)[0], "extension_switch", 3);
  if (extension >= 2) throw unsupported("a fully relativistic potential with spin-orbit terms");

  const projectors: Projector[] = [];
  const energies: number[] = [];
  const readProjectors = (angularMomentum: number): void => {
    const count = wholeNumber(counts[angularMomentum], "the number of projectors", MOST_PROJECTORS);
    if (count === 0) return;
    energies.push(...lines.heading(angularMomentum, count));
    const [, ...columns] = lines.block(points, count);
    projectors.push(...columns.map((values) => ({ angularMomentum, values })));
  };
  // The local potential takes its place among the channels, in the order of l.
  for (let l = 0; l < localChannel && l <= highest; l++) readProjectors(l);
  lines.heading(localChannel, 0);
  const [radii, local] = lines.block(points, 1);
  for (let l = localChannel + 1; l <= highest; l++) readProjectors(l);
  const core = coreFlag > 0 ? lines.block(points, 1)[1] : undefined;
  if (extension === 1) lines.block(points, 1);

  return {
    symbol: ELEMENT_SYMBOLS[wholeNumber(atomicNumber, "the atomic number", ELEMENT_SYMBOLS.length, 1) - 1],
    valence: real(valence, "line 2"),
    functional: abinitFunctional(real(functional, "line 3")),
    shells: generatorShells(text),
    radii,
    local,
    projectors,
    coupling: energies.map((energy, i) => energies.map((_, j) => (i === j ? energy : 0))),
    coreDensity: core?.filter((_, i) => radii[i] <= coreRadius).map((value) => value / (4 * Math.PI)),
  };
}

/** ONCVPSP appends its input: "symbol Z core-count valence-count ...", then "n l electrons" for each shell. */
function generatorShells(text: string): Shell[] {
  const input = text.split("<INPUT>")[1] ?? "";
  const [atom = [], ...rows] = input
    .split("\n")
    .map((line) => words(line.split("#")[0]).map(Number))
    .filter((row) => row.length > 0);
  const [, , coreCount, valenceCount] = atom;
  return rows
    .slice(coreCount, coreCount + valenceCount)
    .map(([, angularMomentum, electrons]) => ({ angularMomentum, electrons }));
}
