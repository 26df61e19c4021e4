import { describe, expect, test } from "vitest";
import { convertToDeck } from "../../src/methods/kohn-sham/convert.js";
import { reader } from "./foreign-samples.js";
import { scratchFile } from "../support/scratch.js";
import { expectRefusal, parsed } from "./structure-readers.js";

const frame = (comment, ...rows) => `${rows.length}\n${comment}\n${rows.join("\n")}\n`;
const columns = (more = "") => `Properties=species:S:1:pos:R:3${more}`;
const CO = ["C 0 0 0", "O 0.5 -0.25 1"];
const CUBE = 'Lattice="4 0 0 0 4 0 0 0 4"';

test.each([
  ["decimal commas", frame("", "C 0,0 0,0 0,0", "O 0,5 -0,25 1"), /:3: .*decimal mark/],
  ["decimal commas and semicolons", frame("", "C;0;0;0", "O;0,5;-0,25;1"), /decimal mark/],
  ["decimal commas and separating ones", frame("", "C, 0, 0, 0", "O, 0,5, -0,25, 1,0"), /decimal mark/],
  ["separating commas", frame("", "C,0,0,0", "O,0.5,-0.25,1"), /^$/],
  ["the nuclear charges of GAMESS", frame("", "CARBON 6.0 0 0 0", "O 8.0 0.5 -0.25 1"), /nuclear charge/],
  ["further columns", frame("", "C 0 0 0 6", "O 0.5 -0.25 1 8"), /^$/],
  ["atomic numbers", frame("", "6 0 0 0", "8 0.5 -0.25 1"), /^$/],
  ["a column Z", frame("Properties=species:S:1:Z:I:1:pos:R:3", "CA 6 0 0 0", "2 8 0.5 -0.25 1"), /^$/],
  ["a force field's labels", frame("", "c1 0 0 0", "OW 0.5 -0.25 1"), /:4: .*"OW" .* O\./],
  ["Gaussian's ghost atom", frame("", CO[0], "Bq 0 0 3", CO[1]), /:4: "Bq" .*left out/],
  ["other ghost atoms", frame("", ...CO, "X 0 0 3", "H-Bq 0 0 4", "@He 0 0 5", "H: 0 0 6"), /ghost/],
  ["commas in a string", frame("Properties=species:S:1:b:S:1:pos:R:3", "C 1(2),3 0 0 0", "O a,b,c 0.5 -0.25 1"), /^$/],
  ["the tail of QM9", `${frame("gdb 1", CO[0], "O 5.*^-1 -0.25 1 0.1")}2143.2\t12.5\n[C-]#[O+]\n`, /:5: .*2 line/],
  ["a list of bonds", `${frame("", ...CO)}\n1 2 3.0 1\n`, /unread/],
  ["earlier frames", `${frame("", "H 0 0 0")}17.5\n\n${frame("", ...CO)}`, /2 frames/],
  ["an empty line among the atoms", `2\n\n${CO.join("\n\n")}`, /^$/],
  ["a comment that is no key", frame("lattice = fcc, charge = none, Properties = odd", ...CO), /^$/],
  ["a box in the comment", frame("box: 9 9 9", ...CO), /:2: .*molecule/],
  ["two numbers in the comment", frame("1 2", ...CO), /charge=/],
  ["bohr on the first line", "2 bohr\n\nC 0 0 0\nO 0.9448631 -0.4724315 1.8897261", /^$/],
])("a molecule is read in spite of %s", async (_, text, notices) => {
  const found = await parsed("a.xyz", text);
  expect(found).toMatchObject({ symbols: ["C", "O"], periodic: [false, false, false] });
  expect([found.positions.flat(), found.electrons]).toEqual([[0, 0, 0, 0.5, -0.25, 1], undefined]);
  expect(found.notices).toMatch(notices);
});

const SKEW = "4 0 0 1.5 2 0 0 0 6";
const VECTORS = (...labels) => ["4 0 0", "1.5 2 0", "0 0 6"].map((row, axis) => `${labels[axis]} ${row}`);
const IN_ANGSTROM = "positions{angstrom} cell{angstrom}";

test.each([
  ["a quoted key", frame(`"Lattice"="${SKEW}"`, ...CO)],
  ["spaces and rows in brackets", frame("Lattice = [[4, 0, 0], [1.5, 2, 0], [0,0,6]] pbc=[T, True, true]", ...CO)],
  ["braces", frame(`empty= Lattice={${SKEW}} pbc=T`, ...CO)],
  ["decimal commas", frame(`Lattice=“${SKEW.replace(".", ",")}”`, ...CO)],
  ["the end of a long comment", frame(`note="${'a \\"pbc=F\\" '.repeat(20_000)}" Lattice="${SKEW}"`, ...CO)],
  ["ASE's rows", frame("", ...CO) + VECTORS("VEC1", "VEC2", "VEC3").join("\n")],
  ["Gaussian's rows", frame("", ...CO, ...VECTORS("Tv", "Tv", "Tv"))],
  [
    "Open Babel's rows",
    `${frame("%PBC", ...CO)}\n${VECTORS("Vector1", "Vector2", "Vector3").join("\n")}\nOffset 0 0 0`,
  ],
  ["i-PI's angles", frame(`# CELL(abcABC): 4 2.5 6 90 90 53.130102 Step: 0 Bead: 0 ${IN_ANGSTROM}`, ...CO)],
  ["i-PI's columns", frame(`# CELL{H}: 4 1.5 0 0 2 0 0 0 6 ${IN_ANGSTROM}`, ...CO)],
  ["i-PI's rows", frame("# CELL[GENH]: .4 0 0 .15 .2 0 0 0 .6 cell{nanometer} x_centroid{angstrom}", ...CO)],
])("the cell is read from %s", async (_, text) => {
  const { cell, periodic, positions } = await parsed("a.xyz", text);
  expect([cell.flat().join(" "), periodic, positions[1]]).toEqual([SKEW, [true, true, true], [0.5, -0.25, 1]]);
});

test("open axes, a diagonal lattice, and i-PI's own unit", async () => {
  const long = await parsed("a.xyz", frame(`Lattice="4 5 6" note=${"x".repeat(50_000)} pbc="T F T"`, ...CO));
  expect([long.cell.flat(), long.periodic]).toEqual([
    [4, 0, 0, 0, 5, 0, 0, 0, 6],
    [true, false, true],
  ]);
  const { model } = await reader()("wire.xyz", `${frame("", ...CO)}VEC1 0 0 2.5`);
  expect(model.structure.periodic).toEqual([true, false, false]);
  const { positions, cell, notices } = await parsed("a.xyz", frame("# CELL(abcABC): 10 10 10 90 90 90", ...CO));
  expect([positions[1][2], cell[0][0], notices]).toEqual([0.529177, 5.291772, expect.stringMatching(/bohr/)]);
});

test.each([
  [frame("charge = +1, multiplicity = 2", ...CO), { charge: 1, magnetization: 1 }],
  [frame("total_charge=2-,mult=3", ...CO), { charge: -2, magnetization: 2 }],
  [frame("uhf=2", ...CO), { magnetization: 2 }],
  [frame("charge=0 spin=3", ...CO), { charge: 0, magnetization: 2 }],
  [frame("spin=2", ...CO), { magnetization: 2 }],
  [frame("charge=1 spin=0.5", ...CO), { charge: 1, magnetization: 1 }],
  [frame(columns(":initial_charges:R:1"), `${CO[0]} -1.4`, `${CO[1]} 0.4`), { charge: -1 }],
  [frame(columns(":magmoms:R:1:initial_magmoms:R:1"), `${CO[0]} 3 -1`, `${CO[1]} 3 2`), { moments: [-1, 2] }],
  [frame(columns(":magmoms:R:3"), `${CO[0]} 0 0 -1`, `${CO[1]} 0 0 2`), { moments: [-1, 2] }],
  [frame(columns(":initial_magmoms:R:1"), `${CO[0]} 1`, "X 0 0 5 0", `${CO[1]} 2`), { moments: [1, 2] }],
  [frame(columns(":initial_magmoms:R:1"), `${CO[0]} 0`, `${CO[1]} 0`), undefined],
])("the electrons are read (%#)", async (text, electrons) => {
  expect((await parsed("a.xyz", text)).electrons).toEqual(electrons);
});

test.each([
  [frame("Atoms. Timestep: 100", "2 0 0 0"), /:3: "2" .*atom type.*dump_modify/],
  [frame(columns(), "1 0 0 0", "2 0 0 1"), /atom type/],
  [frame("Properties=type:I:1:pos:R:3", "1 0 0 0"), /:2: .*species/],
  [frame("Properties=species:S:1:Z:I:1:pos:R:3", "C 7 0 0 0"), /:3: .*contradicts/],
  [frame("", "Carbon 0 0 0"), /C or Ca/],
  [frame("", "C 6 0 0 0", "O 7 0 0 1"), /:4: .*nuclear charges/],
  [frame("", "C,0,0,0,5,1,0"), /:3: .*decimal marks or separators/],
  [frame("", "C 1,000.5 0 0"), /:3: .*three numbers/],
  [`${frame("", ...CO)}\nH 0 0 3`, /:6: .*one more/],
  [`3\n\n${CO.join("\n")}\n${frame("", ...CO)}`, /:1: 3 atoms are announced, but 2/],
  [frame(`Lattice=${SKEW}`, ...CO), /:2: Lattice .*quotes/],
  [`${frame(CUBE, ...CO)}VEC1 1 0 0`, /:5: .*second time/],
  [`${frame("", ...CO)}VEC2 1 0 0`, /:5: .*out of turn/],
  [frame("# CELL(abcABC): 8 8 8 90 90 90 forces{atomic_unit}", ...CO), /holds forces/],
  [frame("# CELL(abcABC): 8 8 8 90 90 90 positions{inch}", ...CO), /"inch"/],
  [frame("multiplicity=2", ...CO), /:2: multiplicity=2 .*14 electrons/],
  [frame("charge=1 total_charge=2", ...CO), /contradicts/],
  [frame(`${columns()} charge=high`, ...CO), /charge must be one number/],
  [frame(columns(":move_mask:L:1"), `${CO[0]} T`, CO[1]), /:4: .*move_mask.*column 5/],
  [frame('occupancy="_JSON {\\"0\\": {\\"C\\": 0.7, \\"N\\": 0.3}}"', ...CO), /occupancy 0.7/],
])("a faulty file is refused (%#)", (text, message) => expectRefusal(parsed("a.xyz", text), message));

describe("a file's electrons reach the job", () => {
  const ION = frame("charge=1 multiplicity=2", ...CO);
  const chromium = (second) =>
    frame(`Lattice="2.9 2.9 2.9" ${columns(":initial_magmoms:R:1")}`, "Cr 0 0 0 2", `Cr 1.45 1.45 1.45 ${second}`);
  async function named(text, rest = "", top = "") {
    const read = reader();
    await read("a.xyz", text);
    return read("a.toml", `${top}\n[structure]\nfile = "a.xyz"\n${rest}`);
  }

  test("alone, in a deck, and through convert", async () => {
    const expected = { charge: 1, spin: { magnetization: 1 } };
    expect((await reader()("a.xyz", ION)).model).toMatchObject(expected);
    const { model, notices } = await named(ION);
    expect([model, notices.join()]).toMatchObject([expected, expect.stringMatching(/charge of 1 is used/)]);
    const { toml, notices: told } = await convertToDeck(scratchFile("a.xyz", `${ION}end`), ".");
    expect(toml).toMatch(/charge = 1\nmagnetization = 1/);
    expect(told).toEqual([expect.stringMatching(/unread/)]);
  });

  test("the charge decides whether a molecule is a radical, and a singlet has no spin", async () => {
    const read = reader();
    expect((await read("a.xyz", frame("charge=-1", "O 0 0 0", "H 0 0 1"))).model.spin).toBeUndefined();
    expect((await read("a.xyz", frame("charge=1", ...CO))).model.spin).toEqual({});
    expect((await read("a.xyz", frame("multiplicity=1", "Ni 0 0 0"))).model.spin).toBeUndefined();
  });

  test("the deck's keys win, with a notice", async () => {
    const neutral = await named(ION, "[electrons]\ncharge = 0");
    expect([neutral.model.charge, neutral.model.spin]).toEqual([0, undefined]);
    expect(neutral.notices.join()).toMatch(/multiplicity is not used.*electrons.charge takes the place/);
    const plain = await named(chromium(-2), "primitive = true\n[electrons]\nspin = false");
    expect([plain.model.structure.symbols, plain.model.spin]).toEqual([["Cr"], undefined]);
    expect(plain.notices.join()).toMatch(/moments is not used/);
    const own = await named(chromium(-2), "[electrons]\nmoments = { Cr = 1 }");
    expect([own.model.spin.moments, own.notices]).toEqual([[1, 1], [expect.stringMatching(/takes the place/)]]);
  });

  test("an antiferromagnet keeps its cell, and moments follow their atoms", async () => {
    expect((await reader()("a.xyz", chromium(-2))).model.spin.moments).toEqual([2, -2]);
    expect((await reader()("a.xyz", chromium(2))).model.spin.moments).toEqual([2]);
    const { model } = await named(chromium(-2), "primitive = true\nsupercell = [2, 1, 1]\nvacancies = [1]");
    expect(model.spin.moments).toEqual([-2, 2, -2]);
  });

  test("a cell's charge and magnetization scale with it", async () => {
    const text = frame(`${CUBE} charge=2 multiplicity=5`, "Al 0 0 0", "Al 2 2 2");
    expect((await reader()("a.xyz", text)).model).toMatchObject({ charge: 2, structure: { symbols: ["Al", "Al"] } });
    const { model } = await named(text, "primitive = true\nsupercell = [3, 1, 1]");
    expect(model).toMatchObject({ charge: 3, spin: { magnetization: 6 } });
  });

  test("the orbital-free method takes the charge, and says that it has no spin", async () => {
    const { model, notices } = await named(
      frame("charge=1 mult=2", "Al 0 0 0", "Al 0 0 3"),
      "",
      'method = "orbital-free"',
    );
    expect([model.charge, notices.join()]).toEqual([1, expect.stringMatching(/magnetization of 1 is not used/)]);
  });

  test("a deck's moments are given for the typed atoms or for the final ones", async () => {
    const momentsOf = async (edit, moments) =>
      (await named(chromium(2), `${edit}\n[electrons]\nmoments = [${moments}]`)).model.spin.moments;
    expect(await momentsOf("supercell = [1, 1, 2]", [1, -1])).toEqual([1, -1, 1, -1]);
    expect(await momentsOf("supercell = [1, 1, 2]", [1, 2, 3, 4])).toEqual([1, 2, 3, 4]);
    expect(await momentsOf("primitive = true", [1, -1])).toEqual([1, -1]);
    await expectRefusal(momentsOf("supercell = [1, 1, 2]", [1, 2, 3]), /3 entries for 4 atoms/);
  });
});
