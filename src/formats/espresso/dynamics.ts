// calculation = 'md', and the cell_dofree of 'vc-relax'.

import { ANGSTROM_PER_BOHR, FEMTOSECONDS_PER_ATOMIC_TIME } from "../../units.js";
import { fail, vectorAt, wordsOf } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import type { Atom } from "./atom.js";
import { fortranNumber, unsupported, type Input } from "./input.js";
import type { Label } from "./species.js";

/** Rydberg's unit of time, in which dt is given. */
const FEMTOSECONDS = 2 * FEMTOSECONDS_PER_ATOMIC_TIME;
const [DEFAULT_DT, DEFAULT_STEPS, DEFAULT_TEMPERATURE] = [20, 50, 300];

/** The thermostats that hold a temperature, and what stands in for each. */
const THERMOSTATS: Readonly<Record<string, "csvr" | "langevin">> = {
  svr: "csvr",
  rescaling: "csvr",
  "rescale-v": "csvr",
  berendsen: "csvr",
  nose: "csvr",
  andersen: "langevin",
};

/** In angstrom per femtosecond. The card is in units of alat per Rydberg's unit of time. */
function readVelocities(input: Input, count: number, alat: number): number[][] {
  const card =
    input.cards.get("ATOMIC_VELOCITIES") ??
    input.missing("ATOMIC_VELOCITIES", ", and ion_velocities = 'from_input' needs it");
  return input
    .rows(card, count, "nat")
    .map((line) =>
      vectorAt(line, wordsOf(line.text).slice(1), "a velocity", fortranNumber).map(
        (x) => (x * alat * ANGSTROM_PER_BOHR) / FEMTOSECONDS,
      ),
    );
}

/** A mass of 0 or less is left to the element, as in pw.x. */
function readMasses(labels: readonly Label[], atoms: readonly Atom[], standard: readonly number[]): number[] {
  return atoms.map(({ kind }, atom) => {
    const { source } = labels[kind];
    const mass =
      fortranNumber(wordsOf(source.text)[1]) ??
      fail(source, "ATOMIC_SPECIES needs a mass after the label. Correct it.");
    return mass > 0 ? mass : standard[atom];
  });
}

/** `standard` is each atom's usual mass, in daltons. */
export function dynamicsTable(
  input: Input,
  labels: readonly Label[],
  atoms: readonly Atom[],
  standard: readonly number[],
  alat: number,
): Table {
  const method = input.word("ion_dynamics") ?? "verlet";
  if (!/^(velocity-)?verlet$/.test(method))
    unsupported(
      input.place("ion_dynamics"),
      `ion_dynamics = '${method}'`,
      "another integrator than Verlet's",
      "Use 'verlet', with ion_temperature = 'svr' for a heat bath.",
    );
  const control = (input.word("ion_temperature") ?? "not_controlled").replace(/[ _]/g, "-");
  const thermostat = Object.hasOwn(THERMOSTATS, control) ? THERMOSTATS[control] : undefined;
  if (!thermostat && control !== "not-controlled" && control !== "initial")
    unsupported(
      input.place("ion_temperature"),
      `ion_temperature = '${control}'`,
      "a temperature that changes",
      "Use 'svr', 'initial' or 'not_controlled'.",
    );
  if (thermostat && control !== "svr")
    input.notices.push(
      `The ${thermostat === "csvr" ? "CSVR" : "Langevin"} thermostat stands in for ion_temperature = '${control}', at the same temperature.`,
    );
  const timestep = (input.number("dt") ?? DEFAULT_DT) * FEMTOSECONDS;
  const velocities =
    input.word("ion_velocities") === "from_input" ? readVelocities(input, atoms.length, alat) : undefined;
  const isWarm = thermostat || (control === "initial" && !velocities);
  const masses = readMasses(labels, atoms, standard);
  if (masses.some((mass, atom) => Math.abs(mass / standard[atom] - 1) > 0.05))
    input.notices.push("Some masses in ATOMIC_SPECIES are far from their elements'. They are used, as in pw.x.");
  const steps = Math.abs(input.number("nraise") ?? 1) || 1;
  return {
    ensemble: thermostat ? "nvt" : "nve",
    thermostat,
    temperature: isWarm ? `${input.number("tempw") ?? DEFAULT_TEMPERATURE} K` : undefined,
    "relaxation-time":
      thermostat && control !== "nose" && control !== "rescaling" ? `${steps * timestep} fs` : undefined,
    timestep: `${timestep} fs`,
    steps: input.count("nstep") ?? DEFAULT_STEPS,
    velocities,
    masses,
  };
}

/** By ibrav, the rule that keeps its lattice. A cell may start with more symmetry than that has. */
function latticeRule(ibrav: number): string | undefined {
  const families: [string, number[]][] = [
    ["volume", [1, 2, 3, -3]],
    ["uniaxial-z", [4, 5, 6, 7]],
    ["uniaxial-111", [-5]],
    ["orthorhombic", [8, 9, -9, 91, 10, 11]],
    ["monoclinic-c", [12, 13]],
    ["monoclinic-b", [-12, -13]],
    ["triclinic", [14]],
  ];
  return families.find(([, numbers]) => numbers.includes(ibrav))?.[0];
}

/** The deck has pw.x's names, but for 'ibrav'. */
export function cellRule(input: Input, ibrav: number): string | undefined {
  const given = input.value("cell_dofree")?.text ?? "all";
  if (/^(all|default)$/i.test(given)) return undefined;
  const rule = (): string =>
    latticeRule(ibrav) ??
    fail(
      input.place("cell_dofree"),
      "cell_dofree = 'ibrav' needs a lattice to keep, and ibrav is 0. Use 'all', which keeps the crystal's symmetry.",
    );
  return given.replace(/^ibrav/i, rule);
}
