// The deck that asks for the same calculation as a pw.x input.

import { dual, transform, ZERO } from "../../linalg/vector3.js";
import { pathThrough } from "../../structure/band-path.js";
import { checkCell } from "../../structure/checks.js";
import { hasLatticeSymmetry, reduceGrid } from "../../structure/kpoints.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { findSymmetry } from "../../structure/symmetry.js";
import type { Translation } from "../deck/foreign.js";
import type { Table } from "../deck/write.js";
import { LIMITS } from "../limits.js";
import { fail, failingAt } from "../structure-files/source.js";
import { grouped } from "../wording.js";
import { readAtoms, type Atom } from "./atoms.js";
import { readBoundaries } from "./boundaries.js";
import { readElectrons } from "./electrons.js";
import { Input, unsupported } from "./input.js";
import { readSampling, type Sampling } from "./kpoints.js";
import { askedFunctional, readSpecies, sharedFunctional } from "./species.js";

/** The variable or card that each key of the deck comes from, for messages. */
const ORIGINS: readonly (readonly [key: RegExp, origin: string])[] = [
  [/^structure\.cell/, "ibrav"],
  [/^(structure|relax\.fixed)/, "ATOMIC_POSITIONS"],
  [/^electrons\.smearing/, "degauss"],
  [/^electrons\.charge/, "tot_charge"],
  [/^electrons\.magnetization/, "tot_magnetization"],
  [/^bands\.count/, "nbnd"],
  [/^(electrons\.k|bands)/, "K_POINTS"],
  [/^electrostatics/, "esm_bc"],
  [/^relax\.pressure/, "press"],
  [/^task/, "calculation"],
];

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

/** pw.x takes each k-point for its whole star under the lattice's symmetry, unless nosym is set. */
function samplingKeys(input: Input, sampling: Sampling, structure: Structure): Table {
  const complete = !input.flag("nosym") || Boolean(input.flag("nosym_evc"));
  if (periodicCount(structure) === 0) return {};
  if ("points" in sampling) {
    const points = sampling.isPath ? walk(input, sampling, structure) : sampling.points;
    return {
      "kpoint-list": points.map(({ fractional, weight }) => [...fractional, weight]),
      "complete-kpoints": complete && undefined,
    };
  }
  const { grid, shift } = sampling;
  const isShifted = shift.includes(1);
  const differs = isShifted ? !complete : complete && !hasLatticeSymmetry(structure, grid);
  return { kpoints: grid, kshift: isShifted ? shift : undefined, "complete-kpoints": differs ? complete : undefined };
}

function walk(input: Input, { points }: Extract<Sampling, { isPath: boolean }>, structure: Structure): typeof points {
  if (points.reduce((steps, { weight }) => steps + weight, 0) > LIMITS.bandPoints) {
    fail(
      input.place("K_POINTS"),
      `the path has more points than the limit of ${grouped(LIMITS.bandPoints)}. Use fewer.`,
    );
  }
  const corners = points.map(({ fractional, weight }) => ({ fractional, steps: Math.round(weight) }));
  return pathThrough(structure, corners).kpoints.map((fractional) => ({ fractional, weight: 1 }));
}

/** With a grid, the SCF itself runs on it, and only nbnd calls for more. */
function bandsTable(input: Input, sampling: Sampling, structure: Structure): Table | undefined {
  const count = input.count("nbnd");
  if (periodicCount(structure) === 0) return { count };
  if ("points" in sampling) {
    const { points, isPath } = sampling;
    if (!isPath) return { kpoints: points.map(({ fractional }) => fractional), count };
    return { corners: points.map(({ fractional, weight }) => [...fractional, Math.round(weight)]), count };
  }
  const { grid, shift } = sampling;
  if (count === undefined || grid[0] * grid[1] * grid[2] > LIMITS.kpoints) return undefined;
  if (grid.every((divisions) => divisions === 1) && !shift.includes(1)) return { kpoints: [ZERO], count };
  const kinds = structure.symbols.map((symbol) => structure.symbols.indexOf(symbol));
  const { points } = reduceGrid(structure, grid, shift, findSymmetry(structure, kinds));
  return { kpoints: points.map(({ fractional }) => fractional), count };
}

function relaxTable(input: Input, atoms: readonly Atom[], movesCell: boolean): Table {
  const freedom = input.word("cell_dofree") ?? "all";
  if (movesCell && freedom !== "all") {
    const fix = "Use 'all', which keeps the crystal's symmetry.";
    unsupported(input.place("cell_dofree"), `cell_dofree = '${freedom}'`, "a partly fixed cell", fix);
  }
  const letters = atoms.map(({ held }) => [..."xyz"].filter((_, axis) => held[axis]).join(""));
  const fixed = [...new Set(letters)]
    .filter(Boolean)
    .map((components) => ({ atoms: letters.flatMap((own, atom) => (own === components ? atom + 1 : [])), components }));
  const pressure = movesCell && input.number("press");
  return { fixed: fixed.length > 0 ? fixed : undefined, pressure: pressure ? `${pressure} kbar` : undefined };
}

export async function translateEspresso(text: string, file: string): Promise<Translation> {
  const input = new Input(text, file);
  const calculation =
    input.choice("calculation", {
      scf: ["scf"],
      nscf: ["nscf"],
      bands: ["bands"],
      relax: ["relax"],
      "relax-cell": ["vc-relax"],
    }) ?? "scf";
  const [isFollowUp, relaxes] = [calculation === "nscf" || calculation === "bands", calculation.startsWith("relax")];
  const functional = askedFunctional(input);
  const species = await readSpecies(input);
  const { lattice, atoms } = await readAtoms(input, species);
  const symbols = atoms.map(({ kind }) => species[kind].pseudopotential.symbol);
  const box: Structure = {
    symbols,
    positions: atoms.map(({ position }) => position),
    cell: lattice.cell,
    periodic: [true, true, true],
  };
  failingAt(input.place(input.cards.has("CELL_PARAMETERS") ? "CELL_PARAMETERS" : "ibrav"), () => checkCell(box));
  const { structure, below, above } = readBoundaries(input, box);
  const sampling = readSampling(input, structure, lattice.alat);
  const choosesGrid = isFollowUp && "points" in sampling;
  const used = species.filter(({ pseudopotential }) => symbols.includes(pseudopotential.symbol));
  const electrode = (height?: number): Table | undefined =>
    height === undefined ? undefined : { electrode: `${height} bohr` };

  const deck: Table = {
    title: input.value("title")?.text || undefined,
    task: relaxes ? calculation : undefined,
    structure: structureTable(structure),
    electrons: {
      xc: functional ?? sharedFunctional(species),
      pseudopotentials: Object.fromEntries(used.map(({ pseudopotential, path }) => [pseudopotential.symbol, path])),
      ...(choosesGrid ? {} : samplingKeys(input, sampling, structure)),
      ...readElectrons(input, species, atoms, isFollowUp),
    },
    electrostatics: above === undefined ? undefined : { below: electrode(below), above: electrode(above) },
    solver: input.flag("nosym") || input.flag("nosym_evc") ? { symmetry: false } : undefined,
    relax: relaxes ? relaxTable(input, atoms, calculation === "relax-cell") : undefined,
    bands: isFollowUp ? bandsTable(input, sampling, structure) : undefined,
  };

  const { notices, ignored } = input;
  if (!isFollowUp && input.value("nbnd")) ignored.add("nbnd");
  if (isFollowUp) {
    const grid = choosesGrid ? "a k-grid chosen for the accuracy level" : "this input's k-points";
    notices.push(
      `calculation = '${calculation}' needs a density, and pw.x's is not read. The SCF is done first, on ${grid}.`,
    );
  }
  if (ignored.size > 0) {
    notices.unshift(
      `Plane-wave and solver settings are ignored, as the accuracy level sets femdft's own: ${[...ignored].join(", ")}.`,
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
