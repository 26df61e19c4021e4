// Reads a crystal from a CIF: its cell, and every atom that the symmetry makes of its sites.

import { combine, dual, scale, transform, triple, type Matrix3, type Vector3 } from "../../linalg/vector3.js";
import { withoutAtoms } from "../../structure/builders.js";
import { cellFromParameters } from "../../structure/cell.js";
import { checkCell } from "../../structure/checks.js";
import { findSymbol } from "../../structure/elements.js";
import { forEachPair } from "../../structure/neighbours.js";
import { orbit, SAME_SITE } from "../../structure/orbit.js";
import type { Structure } from "../../structure/structure.js";
import { ANGSTROM_PER_BOHR } from "../../units.js";
import { quote } from "../wording.js";
import { settingsOf, type Setting } from "./cif-symmetry.js";
import { cifNumber, isGiven, parseCif, valueOf, type Block } from "./cif-syntax.js";
import { checkAtomCount, elementOf, fail, failingAt, notAnElement, vectorAt, type Line } from "./source.js";

interface Site {
  readonly source: Line;
  readonly symbol: string;
  readonly place: Vector3;
  readonly multiplicity?: number;
}

/** In bohr: longer than any bond. */
const BOND_REACH = 9;

function cellOf(block: Block, file: string): Matrix3 {
  const read = (tag: string, most: number, fallback?: number): number => {
    const value = valueOf(block, tag);
    if (!value) return fallback ?? fail({ file }, `${tag} is missing. Add it.`);
    const number = cifNumber(value.text) ?? 0;
    if (number > 0 && number < most) return number;
    return fail(value, `${tag} must be a number between 0 and ${most}, not ${quote(value.text)}. Correct it.`);
  };
  const lengths = triple((axis) => read(`_cell_length_${"abc"[axis]}`, 1e6) / ANGSTROM_PER_BOHR);
  const angles = triple((axis) => read(`_cell_angle_${["alpha", "beta", "gamma"][axis]}`, 180, 90));
  // The sine of the complement is exactly 0 at a right angle.
  const cell = cellFromParameters(
    lengths,
    triple((axis) => Math.sin(((90 - angles[axis]) * Math.PI) / 180)),
  );
  return (
    cell ?? fail({ file }, `no cell has the angles ${angles.join(", ")}. Correct _cell_angle_alpha, beta or gamma.`)
  );
}

/** Each element of _chemical_formula_sum, with its count. */
function formulaOf(block: Block): Map<string, number> {
  const parts = [...(valueOf(block, "_chemical_formula_sum")?.text ?? "").matchAll(/([a-z]+)([\d.]*)/gi)];
  return new Map(parts.map(([, name, count]) => [findSymbol(name) ?? name, Number(count || 1)]));
}

function sitesOf(block: Block, cell: Matrix3): Site[] {
  const column = (name: string): readonly Line[] => block.get(`_atom_site_${name}`) ?? [];
  const kind = column("fract_x").length > 0 ? "fract" : "cartn";
  const likely = [...formulaOf(block).keys()];
  return column(`${kind}_x`).flatMap((source, row) => {
    const entry = (...names: string[]): string | undefined =>
      names.map((name) => column(name)[row]).find(isGiven)?.text;
    if (entry("calc_flag")?.toLowerCase() === "dum") return [];
    const [label, occupancy] = [entry("label", "type_symbol") ?? "", entry("occupancy") ?? "1"];
    if (!(Math.abs((cifNumber(occupancy) ?? NaN) - 1) < 1.5e-3)) {
      const fix = "Partial occupancy cannot be computed: build an ordered supercell, with one whole atom on each site.";
      fail(source, `the site ${quote(label)} has occupancy ${quote(occupancy)}. ${fix}`);
    }
    const words = triple((axis) => entry(`${kind}_${"xyz"[axis]}`) ?? "?");
    const place = vectorAt({ ...source, text: `${label} ${words.join(" ")}` }, words, "a site's position", cifNumber);
    const type = entry("type_symbol");
    return {
      source,
      symbol: (type && elementOf(type)) ?? elementOf(label, likely) ?? notAnElement(source, label),
      place: kind === "fract" ? place : transform(dual(cell), scale(place, 1 / ANGSTROM_PER_BOHR)),
      multiplicity: cifNumber(entry("site_symmetry_multiplicity", "symmetry_multiplicity")),
    };
  });
}

function expand(
  sites: readonly Site[],
  { operations }: Setting,
  cell: Matrix3,
): { structure: Structure; counts: number[] } {
  let total = 0;
  const orbits = sites.map(({ source, place }) => {
    const places = operations.length > 1 ? orbit(place, operations, cell) : [place];
    checkAtomCount(source, (total += places.length));
    return places;
  });
  const structure: Structure = {
    symbols: orbits.flatMap((places, site) => places.map(() => sites[site].symbol)),
    positions: orbits.flat().map((place) => combine(place, cell)),
    cell,
    periodic: [true, true, true],
  };
  // Some programs list sites that the symmetry makes anyway.
  const repeats = new Set<number>();
  if (operations.length > 1) {
    forEachPair(structure, SAME_SITE, (first, second) => {
      if (first < second && structure.symbols[first] === structure.symbols[second]) repeats.add(second);
    });
  }
  return { structure: withoutAtoms(structure, repeats), counts: orbits.map(({ length }) => length) };
}

function shortestBond(structure: Structure): number {
  let shortest = BOND_REACH;
  forEachPair(
    structure,
    BOND_REACH,
    (_first, _second, _separation, distance) => (shortest = Math.min(shortest, distance)),
  );
  return shortest;
}

/**
 * Where the name leaves the origin open, the multiplicities and the formula decide. After them, the wrong origin shows
 * by putting atoms closer together.
 */
function likeliest(block: Block, sites: readonly Site[], settings: readonly Setting[], cell: Matrix3): Setting {
  const units = cifNumber(valueOf(block, "_cell_formula_units_z")?.text);
  const formula = [...formulaOf(block)];
  const scored = settings.map((setting) => {
    const { structure, counts } = expand(sites, setting, cell);
    const count = (symbol: string): number => structure.symbols.filter((other) => other === symbol).length;
    const multiple = units ?? (formula.length > 0 ? count(formula[0][0]) / formula[0][1] : 0);
    const agreements = [
      ...sites.map(({ multiplicity }, site) => multiplicity === counts[site]),
      formula.every(([symbol, share]) => Math.abs(count(symbol) - multiple * share) < 0.1),
    ];
    return { setting, score: agreements.filter(Boolean).length + shortestBond(structure) / (2 * BOND_REACH) };
  });
  return scored.reduce((best, next) => (next.score > best.score + 1e-9 ? next : best)).setting;
}

export async function readCif(lines: readonly Line[], notices: string[]): Promise<Structure> {
  const { file } = lines[0];
  const crystals = parseCif(lines).filter(
    (block) => block.has("_atom_site_fract_x") || block.has("_atom_site_cartn_x"),
  );
  const [block] = crystals;
  if (!block) fail({ file }, "there are no atoms. List them in a loop with _atom_site_fract_x, _y and _z.");
  if (crystals.length > 1) notices.push(`${file} holds ${crystals.length} structures. The first one is used.`);
  if ([...block.keys()].some((tag) => /^_space_group_(symop_)?(magn|ssg)/.test(tag))) {
    fail({ file }, "magnetic and superspace groups are not supported. Save the structure in space group P 1.");
  }
  const cell = cellOf(block, file);
  // Pairs of atoms can be sought only in a sound cell.
  failingAt({ file }, () => checkCell({ cell, periodic: [true, true, true] }));
  const [sites, settings] = [sitesOf(block, cell), await settingsOf(block, cell)];
  const setting = settings.length > 1 ? likeliest(block, sites, settings, cell) : settings[0];
  const { structure } = expand(sites, setting, cell);
  if (settings.length > 1) {
    const choice = `${setting.name} suits the sites best, and gives ${structure.symbols.length} atoms`;
    notices.push(`${file} does not say which origin its space group has. ${choice}.`);
  }
  return structure;
}
