// The deck that asks for the same calculation as a pw.x input.

import { dual, transform } from "../../linalg/vector3.js";
import { checkCell } from "../../structure/checks.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { failingAt } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import type { Translation } from "../translation.js";
import type { Atom } from "./atom.js";
import { readAtoms } from "./atoms.js";
import { readBoundaries } from "./boundaries.js";
import { readDispersion } from "./dispersion.js";
import { readElectrons } from "./electrons.js";
import { exchangeTable } from "./exchange.js";
import { checkFeatures } from "./features.js";
import { readHubbard } from "./hubbard.js";
import { Input, unsupported } from "./input.js";
import { readSampling } from "./kpoints.js";
import { bandsTable, samplingKeys } from "./sampling-tables.js";
import { fieldKeys, readSawtooth } from "./sawtooth.js";
import { askedFunctional, readLabels, readSpecies, sharedFunctional } from "./species.js";
import { cellRule, dynamicsTable } from "./dynamics.js";
import { standardMass } from "../../structure/masses.js";
import { ELECTRON_MASSES_PER_DALTON } from "../../units.js";

/** The variable or card that each key of the deck comes from, for messages. */
const ORIGINS: readonly (readonly [key: RegExp, origin: string])[] = [
  [/^structure\.cell/, "ibrav"],
  [/^(structure|relax\.fixed)/, "ATOMIC_POSITIONS"],
  [/^electrons\.smearing/, "degauss"],
  [/^electrons\.occupations/, "occupations"],
  [/^electrons\.hubbard/, "HUBBARD"],
  [/^electrons\.xc/, "input_dft"],
  [/^exchange\.fraction/, "exx_fraction"],
  [/^exchange\.screening/, "screening_parameter"],
  [/^exchange\.qpoints/, "nqx1"],
  [/^electrons\.dispersion\.s6/, "london_s6"],
  [/^electrons\.dispersion\.c6/, "london_c6"],
  [/^electrons\.dispersion\.radii/, "london_rvdw"],
  [/^electrons\.dispersion/, "vdw_corr"],
  [/^electrons\.charge/, "tot_charge"],
  [/^electrons\.magnetization/, "tot_magnetization"],
  [/^bands\.count/, "nbnd"],
  [/^(electrons\.k|bands)/, "K_POINTS"],
  [/^electrostatics\.(field|sawtooth)/, "eamp"],
  [/^electrostatics/, "esm_bc"],
  [/^relax\.pressure/, "press"],
  [/^relax\.cell/, "cell_dofree"],
  [/^md\.timestep/, "dt"],
  [/^md\.steps/, "nstep"],
  [/^md\.temperature/, "tempw"],
  [/^md\.relaxation/, "nraise"],
  [/^md\.velocities/, "ATOMIC_VELOCITIES"],
  [/^md\.masses/, "ATOMIC_SPECIES"],
  [/^task/, "calculation"],
];

/** Points of no weight, at which bands are wanted. */
const ADDITIONAL = "ADDITIONAL_K_POINTS";

function structureTable(structure: Structure): Table {
  const { symbols, positions, cell, periodic } = structure;
  const duals = dual(cell);
  if (periodicCount(structure) === 3) {
    return {
      units: "bohr",
      cell,
      fractional: symbols.map((symbol, atom) => [symbol, ...transform(duals, positions[atom])]),
    };
  }
  const cartesian = symbols.map((symbol, atom) => [symbol, ...positions[atom]]);
  return { units: "bohr", ...(periodic.includes(true) && { cell, periodic }), cartesian };
}

function readCalculation(input: Input): "scf" | "nscf" | "bands" | "relax" | "relax-cell" | "md" {
  const spellings = {
    scf: ["scf"],
    nscf: ["nscf"],
    bands: ["bands"],
    relax: ["relax"],
    "relax-cell": ["vc-relax"],
    md: ["md"],
  };
  const calculation = input.choice("calculation", spellings) ?? "scf";
  if (!calculation.startsWith("relax")) return calculation;
  const driven = ["ion_dynamics", "cell_dynamics"].find((name) => input.word(name) === "ipi");
  if (driven) unsupported(input.place(driven), `${driven} = 'ipi'`, "an outside driver", 'Use "femdft ipi" instead.');
  if (calculation === "relax" || input.word("cell_dynamics") !== "none") return calculation;
  input.notices.push("cell_dynamics = 'none' holds the cell, so only the atoms are relaxed.");
  return "relax";
}

function relaxTable(input: Input, atoms: readonly Atom[], movesCell: boolean, ibrav: number): Table {
  const letters = atoms.map(({ held }) => [..."xyz"].filter((_, axis) => held[axis]).join(""));
  const fixed = [...new Set(letters)]
    .filter(Boolean)
    .map((components) => ({ atoms: letters.flatMap((own, atom) => (own === components ? atom + 1 : [])), components }));
  const pressure = movesCell && input.number("press");
  return {
    fixed: fixed.length > 0 ? fixed : undefined,
    cell: movesCell ? cellRule(input, ibrav) : undefined,
    pressure: pressure ? `${pressure} kbar` : undefined,
  };
}

export async function translateEspresso(text: string, file: string): Promise<Translation> {
  const input = new Input(text, file);
  checkFeatures(input);
  const calculation = readCalculation(input);
  const isFollowUp = calculation === "nscf" || calculation === "bands";
  const moves = !isFollowUp && calculation !== "scf";
  const functional = askedFunctional(input);
  const labels = readLabels(input);
  const { lattice, atoms } = await readAtoms(input, labels);
  const species = readSpecies(input, labels, new Set(atoms.map(({ kind }) => kind)));
  const symbols = atoms.map(({ kind }) => species[kind].pseudopotential.symbol);
  const box: Structure = {
    symbols,
    positions: atoms.map(({ position }) => position),
    cell: lattice.cell,
    periodic: [true, true, true],
  };
  failingAt(input.place(input.cards.has("CELL_PARAMETERS") ? "CELL_PARAMETERS" : "ibrav"), () => checkCell(box));
  const sawtooth = readSawtooth(input);
  const { structure, below, above } = readBoundaries(input, box, sawtooth);
  const sampling = readSampling(input, structure, lattice);
  const extra = input.cards.has(ADDITIONAL) && readSampling(input, structure, lattice, ADDITIONAL);
  const choosesGrid = isFollowUp && "points" in sampling;
  const used = Object.values(species);
  const xc = functional ?? sharedFunctional(used);
  const electrode = (height?: number): Table | undefined =>
    height === undefined ? undefined : { electrode: `${height} bohr` };

  const deck: Table = {
    title: input.value("title")?.text || undefined,
    task: moves ? calculation : undefined,
    structure: structureTable(structure),
    electrons: {
      xc,
      dispersion: readDispersion(input, species),
      pseudopotentials: Object.fromEntries(used.map(({ pseudopotential, path }) => [pseudopotential.symbol, path])),
      ...(choosesGrid ? {} : samplingKeys(input, sampling, structure)),
      ...readHubbard(input, labels, atoms, symbols),
      ...readElectrons(input, species, atoms, isFollowUp),
    },
    exchange: exchangeTable(input, xc, structure, choosesGrid ? undefined : sampling),
    electrostatics:
      above === undefined
        ? fieldKeys(input, sawtooth, structure)
        : { below: electrode(below), above: electrode(above) },
    solver: input.flag("nosym") || input.flag("nosym_evc") ? { symmetry: false } : undefined,
    relax: moves ? relaxTable(input, atoms, calculation === "relax-cell", lattice.ibrav) : undefined,
    md:
      calculation === "md"
        ? dynamicsTable(
            input,
            labels,
            atoms,
            symbols.map((symbol) => standardMass(symbol) / ELECTRON_MASSES_PER_DALTON),
            lattice.alat,
          )
        : undefined,
    bands: isFollowUp || extra ? bandsTable(extra || sampling, structure, input.count("nbnd")) : undefined,
  };

  const { notices } = input;
  if (isFollowUp) {
    const grid = choosesGrid ? "a k-grid chosen for the accuracy level" : "this input's k-points";
    notices.push(
      `calculation = '${calculation}' needs a density and a structure, and pw.x's saved ones are not read. The SCF is done first, with this input's atoms and ${grid}.`,
    );
  }
  return {
    deck,
    notices,
    originOf(key) {
      const name = ORIGINS.find(([pattern]) => pattern.test(key))?.[1] ?? "the input";
      return { ...input.place(name), name };
    },
  };
}
