import { describe, expect, test } from "vitest";
import { readDeck } from "../../src/methods/read-deck.js";
import { matrix3 } from "../../src/linalg/vector3.js";
import { kohnSham } from "../../src/methods/kohn-sham/method.js";
import { levelWarnings } from "../../src/methods/kohn-sham/warnings.js";
import { orbitalFree } from "../../src/methods/orbital-free/method.js";
import { bondWarnings } from "../../src/structure/bond-lengths.js";
import { deform } from "../../src/structure/cell.js";
import { ANGSTROM_PER_BOHR } from "../../src/units.js";
import { box, crystal, fcc, jobOf, molecule, resultOf, SILICON } from "../support/jobs.js";

const scaled = (structure, factor) =>
  deform(
    structure,
    matrix3((i, j) => (i === j ? factor : 0)),
  );
const fromAngstrom = (structure) => scaled(structure, 1 / ANGSTROM_PER_BOHR);
// prettier-ignore
const pair = (a, b, length) => fromAngstrom(molecule([[a, 0, 0, 0], [b, 0, 0, length]]));
const closePacked = (symbol, a) => fromAngstrom(crystal(fcc(a), [[symbol, 0, 0, 0]]));
// prettier-ignore
const bodyCentred = (symbol, a) => fromAngstrom(crystal(box(a), [[symbol, 0, 0, 0], [symbol, 0.5, 0.5, 0.5]]));
// prettier-ignore
const SALT = fromAngstrom(crystal(fcc(5.64), [["Na", 0, 0, 0], ["Cl", 0.5, 0.5, 0.5]]));
const planned = async (structure, options?) => (await kohnSham.plan(jobOf(structure, options), 1)).warnings.join();

describe("bond lengths", () => {
  test.each([
    ["H2", pair("H", "H", 0.74)],
    ["N2", pair("N", "N", 1.1)],
    ["CO", pair("C", "O", 1.13)],
    ["F2", pair("F", "F", 1.41)],
    ["silicon", SILICON],
    ["salt", SALT],
    ["aluminium", closePacked("Al", 4.05)],
    ["gold", closePacked("Au", 4.08)],
    ["neon", closePacked("Ne", 4.46)],
    ["argon", closePacked("Ar", 5.26)],
    ["lithium", bodyCentred("Li", 3.49)],
    ["caesium", bodyCentred("Cs", 6.14)],
  ])("%s passes as it is, and not in either wrong unit", (_, structure) => {
    expect(bondWarnings(structure)).toEqual([]);
    expect(bondWarnings(scaled(structure, ANGSTROM_PER_BOHR)).join()).toContain('structure.units = "angstrom"');
    expect(bondWarnings(fromAngstrom(structure)).join()).toContain('structure.units = "bohr"');
  });

  test.each([
    ["Cr2", pair("Cr", "Cr", 1.68)],
    ["BaO", pair("Ba", "O", 1.94)],
    ["Mg2", pair("Mg", "Mg", 3.89)],
    ["XeF", pair("Xe", "F", 1.9)],
    ["LiAr", pair("Li", "Ar", 4.9)],
    ["a lone atom", molecule([["K", 0, 0, 0]])],
    ["an atom in a box", crystal(box(15), [["Na", 0, 0, 0]])],
    ["atoms far apart", pair("O", "O", 6)],
  ])("%s is no cause for alarm", (_, structure) => expect(bondWarnings(structure)).toEqual([]));

  test("fractions typed as Cartesian are told from a misplaced atom", () => {
    // prettier-ignore
    const typed = { ...SALT, positions: fromAngstrom(molecule([["Na", 0, 0, 0], ["Cl", 0.5, 0.5, 0.5]])).positions };
    expect(bondWarnings(typed).join()).toMatch(/atoms 1 \(Na\) and 2 \(Cl\) are 0.87 Å.*as structure.fractional/);
    expect(bondWarnings(pair("Si", "Si", 0.6)).join()).toContain("Check their positions");
  });

  test("both methods warn before the first step, and in a refusal for size", async () => {
    const structure = { units: "bohr", cell: fcc(4.05), fractional: [["Al", 0, 0, 0]] };
    for (const [method, solver] of [
      ["kohn-sham", kohnSham],
      ["orbital-free", orbitalFree],
    ]) {
      const job = await readDeck({ method, structure });
      expect((await solver.plan(job, 1)).warnings.join()).toContain("angstrom");
      const heard = [];
      const pool = { size: 1, run: async () => ({ heardBefore: heard.filter(({ kind }) => kind === "warning") }) };
      expect((await solver.solve(job, pool, (progress) => heard.push(progress))).heardBefore).toHaveLength(1);
      const cramped = { ...pool, cluster: { machines: 1, processes: 1, memory: 1 } };
      await expect(solver.solve(job, cramped, () => undefined)).rejects.toThrow(/of memory.*"angstrom"/);
    }
  });
});

describe("electrons", () => {
  test("an open shell without spin is noticed, in a periodic box too", async () => {
    const warnings = async (structure) =>
      (
        await resultOf(structure, {
          model: { smearing: { kind: "gaussian", width: 0.02 } },
          properties: { bandEdges: false },
        })
      ).warnings.join();
    const atom = [["Si", 0, 0, 0]];
    expect(await warnings(molecule(atom))).toMatch(/gap.*electrons.spin = true/);
    expect(await warnings(crystal(box(14), atom))).toMatch(/gap.*electrons.spin = true/);
    expect(await warnings(pair("Al", "H", 1.65))).not.toContain("spin");
    expect(await planned(crystal(box(14), [["Al", 0, 0, 0]]))).toMatch(/odd number.*electrons.spin = true/);
    expect(await planned(closePacked("Al", 4.05))).toBe("");
  });

  test("a charge that cannot be bound is noticed from the size, or else from the levels", async () => {
    const dimer = pair("Si", "Si", 2.2);
    expect(await planned(dimer, { model: { charge: -9 } })).toContain("electrons.charge = -9 is more than");
    expect(await planned(dimer, { model: { charge: -2 } })).toBe("");
    const anion = jobOf(dimer, { model: { charge: -2 } });
    expect(levelWarnings(anion, { reference: 0.05, gap: 0.1 }).join()).toMatch(
      /1.36 eV above the vacuum.*electrons.charge = -2/,
    );
    expect(levelWarnings(anion, { reference: -0.05, gap: 0.1 })).toEqual([]);
  });

  test("Wang-Teter is questioned for a small cluster, and not for a crystal", async () => {
    const kinetic = { functional: "wang-teter", "reference-density": "0.027 /bohr^3" };
    const warnings = async (structure) =>
      (await orbitalFree.plan(await readDeck({ method: "orbital-free", structure, kinetic }), 1)).warnings.join();
    const cluster = { lattice: "fcc", element: "Al", a: "4.05 angstrom", cells: [1, 1, 1] };
    expect(await warnings({ cluster })).toMatch(/kinetic.functional.*mostly surface/);
    expect(await warnings({ cell: fcc(4.05), fractional: [["Al", 0, 0, 0]] })).toBe("");
  });
});

describe("a request that is changed is named", () => {
  test("the width of the density of states", async () => {
    const run = (width) =>
      resultOf(SILICON, { model: { kgrid: [2, 2, 2] }, properties: { dos: { width }, bandEdges: false } });
    const { dos, warnings } = await run(1e-6);
    expect(warnings.join()).toMatch(new RegExp(`dos-width = 1.0e-6 Ha.*${dos.width.toExponential(1)} Ha is used`));
    expect((await run(1e-3)).warnings).toEqual([]);
  });

  test("the grid of a cube file, which is coarsened only if the file would be large", async () => {
    const properties = { density: true };
    // prettier-ignore
    const scattered = molecule([["He", 0, 0, 0], ["He", 90, 0, 0], ["He", 0, 90, 0], ["He", 0, 0, 90]]);
    expect(await planned(scattered, { properties })).toMatch(/cube files.*bohr apart in place of/);
    expect(await planned(scattered)).toBe("");
    expect(await planned(pair("He", "He", 50), { properties })).toBe("");
  });

  test("elements along a vector that the reduced cell lacks", async () => {
    const [a, b, c] = SILICON.cell;
    const skew = { ...SILICON, cell: [a, b, c.map((x, i) => x + 2 * a[i])] };
    const mesh = { elements: [8, 8, 20] };
    expect(await planned(skew, { mesh })).toMatch(/mesh.elements = \[8, 8, 20\].*reduced/);
    expect(await planned(SILICON, { mesh })).toBe("");
  });
});

test.each([
  ["Fe", undefined, true],
  ["Fe", false, false],
  ["Fe", true, false],
  ["Cu", undefined, false],
])("a crystal of %s with spin = %s is told that it may be magnetic: %s", async (symbol, spin, isTold) => {
  const { notices = [] } = await readDeck({
    structure: { cell: fcc(3.6), fractional: [[symbol, 0, 0, 0]] },
    electrons: { spin },
  });
  expect(/often magnetic/.test(notices.join())).toBe(isTold);
});
