// A pw.x input's occupations, charge and spin, as keys of the deck's [electrons] table.

import { sum } from "../../linalg/vectors.js";
import { fail, toNumber } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import type { Atom } from "./atom.js";
import { type Input } from "./input.js";
import { readOccupationRule } from "./occupations.js";
import type { Species } from "./species.js";
import { isNonCollinear, readSpinors } from "./spinors.js";

function readSmearing(input: Input): Table {
  const kind = input.choice("smearing", {
    gaussian: ["gaussian", "gauss"],
    "methfessel-paxton": ["methfessel-paxton", "m-p", "mp"],
    cold: ["marzari-vanderbilt", "cold", "m-v", "mv"],
    "fermi-dirac": ["fermi-dirac", "f-d", "fd"],
  });
  const width = input.number("degauss") || input.missing("degauss", ", and occupations = 'smearing' needs it");
  return { kind: kind ?? "gaussian", width: `${width} Ry` };
}

/** `isFollowUp` is for bands and nscf, whose occupations need not be those of the SCF that pw.x ran before. */
function readOccupations(input: Input, isFollowUp: boolean): Table | "auto" | "none" {
  const word = input.word("occupations") ?? "fixed";
  if (word === "smearing") return readSmearing(input);
  if (isFollowUp && word !== "from_input") return "auto";
  if (input.number("degauss"))
    input.notices.push("degauss has no effect without occupations = 'smearing', as in pw.x.");
  return "none";
}

/** From pw.x 7.0 on, -10000 means that it is not set. Before, -1 did, and only those versions allow -1 without spin. */
function readMagnetization(input: Input, spins: number): number | undefined {
  const total = input.number("tot_magnetization");
  if (total === -10_000 || (total === -1 && spins === 1)) return undefined;
  if (total === -1) {
    input.notices.push(
      "tot_magnetization = -1 fixes the magnetization, as in pw.x 7. Version 6 left it free; for that, remove it.",
    );
  }
  return total;
}

/** The values are shares of the valence; but from pw.x 7.3 on, one of 1 or more makes them all moments. */
function readMoments(input: Input, species: Record<number, Species>, atoms: readonly Atom[]): number[] | undefined {
  const kinds = Array.from({ length: input.count("ntyp") ?? 0 }, (_, kind) => kind + 1);
  const given = kinds.map((kind) => input.number("starting_magnetization", kind));
  if (given.every((value) => value === undefined)) return undefined;
  const largest = given.reduce((most: number, value = 0) => Math.max(most, Math.abs(value)), 0);
  if (largest === 1) {
    input.notices.push(
      "A starting_magnetization of 1 is a moment of one electron, as from pw.x 7.3 on. For a fully polarised start, give 0.99.",
    );
  }
  return atoms.map(({ kind }) => {
    const [{ valence }, value] = [species[kind].pseudopotential, given[kind] ?? 0];
    return Math.min(Math.max(largest >= 1 ? value : value * valence, -valence), valence);
  });
}

function readSpin(input: Input, species: Record<number, Species>, atoms: readonly Atom[]): Table {
  const spins = input.count("nspin") ?? 1;
  const magnetization = readMagnetization(input, spins === 2 ? 2 : 1);
  if (magnetization && spins !== 2)
    fail(input.place("tot_magnetization"), "tot_magnetization needs nspin = 2. Add it, or remove this.");
  if (isNonCollinear(input))
    return readSpinors(input, Object.values(species), atoms, readMoments(input, species, atoms));
  if (spins === 1) {
    if (input.assignments.some(({ name, text }) => name === "starting_magnetization" && toNumber(text))) {
      input.notices.push("starting_magnetization has no effect without nspin = 2, as in pw.x.");
    }
    return input.count("nspin") === undefined ? {} : { spin: false };
  }
  const moments = readMoments(input, species, atoms);
  // With nothing to tell the two spins apart, pw.x keeps them equal.
  if (magnetization === 0 && !moments) return { spin: true, magnetization, moments: atoms.map(() => 0) };
  return { spin: true, magnetization, moments: !magnetization || moments?.some(Boolean) ? moments : undefined };
}

export function readElectrons(
  input: Input,
  species: Record<number, Species>,
  atoms: readonly Atom[],
  isFollowUp: boolean,
): Table {
  const charge = input.number("tot_charge") || undefined;
  const occupations = readOccupationRule(input, isFollowUp);
  const [smearing, spin] = [readOccupations(input, isFollowUp), readSpin(input, species, atoms)];
  const electrons = sum(atoms.map(({ kind }) => species[kind].pseudopotential.valence)) - (charge ?? 0);
  if (smearing === "none" && !occupations && !spin.spin && Math.abs(electrons / 2 - Math.round(electrons / 2)) > 1e-8) {
    const fix = "Set occupations = 'smearing' with a degauss, or nspin = 2 with a tot_magnetization.";
    fail(
      input.place("occupations"),
      `${electrons} electrons are odd or not whole, so occupations cannot be fixed. ${fix}`,
    );
  }
  return { smearing: occupations ? undefined : smearing, occupations, charge, ...spin };
}
