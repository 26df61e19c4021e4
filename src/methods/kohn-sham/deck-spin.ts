// What a deck says of the spin: none, collinear, or spinors.

import { refuse } from "../../deck/fault.js";
import { byElement } from "../../deck/structure.js";
import { norm, type Vector3 } from "../../linalg/vector3.js";
import type { Pseudopotential } from "../../physics/pseudopotential/pseudopotential.js";
import { isRelativistic } from "../../physics/pseudopotential/relativistic.js";
import type { KohnShamModel } from "../../scf/job.js";
import type { Tables } from "./tables.js";

type Electrons = Tables["electrons"];
type Moment = number | Vector3;

const isVector = (moment: Moment): moment is Vector3 => typeof moment !== "number";

function readMoments(given: NonNullable<Electrons["moments"]>, symbols: readonly string[]): Moment[] {
  if (!Array.isArray(given)) {
    const moments = byElement<Moment>("electrons.moments", given, symbols);
    return symbols.map((symbol) => moments.get(symbol) ?? 0);
  }
  if (given.length === symbols.length) return given;
  const fix = `Give one for each atom, or a table by element such as { ${symbols[0]} = 1 }.`;
  return refuse("electrons.moments", `has ${given.length} entries for ${symbols.length} atoms. ${fix}`);
}

function checkSizes(moments: readonly Moment[], symbols: readonly string[], valences: readonly number[]): void {
  moments.forEach((moment, atom) => {
    const size = isVector(moment) ? Number(norm(moment).toFixed(6)) : moment;
    if (Math.abs(size) <= valences[atom]) return;
    const holder = `atom ${atom + 1} (${symbols[atom]}), which has ${valences[atom]} valence electrons`;
    refuse("electrons.moments", `puts ${size} on ${holder}. Use a smaller moment.`);
  });
}

export function readSpin(
  electrons: Electrons,
  symbols: readonly string[],
  valences: readonly number[],
): Pick<KohnShamModel, "spin" | "spinors"> {
  const { spin, magnetization, "spin-orbit": spinOrbit = false } = electrons;
  const moments = electrons.moments && readMoments(electrons.moments, symbols);
  const implied = magnetization !== undefined || moments !== undefined;
  if (implied && spin === false) {
    refuse(`electrons.${moments ? "moments" : "magnetization"}`, "contradicts spin = false. Remove one of them.");
  }
  if (moments) checkSizes(moments, symbols, valences);
  if (!spinOrbit && !moments?.some(isVector))
    return { spin: spin || implied ? { magnetization, moments: moments as number[] | undefined } : undefined };

  if (magnetization !== undefined) {
    const cause = spinOrbit ? "spin-orbit coupling" : "moments that are vectors";
    refuse("electrons.magnetization", `cannot be held fixed with ${cause}. Remove it, and give starting moments.`);
  }
  const vectors = moments?.map((moment): Vector3 => (isVector(moment) ? moment : [0, 0, moment]));
  // Time reversal would keep moments of zero so, and one channel then does for four.
  if (vectors ? vectors.every((moment) => norm(moment) === 0) : !spin) return { spinors: { spinOrbit } };
  return { spin: { moments: vectors?.map(norm) }, spinors: { spinOrbit, moments: vectors } };
}

/** Scalar-relativistic potentials may stand beside the others, as in pw.x. */
export function spinOrbitNotices(potentials: readonly Pseudopotential[]): string[] {
  const scalar = potentials.filter((potential) => !isRelativistic(potential));
  const names = scalar.map(({ name, symbol }) => `${name} (${symbol})`).join(" and ");
  const fault = `${names} ${scalar.length > 1 ? "have" : "has"} no spin-orbit part`;
  if (scalar.length === potentials.length) {
    const fix = 'Use fully relativistic files, "soft" or the built-in GTH potentials.';
    refuse("electrons.spin-orbit", `would do nothing, since ${fault}. ${fix}`);
  }
  return scalar.length > 0 ? [`${fault}, so spin-orbit coupling acts at the other atoms alone.`] : [];
}
