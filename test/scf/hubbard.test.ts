// The Hubbard correction through the whole SCF. Its derivatives are in test/physics/terms.test.ts.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pseudoOrbitals } from "../../src/atom/orbitals.js";
import { parsePseudopotential } from "../../src/formats/pseudopotential/parse.js";
import { upfOrbitals } from "../../src/formats/pseudopotential/upf-orbitals.js";
import { run } from "../../src/index.js";
import { gthPseudopotential } from "../../src/physics/pseudopotential/gth.js";
import { tableValue } from "../../src/physics/radial-table.js";
import { hubbardMatrices } from "../../src/report/hubbard.js";
import { summary } from "../../src/report/summary.js";
import { box, crystal, fcc, largestGap, molecule, resultOf, SILICON } from "../support/jobs.js";
import { upf1Text, upf2Text } from "../support/pseudopotential-files.js";
import { scratchFolder } from "../support/scratch.js";

const everywhere = ({ symbols }, site) => ({
  projectors: "ortho-atomic",
  sites: symbols.map(() => site),
  orbitals: {},
});
const NO_EDGES = { bandEdges: false };

it("gives pw.x's energy, forces, stress and occupations", async () => {
  const file = join(scratchFolder(), "Si.upf");
  writeFileSync(file, upf2Text(gthPseudopotential("Si", "gth-lda")));
  const result = await run(
    {
      structure: {
        units: "bohr",
        cell: fcc(10.2),
        fractional: [
          ["Si", 0, 0, 0],
          ["Si", 0.26, 0.26, 0.26],
        ],
      },
      electrons: {
        pseudopotentials: { Si: file },
        hubbard: { Si: { shell: "2p", u: "5 eV" } },
        kpoints: [2, 2, 2],
        smearing: "none",
      },
      properties: { "band-edges": false },
    },
    { threads: 1 },
  );
  // pw.x 7.5 with the same file at 70 Ry, in rydberg.
  expect(Math.abs(result.energy.total + 15.14831438 / 2)).toBeLessThan(2e-4);
  expect(largestGap(result.forces[0], [1, 1, 1].fill(0.03244535 / 2))).toBeLessThan(2e-4);
  expect(largestGap(result.stress[0], [-0.00069578 / 2, 0.0001439 / 2, 0.0001439 / 2])).toBeLessThan(3e-6);
  expect(result.hubbard.sites[1].electrons).toBeCloseTo(2.3574, 3);
  expect(summary(result).join("\n")).toMatch(/2 Si 2p: U = 5.00 eV, 2.35\d electrons/);
  expect(hubbardMatrices(result)).toMatch(/2 Si 2p, each spin\n\s+x\s+y\s+z\nx\s+0.39/);
});

it("U = 0 changes nothing, and still gives the occupations", async () => {
  const hubbard = everywhere(SILICON, { shell: "3p", u: 0 });
  const [plain, zero] = await Promise.all(
    [{}, { hubbard }].map((model) => resultOf(SILICON, { model, properties: NO_EDGES })),
  );
  expect(zero.energy.total).toBeCloseTo(plain.energy.total, 10);
  expect(zero.scf.length).toBe(plain.scf.length);
  expect(zero.hubbard.sites[0].electrons).toBeGreaterThan(2);
});

it.each([
  // prettier-ignore
  ["a crystal with real coefficients", crystal(fcc(10.2), [["Si", 0, 0, 0], ["Si", 0.26, 0.26, 0.26]]), [3, 1, 1]],
  // prettier-ignore
  ["a wire in mirror sectors", crystal(box(20, 20, 4.6), [["Mg", -0.12, 0, 0], ["Mg", 0.12, 0, 0.5]], [false, false, true]), [1, 1, 3]],
])("symmetry changes nothing in %s", async (_, structure, kgrid) => {
  const [symbol] = structure.symbols;
  const model = {
    kgrid,
    pseudopotentials: { [symbol]: gthPseudopotential(symbol, symbol === "Mg" ? "gth-lda-q2" : "gth-lda") },
    smearing: { kind: "gaussian", width: 0.03 },
    hubbard: everywhere(structure, { shell: symbol === "Mg" ? "3s" : "3p", u: 0.15 }),
  };
  const [on, off] = await Promise.all(
    [true, false].map((symmetry) =>
      resultOf(structure, { model, settings: { symmetry, tolerance: 1e-5 }, properties: NO_EDGES }),
    ),
  );
  expect(on.settings.symmetryOperations).toBeGreaterThan(3);
  expect(on.energy.parts.hubbard).toBeGreaterThan(0.01);
  expect(on.energy.total).toBeCloseTo(off.energy.total, 4);
  expect(largestGap(on.forces, off.forces)).toBeLessThan(1e-4);
  expect(largestGap(on.hubbard.sites[1].occupations, off.hubbard.sites[1].occupations)).toBeLessThan(2e-4);
});

describe("a free atom", () => {
  const ATOM = molecule([["Al", 0, 0, 0]]);
  const solve = (site, structure = ATOM) =>
    resultOf(structure, {
      model: { spin: { magnetization: 1 }, hubbard: everywhere(ATOM, { shell: "3p", u: 0.15, ...site }) },
      properties: NO_EDGES,
    });

  it("puts its electron in the orbital that it starts in, where U costs next to nothing", async () => {
    // prettier-ignore
    const matrices = [[[0.5, 0, -0.5], [0, 0, 0], [-0.5, 0, 0.5]]];
    const { hubbard, energy, absoluteMagnetization } = await solve({ matrices });
    expect(largestGap(hubbard.sites[0].occupations[0], matrices[0])).toBeLessThan(0.02);
    expect(energy.parts.hubbard).toBeLessThan(2e-3);
    expect(absoluteMagnetization).toBeGreaterThan(1);
    expect(absoluteMagnetization).toBeLessThan(1.15);
  });

  it("fills one orbital when the eigenvalues start so", async () => {
    const structure = crystal(box(9, 9, 9.2), [["Al", 0, 0, 0]]);
    const diagonal = async (eigenvalues) =>
      (await solve({ eigenvalues: [eigenvalues] }, structure)).hubbard.sites[0].occupations[0].map((row, m) => row[m]);
    const [highest, lowest] = [await diagonal([0, 0, 1]), await diagonal([1, 0, 0])];
    expect(largestGap(highest, lowest)).toBeGreaterThan(0.5);
  });
});

describe("atomic orbitals", () => {
  it("of the pseudo-atom have their shells' names, and unit norm", () => {
    const orbitals = pseudoOrbitals(gthPseudopotential("Ti", "gth-lda-q12"), "lda", ["4p"]);
    expect(orbitals.map(({ label, electrons }) => `${label}${electrons}`)).toEqual(["3s2", "4s2", "3p6", "4p0", "3d2"]);
    const { step, values } = orbitals[4].table;
    expect(values.reduce((norm, value, i) => norm + step * (value * (i * step) ** 3) ** 2, 0)).toBeCloseTo(1, 3);
  });

  it.each([upf1Text, upf2Text])("of a file are normalised, and those marked unbound are left out", (write) => {
    const text = write(gthPseudopotential("Si", "gth-lda"));
    const read = (own) => upfOrbitals(own, parsePseudopotential(text, "Si.upf", "Si"));
    // The file's 1s is exp(-r).
    expect(tableValue(read(text)[0].table, 1.5)).toBeCloseTo(2 * Math.exp(-1.5), 6);
    const unbound = text.replace('occupation="2"', 'occupation="-1"').replace(/(<PP_PSWFC>\n1S 0) 2/, "$1 -1");
    expect(read(unbound).map(({ label }) => label)).toEqual(["2p"]);
  });
});
