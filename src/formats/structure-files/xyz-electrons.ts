// The charge, multiplicity and moments of an XYZ frame, under the names that ASE, xtb and the data sets give them.

import { cross, dot, norm, normalise, scale, triple } from "../../linalg/vector3.js";
import { sum } from "../../linalg/vectors.js";
import type { StatedElectrons } from "../../structure/structure.js";
import { quote } from "../wording.js";
import { fail, noteAt, toNumber } from "./source.js";
import type { XyzTable } from "./xyz-table.js";

/** In electrons: the rounding of a file's charges and moments, and the noise of a calculation that found none. */
const NEGLIGIBLE = 0.01;

/** The number that any of the synonyms gives. */
function numberOf(table: XyzTable, ...names: string[]): { entry: string; value: number } | undefined {
  const { comment } = table.frame;
  const [first, ...others] = names.flatMap((name) => {
    const words = table.words(name);
    if (!words) return [];
    // Chemists write 2+ for +2.
    const value = words.length === 1 ? toNumber(words[0].replace(/^(\d+)([+-])$/, "$2$1")) : undefined;
    if (value !== undefined) return { entry: `${name}=${value}`, value };
    if (table.isExtended) fail(comment, `${name} must be one number, not ${quote(words.join(" "))}. Correct it.`);
    return [];
  });
  const other = others.find(({ value }) => value !== first.value);
  return other ? fail(comment, `${first.entry} contradicts ${other.entry}. Keep one.`) : first;
}

function chargeOf(table: XyzTable, notices: string[]): number | undefined {
  const stated = numberOf(table, "charge", "total_charge", "tot_charge", "net_charge")?.value;
  const column = table.column("initial_charges", "charges", "charge");
  const total = column ? sum(table.numbers(column).flat()) : 0;
  if (!column || Math.abs(total) < NEGLIGIBLE || Math.abs(total - (stated ?? 0)) < NEGLIGIBLE) return stated;
  // ASE's calculators for molecules take the net charge from this sum.
  const isNet = column.name === "initial_charges" && Math.abs(total - Math.round(total)) < NEGLIGIBLE;
  if (isNet && stated === undefined) return Math.round(total);
  const fault = `the column ${column.name} adds up to ${total.toFixed(2)}, but the net charge is taken as ${stated ?? 0}.`;
  notices.push(noteAt(table.frame.comment, `${fault} To choose, give charge=… on this line.`));
  return stated;
}

/** Up minus down electrons, of `count` in all. */
function magnetizationOf(table: XyzTable, count: number, notices: string[]): number | undefined {
  const { comment } = table.frame;
  const fits = (unpaired: number): boolean =>
    unpaired >= 0 && unpaired <= count && (Number.isInteger(count) ? (count - unpaired) % 2 === 0 : true);
  const checked = (entry: string, ...readings: number[]): number =>
    readings.find(fits) ??
    fail(comment, `${entry} is not possible with ${count} electrons. Correct it, or the charge.`);

  const multiplicity = numberOf(table, "multiplicity", "spin_multiplicity", "mult");
  if (multiplicity) return checked(multiplicity.entry, multiplicity.value - 1);
  const unpaired = numberOf(table, "uhf", "unpaired_electrons");
  if (unpaired) return checked(unpaired.entry, unpaired.value);
  const spin = numberOf(table, "spin");
  if (!spin) return undefined;
  // It is 2S + 1 in OMol25, 2S in PySCF, and S if it is a half. Only one of them suits the count of electrons.
  const found = checked(spin.entry, spin.value - 1, spin.value, 2 * spin.value);
  const meaning = `${spin.entry} is taken to mean multiplicity ${found + 1}. To choose, write multiplicity=….`;
  if (spin.value !== 0) notices.push(noteAt(comment, meaning));
  return found;
}

/** The starting moments, or else those that a calculation found. Vectors along one axis become numbers. */
function momentsOf(table: XyzTable): Pick<StatedElectrons, "moments" | "axis"> {
  const columns = ["initial_magmoms", "magmoms", "magmom"].flatMap((name) => table.column(name) ?? []);
  for (const column of columns) {
    const vectors = table.numbers(column).map((values) => triple((axis) => values[axis] ?? 0));
    const leader = vectors.find((vector) => norm(vector) > NEGLIGIBLE);
    if (!leader) continue;
    const axis = scale(normalise(leader), Math.sign(sum(leader)) || 1);
    if (vectors.some((vector) => norm(cross(vector, axis)) > NEGLIGIBLE)) return { moments: vectors };
    const moments = vectors.map((vector) => dot(vector, axis));
    return table.numbers(column)[0].length === 3 && axis[2] < 1 - 1e-9 ? { moments, axis } : { moments };
  }
  return {};
}

/** `protons` is the sum of the atomic numbers. Undefined if the file says nothing. */
export function electronsOf(table: XyzTable, protons: number, notices: string[]): StatedElectrons | undefined {
  const { comment } = table.frame;
  if (/^[+-]?\d\s+[1-9]$/.test(comment.text) && !/^0\s+1$/.test(comment.text)) {
    const fix = "If it is a charge and a multiplicity, write charge=… multiplicity=….";
    notices.push(noteAt(comment, `${quote(comment.text)} is taken for a comment. ${fix}`));
  }
  const charge = chargeOf(table, notices);
  const [magnetization, spin] = [magnetizationOf(table, protons - (charge ?? 0), notices), momentsOf(table)];
  return charge || spin.moments || magnetization !== undefined ? { charge, magnetization, ...spin } : undefined;
}
