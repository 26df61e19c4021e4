// A pw.x input's occupations, charge and spin, as keys of the deck's [electrons] table.

import { sum } from "../../linalg/vectors.js";
import type { Table } from "../deck/write.js";
import { fail } from "../structure-files/source.js";
import type { Atom } from "./atoms.js";
import { unsupported, type Input } from "./input.js";
import type { Species } from "./species.js";

/** What versions 6 and 7 of pw.x take for "tot_magnetization is not set". */
const UNSET = [-1, -10_000];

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
  const isTetrahedra = word.startsWith("tetrahedra");
  if (isFollowUp && (isTetrahedra || word === "fixed")) return "auto";
  if (isTetrahedra || word === "from_input") {
    const feature = isTetrahedra ? "the tetrahedron method" : "occupations set by hand";
    unsupported(input.place("occupations"), `occupations = '${word}'`, feature, "Use 'smearing' or 'fixed'.");
  }
  return input.choice("occupations", { fixed: ["fixed"], smearing: ["smearing"] }) === "smearing"
    ? readSmearing(input)
    : "none";
}

function readSpin(input: Input, species: readonly Species[], atoms: readonly Atom[]): Table {
  const [spins, total] = [input.count("nspin") ?? 1, input.number("tot_magnetization")];
  const magnetization = total === undefined || UNSET.includes(total) ? undefined : total;
  if (spins > 2) unsupported(input.place("nspin"), `nspin = ${spins}`, "non-collinear spin", "Use 1 or 2.");
  if (spins === 1) {
    if (magnetization)
      fail(input.place("tot_magnetization"), "tot_magnetization needs nspin = 2. Add it, or remove this.");
    return {};
  }
  const given = species.map((_, kind) => input.number("starting_magnetization", kind + 1));
  // They are shares of the valence; but as in version 7, one above 1 makes them all moments.
  const areMoments = given.some((value = 0) => Math.abs(value) > 1);
  const moments = atoms.map(({ kind }) => {
    const [{ valence }, value] = [species[kind].pseudopotential, given[kind] ?? 0];
    return Math.min(Math.max(areMoments ? value : value * valence, -valence), valence);
  });
  const isStarted = magnetization === undefined ? given.some((value) => value !== undefined) : moments.some(Boolean);
  return { spin: true, magnetization, moments: isStarted ? moments : undefined };
}

export function readElectrons(
  input: Input,
  species: readonly Species[],
  atoms: readonly Atom[],
  isFollowUp: boolean,
): Table {
  const charge = input.number("tot_charge") || undefined;
  const [smearing, spin] = [readOccupations(input, isFollowUp), readSpin(input, species, atoms)];
  const electrons = sum(atoms.map(({ kind }) => species[kind].pseudopotential.valence)) - (charge ?? 0);
  if (smearing === "none" && !spin.spin && Math.abs(electrons / 2 - Math.round(electrons / 2)) > 1e-8) {
    const fix = "Set occupations = 'smearing' with a degauss, or nspin = 2 with a tot_magnetization.";
    fail(
      input.place("occupations"),
      `${electrons} electrons are odd or not whole, so occupations cannot be fixed. ${fix}`,
    );
  }
  return { smearing, charge, ...spin };
}
