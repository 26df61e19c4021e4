// A pw.x input's noncolin, lspinorb and the angles of its moments, as keys of the deck's [electrons] table.

import { scale, ZERO, type Vector3 } from "../../linalg/vector3.js";
import { isRelativistic } from "../../physics/pseudopotential/relativistic.js";
import { fail } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import type { Atom } from "./atom.js";
import { unsupported, type Input } from "./input.js";
import type { Species } from "./species.js";

/** Whether the orbitals are spinors. It refuses the settings that pw.x finds to be in conflict. */
export function isNonCollinear(input: Input): boolean {
  const [spins, isAsked] = [input.count("nspin") ?? 1, input.flag("noncolin")];
  if (spins === 3 || spins > 4) fail(input.place("nspin"), `nspin = ${spins} has no meaning. Use 1, 2 or 4.`);
  if (isAsked && spins === 2) fail(input.place("noncolin"), "noncolin contradicts nspin = 2. Remove one of them.");
  if (isAsked || spins === 4) {
    if (input.flag("lforcet"))
      unsupported(input.place("lforcet"), "lforcet", "an energy by the magnetic force theorem");
    return true;
  }
  if (input.flag("lspinorb")) fail(input.place("lspinorb"), "lspinorb needs noncolin = .true. Add it, or remove this.");
  if (input.assignments.some(({ name }) => /^(angle[12]|lforcet)$/.test(name)))
    input.notices.push("angle1, angle2 and lforcet have no effect without noncolin, as in pw.x.");
  return false;
}

/** angle1 is from z, and angle2 from x about z, in degrees. */
function directionOf(input: Input, kind: number): Vector3 {
  const [polar, azimuth] = ["angle1", "angle2"].map((name) => ((input.number(name, kind + 1) ?? 0) * Math.PI) / 180);
  return [Math.sin(polar) * Math.cos(azimuth), Math.sin(polar) * Math.sin(azimuth), Math.cos(polar)];
}

/** `moments` are signed sizes. Without any, pw.x keeps time reversal. */
export function readSpinors(
  input: Input,
  species: readonly Species[],
  atoms: readonly Atom[],
  moments: readonly number[] = [],
): Table {
  const spinOrbit = input.flag("lspinorb") && species.some(({ pseudopotential }) => isRelativistic(pseudopotential));
  if (input.flag("lspinorb") && !spinOrbit)
    input.notices.push("lspinorb has no effect, as in pw.x, since none of the files is fully relativistic.");
  if (!moments.some(Boolean))
    return spinOrbit ? { "spin-orbit": true, spin: false } : { moments: atoms.map(() => ZERO) };
  const rounded = (vector: Vector3): number[] => vector.map((entry) => Number(entry.toFixed(10)) + 0);
  return {
    "spin-orbit": spinOrbit || undefined,
    spin: true,
    moments: atoms.map(({ kind }, atom) => rounded(scale(directionOf(input, kind), moments[atom]))),
  };
}
