// The tables of the studies and of the band analysis: what they refuse, and what a pw.x input becomes.

import { dirname, join } from "node:path";
import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readDeck } from "../../src/methods/read-deck.js";
import { gthPseudopotential } from "../../src/physics/pseudopotential/gth.js";
import { CRYSTAL, MOLECULE, SLAB } from "../support/decks.js";
import { upf2Text } from "../support/pseudopotential-files.js";
import { scratchFile } from "../support/scratch.js";

const deck = (task, tables, structure = CRYSTAL) => `task = "${task}"\n${structure}${tables}`;
const end = (atoms) => `[neb]\nend = { fractional = ${atoms} }`;

it.each([
  [deck("energy", "[md]\nsteps = 3"), /md has no effect with task = "energy"/],
  [deck("md", '[md]\nensemble = "nvt"'), /md\.temperature must be above zero/],
  [deck("md", "[md]\ntimestep = 2"), /needs a unit of time.*"2 fs"/],
  [deck("md", "[md]\nmasses = [28]"), /1 entries for 2 atoms/],
  [deck("neb", ""), /needs the end of the path/],
  [deck("neb", end('[["Si", 0, 0, 0]]')), /has 1 atom\(s\), and the start has 2/],
  [deck("neb", end('[["Si", 0, 0, 0], ["Ge", 0.4, 0.4, 0.4]]')), /has Ge as atom 2, where the start has Si/],
  [deck("neb", end('[["Si", 1, 0, 0], ["Si", 0.25, 0.25, 0.25]]')), /is the start itself.*use moves/],
  [deck("phonons", "[phonons]\ngrid = [2, 2, 2]", SLAB), /phonons\.grid must be 1 along axis 3/],
  [deck("phonons", "[phonons]\ngrid = [100, 100, 100]"), /over the limit of 20,000/],
  [deck("phonons", '[electrons]\nxc = "hse06"'), /needs supercells.*hybrid/],
  [deck("phonons", '[mesh]\nbasis = "lagrange"'), /"phonons" is not supported on NURBS or Lagrange/],
  [deck("phonons", '[relax]\nfixed = [{ atoms = [1], components = "x" }]'), /along some axes only/],
  [deck("elastic", "", MOLECULE), /needs a periodic axis/],
  [deck("relax-cell", '[relax]\ncell = "z"', SLAB), /no way to change/],
  [deck("relax-cell", '[relax]\npressure = "1 GPa"', SLAB), /needs a volume/],
  [deck("relax-cell", '[relax]\ncell = "fixd"'), /Did you mean "fix/],
  [deck("relax", '[relax]\nfirst = "cell"'), /relaxes anyway/],
  [deck("energy", "[properties]\ndielectric = true", SLAB), /needs three periodic axes/],
  [deck("energy", "[electrons]\nspin-orbit = true\n[properties]\ndielectric = true"), /with spinors/],
  [deck("energy", "[properties]\nmasses = true", MOLECULE), /needs a periodic axis/],
  [deck("energy", "[bands]\nunfold = [2, 2, 2]", SLAB), /repeats axis 3/],
  [deck("energy", '[electrons]\nkpoints = "auto"'), /must be "converge" or a list of three/],
  ['method = "nanotube"\ntask = "neb"\n[nanotube]\nchirality = [5, 5]', /bonds that can break/],
])("refuses %#", (text, message) => expect(readDeck(scratchFile("si.toml", text))).rejects.toThrow(message));

function espresso(control, rest) {
  const cards =
    "ATOMIC_SPECIES\nSi 30 Si.upf\nATOMIC_POSITIONS crystal\nSi 0 0 0 0 0 0\nSi 0.25 0.25 0.25\nK_POINTS gamma\n";
  const system = "&system\nibrav=6, celldm(1)=8, celldm(3)=1, nat=2, ntyp=1, ecutwfc=20\n/\n&electrons\n/\n";
  const path = scratchFile("si.in", `&control\n${control}\n/\n${system}${rest}\n${cards}`);
  writeFileSync(join(dirname(path), "Si.upf"), upf2Text(gthPseudopotential("Si", "gth-lda")));
  return readDeck(path);
}

it("reads pw.x's dynamics in Rydberg's unit of time, with its masses and held atoms", async () => {
  const { study, relax } = await espresso(
    "calculation='md', dt=10, nstep=7",
    "&ions\nion_temperature='svr', tempw=500, nraise=20\n/",
  );
  expect([study.maxSteps, study.thermostat.kind, relax.fixed[0]]).toEqual([7, "csvr", [true, true, true]]);
  const numbers = [study.timestep, study.thermostat.time, study.start * 315775.02, study.masses[1] / 1822.888];
  numbers.forEach((value, i) => expect(value).toBeCloseTo([20, 400, 500, 30][i], 3));
  await expect(espresso("calculation='md'", "&ions\nion_temperature='reduce-T'\n/")).rejects.toThrow(
    /a temperature that changes/,
  );
});

it("keeps the lattice that ibrav names, though the cell starts as a cube", async () => {
  const { relax } = await espresso("calculation='vc-relax'", "&ions\n/\n&cell\ncell_dofree='ibrav+2Dxy'\n/");
  expect(relax.cell).toEqual({ rules: ["uniaxial-z", "2Dxy"] });
});
