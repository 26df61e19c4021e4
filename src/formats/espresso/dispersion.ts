// vdw_corr and its variables, as the deck's electrons.dispersion.

import { fail } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import { unsupported, type Input } from "./input.js";
import type { Species } from "./species.js";

const D2_VARIABLES = ["london_s6", "london_c6", "london_rvdw", "london_rcut"];
const D3_VARIABLES = ["dftd3_version", "dftd3_threebody"];

/** By dftd3_version. */
const VERSIONS: Readonly<Partial<Record<number, string>>> = {
  3: "d3-zero",
  4: "d3-bj",
  5: "d3m-zero",
  6: "d3m-bj",
};

function familyOf(input: Input): "d2" | "d3" | undefined {
  const word = input.word("vdw_corr") || "none";
  if (word === "none") return input.flag("london") ? "d2" : undefined;
  if (word === "grimme-d2" || word === "dft-d") return "d2";
  if (word !== "grimme-d3" && word !== "dft-d3") {
    const what = `vdw_corr = '${input.value("vdw_corr")?.text}'`;
    unsupported(
      input.place("vdw_corr"),
      what,
      "a dispersion correction other than Grimme's",
      "Use 'dft-d3' or 'dft-d'.",
    );
  }
  if (input.flag("london")) fail(input.place("london"), "london and vdw_corr ask for two corrections. Keep one.");
  return "d3";
}

/** An array with an entry for each species, as a table by element. pw.x takes -1 for the published value. */
function byElement(input: Input, name: string, unit: string, species: Record<number, Species>): Table | undefined {
  const values = new Map<string, number>();
  for (const [kind, { pseudopotential }] of Object.entries(species)) {
    const [{ symbol }, value] = [pseudopotential, input.number(name, Number(kind) + 1) ?? -1];
    if ((values.get(symbol) ?? value) !== value) {
      const place = input.value(name, Number(kind) + 1) ?? input.place("ATOMIC_SPECIES");
      unsupported(place, name, `different values for two species of ${symbol}`, "Give them the same one.");
    }
    values.set(symbol, value);
  }
  const given = [...values].filter(([, value]) => value !== -1);
  return given.length > 0
    ? Object.fromEntries(given.map(([symbol, value]) => [symbol, `${value} ${unit}`]))
    : undefined;
}

export function readDispersion(input: Input, species: Record<number, Species>): Table | undefined {
  const family = familyOf(input);
  const idle = [...(family === "d2" ? [] : D2_VARIABLES), ...(family === "d3" ? [] : D3_VARIABLES)].filter((name) =>
    input.assignments.some((assignment) => assignment.name === name),
  );
  if (idle.length > 0)
    input.notices.push(`These have no effect without their vdw_corr, as in pw.x: ${idle.join(", ")}.`);
  if (!family) return undefined;

  if (family === "d2") {
    if (input.value("london_rcut")) input.notices.push("london_rcut is ignored: the dispersion sum is converged.");
    return {
      kind: "d2",
      // pw.x takes PBE's factor for every functional.
      s6: input.number("london_s6") ?? 0.75,
      c6: byElement(input, "london_c6", "Ry bohr^6", species),
      radii: byElement(input, "london_rvdw", "bohr", species),
    };
  }
  const version = input.number("dftd3_version") ?? 3;
  // For two silicon atoms 10 bohr apart pw.x 7.5 gives twice the energy of its own 'dft-d', and at 6.5 bohr an eighth.
  if (version === 2) {
    const what = "a variant that in pw.x differs from the published D2";
    unsupported(input.place("dftd3_version"), "dftd3_version = 2", what, "Use vdw_corr = 'dft-d'.");
  }
  const kind =
    VERSIONS[version] ??
    fail(input.place("dftd3_version"), `dftd3_version must be 3 to 6, not ${version}. Correct it.`);
  return { kind, "three-body": input.flag("dftd3_threebody") ?? true };
}
