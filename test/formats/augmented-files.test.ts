// Ultrasoft and PAW files, whole and damaged, and folders of files.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parsePseudopotential } from "../../src/formats/pseudopotential/parse.js";
import { InputError, run } from "../../src/index.js";
import { readDeck } from "../../src/methods/read-deck.js";
import { overlapCoupling } from "../../src/physics/pseudopotential/augmentation.js";
import { projectorMomenta } from "../../src/physics/pseudopotential/pseudopotential.js";
import { checkJob } from "../../src/scf/checks.js";
import { debianPotential, debianText, FOLDER, MULTIPOLES, PAIRS, PAW, POLYNOMIALS } from "../support/augmented.js";
import { largestGap } from "../support/jobs.js";
import { scratchFolder } from "../support/scratch.js";

const parse = (text) => parsePseudopotential(text, "C.upf", "C");
const bodyOf = (name) => new RegExp(`(?<=<${name}(?:\\s[^>]*)?>)[^<]*`, "g");
const numbersOf = (text, name) => text.match(bodyOf(name))[0].trim().split(/\s+/).map(Number);
const scaled = (text, name, factor) =>
  text.replace(bodyOf(name), (body) => body.replace(/\S+/g, (word) => word * factor));
const without = (text, name) => text.replace(new RegExp(`<${name}[\\s>][^]*?</${name}>`), "");

it.each([PAW, MULTIPOLES, PAIRS, POLYNOMIALS])("the charges of %s integrate to what it states", (name) => {
  const { augmentation, channels } = debianPotential(name);
  const integrals = overlapCoupling(augmentation, projectorMomenta(channels).length);
  expect(largestGap(integrals, numbersOf(debianText(name), "PP_Q"))).toBeLessThan(1e-5);
  expect(augmentation.oneCentre !== undefined).toBe(name === PAW);
});

it("version 1 gives the same charges as version 2, polynomials and all", () => {
  const text = debianText(POLYNOMIALS);
  const header = (key) => new RegExp(`\\s${key}="([^"]*)"`).exec(text)[1];
  const [count, terms, multipoles, points] = ["number_of_proj", "nqf", "nqlc", "mesh_size"].map(header).map(Number);
  const block = (name, lines) => `<${name}>\n${lines.join("\n")}\n</${name}>`;
  const places = [...Array(count).keys()];
  const pairs = places.flatMap((i) => places.slice(i).map((j) => [i, j, i + count * j]));
  const copied = (name) => block(name, text.match(bodyOf(name)));
  const fields = [0, "C", "US", "F", "SLA PW PBX PBC", 4, 0, "0 0", 1, points, `0 ${count}`, "Wavefunctions"];
  const older = [
    block("PP_HEADER", fields),
    ...["PP_R", "PP_RAB", "PP_LOCAL", "PP_RHOATOM"].map(copied),
    ...places.map((i) =>
      block("PP_BETA", [
        `${i + 1} ${i >> 1}`,
        header("cutoff_radius_index"),
        ...text.match(bodyOf(`PP_BETA.${i + 1}`)),
      ]),
    ),
    block("PP_DIJ", [
      pairs.length,
      ...pairs.map(([i, j, entry]) => `${i + 1} ${j + 1} ${numbersOf(text, "PP_DIJ")[entry]}`),
    ]),
    block("PP_QIJ", [
      `${terms} nqf`,
      block(
        "PP_RINNER",
        numbersOf(text, "PP_RINNER").map((radius, l) => `${l + 1} ${radius}`),
      ),
      ...pairs.flatMap(([i, j, entry]) => [
        `${i + 1} ${j + 1} ${j >> 1} i j (l(j))`,
        `${numbersOf(text, "PP_Q")[entry]} Q_int`,
        ...text.match(bodyOf(`PP_QIJ.${i + 1}.${j + 1}`)),
        block(
          "PP_QFCOEF",
          numbersOf(text, "PP_QFCOEF").slice(entry * terms * multipoles, (entry + 1) * terms * multipoles),
        ),
      ]),
    ]),
  ].join("\n");
  expect(parse(older).augmentation).toEqual(parse(text).augmentation);
  expect(() => parse(without(older, "PP_QFCOEF"))).toThrow(/truncated: <PP_QIJ> holds 9 of its 10/);
});

describe("a flawed file", () => {
  const [paw, pairs] = [PAW, PAIRS].map(debianText);
  const withCharges = (factor) => scaled(scaled(pairs, "PP_QIJ[.\\d]*", factor), "PP_Q", factor);

  it.each([
    ["cut short", paw.slice(0, paw.length / 2), /truncated/],
    ["with no partial waves", without(paw, "PP_FULL_WFC"), /no <PP_FULL_WFC>/],
    ["short of a partial wave", without(paw, "PP_AEWFC.2"), /3 of its 4 <PP_AEWFC>/],
    ["with no all-electron core", without(paw, "PP_AE_NLCC"), /no <PP_AE_NLCC>/],
    ["short of a monopole", without(paw, "PP_QIJL.1.1.0"), /projectors 1 and 1 integrates to 0/],
    ["with other partial waves", scaled(paw, "PP_AEWFC.1", 1.5), /partial waves do not differ by/],
    ["with the wrong steps", scaled(paw, "PP_RAB", 2), /<PP_RAB> does not hold the steps/],
    ["whose overlap is far from positive", withCharges(-30), /overlap operator is not positive/],
    ["that needs spin-orbit coupling", debianText("Pt.rel-pz-n-rrkjus.UPF"), /fully relativistic ultrasoft/],
  ])("%s is refused", (_, text, cause) => {
    expect(() => parse(text)).toThrow(InputError);
    expect(() => parse(text)).toThrow(cause);
  });

  it("whose overlap is barely negative gets a notice", () => {
    const noticeAt = (factor) => {
      try {
        return parse(withCharges(factor)).notice;
      } catch (error) {
        return error.message;
      }
    };
    let factor = -0.2;
    while (noticeAt(factor) === undefined) factor *= 1.15;
    expect(noticeAt(factor)).toMatch(/has a flaw: its overlap operator is not positive/);
  });
});

const dimer = (distance, electrons, more = {}) => ({
  structure: { units: "bohr", cartesian: [["C", 0, 0, 0], ["O", distance, 0, 0]] }, // prettier-ignore
  electrons: { xc: "pbe", ...electrons },
  ...more,
});
const PAIR = { pseudopotentials: { C: `${FOLDER}/${PAW}`, O: `${FOLDER}/O.pbe-kjpaw.UPF` } };

it("spheres that overlap badly are warned of, and those of a real bond are not", async () => {
  expect(checkJob(await readDeck(dimer(2.13, PAIR)))).toEqual([]);
  expect(checkJob(await readDeck(dimer(1.4, PAIR))).join()).toMatch(
    /spheres of atoms \d \(.\) and \d \(.\) overlap badly/,
  );
});

it("assembled meshes and orbital-free runs refuse them by name", async () => {
  const onElements = dimer(2.13, PAIR, { mesh: { basis: "lagrange" } });
  await expect(run(onElements, { threads: 1 })).rejects.toThrow(
    /kjpaw_psl.0.1.UPF is a PAW data set, which NURBS and Lagrange/,
  );
  await expect(readDeck(dimer(2.13, PAIR, { method: "orbital-free" }))).rejects.toThrow(/has non-local projectors/);
});

describe("pseudopotential-folder", () => {
  function folderOf(files) {
    const folder = scratchFolder();
    for (const [name, source] of Object.entries(files)) writeFileSync(join(folder, name), debianText(source));
    return folder;
  }
  const namesFrom = async (folder, more = {}) => {
    const { model } = await readDeck(dimer(2.13, { "pseudopotential-folder": folder, ...more }));
    return Object.values(model.pseudopotentials).map(({ name }) => name);
  };

  it("finds each file by its header, whatever its name, unless the deck names another", async () => {
    const folder = folderOf({ "CO.upf": PAIRS, "o_pbe.UPF": "O.pbe-rrkjus.UPF", "Si.upf": MULTIPOLES, "C.txt": PAW });
    expect(await namesFrom(folder)).toEqual(["CO.upf", "o_pbe.UPF"]);
    expect(await namesFrom(folder, { pseudopotentials: { C: "gth-pbe" } })).toEqual(["gth-pbe-q4", "o_pbe.UPF"]);
  });

  it("lists what it found, if that is two files or none", async () => {
    await expect(namesFrom(folderOf({ "a.upf": PAW, "b.upf": PAIRS }))).rejects.toThrow(
      /2 files for C: "a.upf", "b.upf"/,
    );
    await expect(namesFrom(folderOf({ "a.upf": PAW, "b.upf": MULTIPOLES }))).rejects.toThrow(
      /no file for O, only for C, Si/,
    );
    const parent = scratchFolder();
    mkdirSync(join(parent, "efficiency"));
    await expect(namesFrom(parent)).rejects.toThrow(/no UPF.*It has the folders "efficiency"/);
    await expect(namesFrom(join(parent, "absent"))).rejects.toThrow(/pseudopotential-folder.*cannot be read/);
  });
});
