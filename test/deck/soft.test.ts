import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { softParameters } from "../../src/atom/generator/soft-table.js";
import { softPseudopotential } from "../../src/deck/soft.js";
import { run } from "../../src/index.js";
import { readDeck } from "../../src/methods/read-deck.js";
import { ELEMENT_SYMBOLS } from "../../src/structure/elements.js";
import { CRYSTAL, MOLECULE } from "../support/decks.js";
import { scratchFile, scratchFolder } from "../support/scratch.js";

let cache;
beforeEach(() => {
  vi.stubEnv("FEMDFT_CACHE", (cache = scratchFolder()));
  onTestFinished(() => void vi.unstubAllEnvs());
});

const deck = (structure, electrons) => scratchFile("deck.toml", `${structure}[electrons]\n${electrons}`);
const atom = (element, xc) => run({ method: "radial-atom", structure: { element }, electrons: { xc, pseudopotentials: "soft" } });

describe('pseudopotentials = "soft"', () => {
  it("serves a whole deck, and the result names the table's version", async () => {
    const result = await run(deck(CRYSTAL, 'xc = "pbe"\npseudopotentials = "soft"\nkpoints = [2, 2, 2]'), { threads: 1 });
    expect(result).toMatchObject({ converged: true, settings: { pseudopotentials: { Si: "soft-1" } } });
    expect(result.warnings.join()).not.toContain("was made for");
  });

  it("serves one element, in the deck's functional", async () => {
    const { model } = await readDeck(deck(MOLECULE, 'xc = "lda-pw"\npseudopotentials = { O = "Soft-1" }'));
    expect(model.pseudopotentials).toMatchObject({
      O: { name: "soft-1", functional: { name: "lda-pw" } },
      H: { name: "gth-lda-q1" },
    });
  });

  it("covers H to Bi, and refuses the lanthanides after La by name", async () => {
    const missing = ELEMENT_SYMBOLS.slice(0, 83).filter((symbol) => !softParameters(symbol));
    expect(missing).toEqual(ELEMENT_SYMBOLS.slice(57, 71));
    await expect(atom("Ce", "pbe")).rejects.toThrow(/pseudopotentials.Ce cannot be used.*but not Ce/);
  });

  it("refuses another word", () =>
    expect(readDeck(deck(CRYSTAL, 'pseudopotentials = "sofft"'))).rejects.toThrow(/must be "soft", "soft-1" or a table/));
});

// A failure here means that released numbers have changed. Keep soft-1 as it is, and give the change a new version.
describe("the table soft-1", () => {
  it("keeps its parameters", () => {
    const table = JSON.stringify(ELEMENT_SYMBOLS.map(softParameters));
    expect(createHash("sha256").update(table).digest("hex").slice(0, 16)).toBe("HASH");
  });

  it.each([
PINS
  ])("keeps the energy of %s in %s", async (symbol, xc, energy) => {
    expect((await atom(symbol, xc)).energy.total).toBeCloseTo(energy, 7);
  });
});

describe("its cache", () => {
  const path = () => join(cache, "soft-1", "C.lda.upf");

  it("is read, not made again", async () => {
    await softPseudopotential("C", "lda");
    const { ino } = statSync(path());
    await softPseudopotential("C", "lda");
    expect(statSync(path()).ino).toBe(ino);
  });

  it("mends a file that is cut short, changed, empty or another's", async () => {
    await softPseudopotential("C", "lda");
    await softPseudopotential("C", "pbe");
    const [whole, other] = [path(), path().replace("lda.upf", "pbe.upf")].map((name) => readFileSync(name, "utf8"));
    for (const damaged of [whole.slice(0, 5000), whole.replace(/(PP_LOCAL[^]*?)-1\./, "$1-2."), "", other]) {
      expect(damaged === whole).toBe(false);
      writeFileSync(path(), damaged);
      await softPseudopotential("C", "lda");
      expect(readFileSync(path(), "utf8") === whole).toBe(true);
    }
  });

  it("is done without where it cannot be written", async () => {
    vi.stubEnv("FEMDFT_CACHE", scratchFile("file", ""));
    expect((await softPseudopotential("C", "lda")).valence).toBe(4);
  });

  it("serves runs that start together", async () => {
    const input = deck('method = "radial-atom"\n[structure]\nelement = "C"\n', 'pseudopotentials = "soft"');
    const start = () => promisify(execFile)(process.execPath, ["bin/femdft.js", "run", input, "--json", "--out", scratchFolder()]);
    const energies = (await Promise.all([start(), start(), start()])).map(({ stdout }) => JSON.parse(stdout).energy.total);
    expect(new Set(energies).size).toBe(1);
    expect(readdirSync(join(cache, "soft-1"))).toEqual(["C.lda.upf"]);
  });
});
