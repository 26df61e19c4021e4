// Spinors in decks, structure files and pw.x inputs.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parsePseudopotential } from "../../src/formats/pseudopotential/parse.js";
import { readDeck } from "../../src/methods/read-deck.js";
import { checkJob } from "../../src/scf/checks.js";
import { debianText, FOLDER } from "../support/augmented.js";
import { CRYSTAL } from "../support/decks.js";
import { largestGap } from "../support/jobs.js";
import { scratchFolder } from "../support/scratch.js";

async function jobFrom(text, name = "deck.toml", folder = scratchFolder()) {
  writeFileSync(join(folder, name), text);
  const job = await readDeck(join(folder, name));
  return { ...job, warnings: checkJob(job) };
}
const withElectrons = (keys) => jobFrom(`${CRYSTAL}[electrons]\n${keys}\n`);

it.each([
  ["spin-orbit = true", undefined, { spinOrbit: true }],
  ["spin-orbit = true\nspin = true", {}, { spinOrbit: true }],
  ["spin-orbit = true\nmoments = [1, -1]", { moments: [1, 1] }, { spinOrbit: true, moments: [[0, 0, 1], [0, 0, -1]] }], // prettier-ignore
  [
    "moments = { Si = [0.6, 0.8, 0] }",
    { moments: [1, 1] },
    { spinOrbit: false, moments: Array(2).fill([0.6, 0.8, 0]) },
  ],
  ["moments = [[0, 0, 0], [0, 0, 0]]", undefined, { spinOrbit: false }],
  ["moments = [1, -1]", { moments: [1, -1] }, undefined],
])("%j is read", async (keys, spin, spinors) => {
  const { model } = await withElectrons(keys);
  expect([model.spin, model.spinors]).toEqual([spin, spinors]);
  expect(model.pseudopotentials.Si.spinOrbit?.length).toBe(spinors?.spinOrbit ? 1 : undefined);
});

it.each([
  ["spin-orbit = true\nmagnetization = 2", /magnetization cannot be held fixed with spin-orbit/],
  ["moments = [[1, 0], [0, 1]]", /moments/],
  ["moments = [[3, 3, 0], [0, 0, 1]]", /puts 4.24\d+ on atom 1/],
  ['moments = [[1, 0, 0], [0, 0, 1]]\nxc = "r2scan"', /r2scan.*magnetic spinors/],
  [
    `spin-orbit = true\npseudopotentials = { Si = "${FOLDER}/Si.pz-vbc.UPF" }`,
    /Si.pz-vbc.UPF \(Si\) has no spin-orbit/,
  ],
  ["spin-orbit = true\noccupations = [2, 2, 2, 2]", /more than 1 electron in a spinor/],
])("%j is refused", (keys, message) => expect(withElectrons(keys)).rejects.toThrow(message));

it.each([
  ["1 0 0", "0 1 0", "", [[1, 0, 0], [0, 1, 0]]], // prettier-ignore
  ["1 0 0", "-1 0 0", "spin-orbit = true", [[1, 0, 0], [-1, 0, 0]]], // prettier-ignore
])("an XYZ file's moments %s and %s keep their directions", async (first, second, keys, moments) => {
  const columns = "Properties=species:S:1:pos:R:3:initial_magmoms:R:3";
  const folder = scratchFolder();
  writeFileSync(join(folder, "pair.xyz"), `2\n${columns}\nO 0 0 0 ${first}\nO 0 0 1.2 ${second}\n`);
  const { model } = await jobFrom(`[structure]\nfile = "pair.xyz"\n[electrons]\n${keys}\n`, "deck.toml", folder);
  expect(largestGap(model.spinors.moments, moments)).toBe(0);
});

describe("a pw.x input", () => {
  const translated = (system, file = "Pt.rel-pz-n-rrkjus.UPF") =>
    jobFrom(
      `&control pseudo_dir='${FOLDER}' /\n&system ibrav=2, celldm(1)=7.4, nat=1, ntyp=1, ecutwfc=30, ${system} /\n` +
        `ATOMIC_SPECIES\nX 1 ${file}\nATOMIC_POSITIONS alat\nX 0 0 0\nK_POINTS automatic\n2 2 2 0 0 0\n`,
      "pw.in",
    );

  it("turns its moments by angle1 and angle2", async () => {
    const angles = "starting_magnetization(1)=0.2, angle1(1)=90, angle2(1)=30";
    const { model } = await translated(`nspin=4, lspinorb=T, ${angles}`);
    expect(largestGap(model.spinors.moments, [Math.sqrt(3), 1, 0])).toBeLessThan(1e-9);
    expect(model.pseudopotentials.Pt.channels.map(({ totalMomentum }) => totalMomentum)).toContain(2.5);
  });

  it("has no magnetisation unless it starts with one", async () => {
    const { model } = await translated("noncolin=T, lspinorb=T");
    expect([model.spin, model.spinors]).toEqual([undefined, { spinOrbit: true }]);
  });

  it("is told when lspinorb finds no relativistic file", async () => {
    const { model, warnings } = await translated("noncolin=T, lspinorb=T", "Si.pz-vbc.UPF");
    expect([model.spinors, warnings.join()]).toEqual([{ spinOrbit: false }, expect.stringMatching(/lspinorb has no/)]);
  });

  it("needs lspinorb for a fully relativistic ultrasoft file, as pw.x does", () =>
    expect(translated("noncolin=T")).rejects.toThrow(/needs spin-orbit coupling.*lspinorb/));
});

it("a norm-conserving file gives a channel for each j, on request", () => {
  const momentaOf = (spinOrbit) =>
    parsePseudopotential(debianText("Si_r.upf"), "Si_r.upf", "Si", spinOrbit).channels.map((own) => own.totalMomentum);
  expect(momentaOf(true)).toEqual([0.5, 0.5, 1.5, 1.5, 2.5]);
  expect(momentaOf(false)).toEqual([undefined, undefined, undefined]);
});
