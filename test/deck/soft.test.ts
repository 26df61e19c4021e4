import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { parse } from "smol-toml";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { generate, referenceAtom } from "../../src/atom/generator/generate.js";
import { softParameters } from "../../src/atom/generator/soft-table.js";
import { softPseudopotential } from "../../src/deck/soft.js";
import { upfText } from "../../src/formats/pseudopotential/write-upf.js";
import { buildStructure, createCalculator, run } from "../../src/index.js";
import { useBackend } from "../../src/linalg/dense.js";
import { sum } from "../../src/linalg/vectors.js";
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
const atom = (element, xc) =>
  run({ method: "radial-atom", structure: { element }, electrons: { xc, pseudopotentials: "soft" } });

describe('pseudopotentials = "soft"', () => {
  it("serves a whole deck, and the result names the table's version", async () => {
    const result = await run(deck(CRYSTAL, 'xc = "pbe"\npseudopotentials = "soft"\nkpoints = [2, 2, 2]'), {
      threads: 1,
    });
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

  it("mixes with a folder of files by element, but not as a whole", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "H.upf"), upfText(generate(referenceAtom("H", "lda"), softParameters("H"))));
    const library = `pseudopotential-folder = ${JSON.stringify(folder)}\n`;
    const { model } = await readDeck(deck(MOLECULE, `${library}pseudopotentials = { O = "soft" }`));
    expect(model.pseudopotentials).toMatchObject({ O: { name: "soft-1" }, H: { name: "H.upf" } });
    await expect(readDeck(deck(MOLECULE, `${library}pseudopotentials = "soft"`))).rejects.toThrow(/serve no element/);
  });

  it("is refused by name without orbitals", () =>
    expect(readDeck(deck(`method = "orbital-free"\n${CRYSTAL}`, 'pseudopotentials = "soft"'))).rejects.toThrow(
      /pseudopotentials.Si = "soft" has non-local projectors/,
    ));

  it("serves a calculator, and gives it what a run gives", async () => {
    const electrons = { pseudopotentials: "soft", kpoints: [1, 1, 1], smearing: "none" };
    const { structure } = parse(CRYSTAL);
    const calculator = createCalculator({ accuracy: "draft", electrons }, { threads: 1 });
    onTestFinished(() => calculator.close());
    const state = await calculator.solve(await buildStructure(structure));
    const { energy } = await run({ accuracy: "draft", structure, electrons }, { threads: 1 });
    expect(state.settings.pseudopotentials).toEqual({ Si: "soft-1" });
    expect(state.energy.total).toBeCloseTo(energy.total, 5);
  });

  it("restarts from a checkpoint, after the cache is lost and on another back end", async () => {
    const input = deck(CRYSTAL, 'pseudopotentials = "soft"\nkpoints = [1, 1, 1]');
    const options = { out: scratchFolder(), accuracy: "draft", threads: 1 };
    const first = await run(input, options);
    vi.stubEnv("FEMDFT_CACHE", scratchFolder());
    useBackend("builtin");
    const second = await run(input, { ...options, restart: true });
    expect(second.scf.length).toBeLessThan(first.scf.length);
    expect(second.energy.total).toBeCloseTo(first.energy.total, 4);
  });

  it("refuses another word", () =>
    expect(readDeck(deck(CRYSTAL, 'pseudopotentials = "sofft"'))).rejects.toThrow(
      /must be "soft", "soft-1" or a table/,
    ));
});

// A failure here means that released numbers have changed. Keep soft-1 as it is, and give the change a new version.
describe("the table soft-1", () => {
  /** The overlap with a Gaussian, which any change to a table would move. */
  const moment = ({ step, values }) =>
    step * sum(values.map((value, i) => (i * step) ** 2 * Math.exp(-((i * step) ** 2)) * value));

  it("keeps its parameters", () => {
    const table = JSON.stringify(ELEMENT_SYMBOLS.map(softParameters));
    expect(createHash("sha256").update(table).digest("hex").slice(0, 16)).toBe("1ab561a4f15139dc");
  });

  it.each([
    ["H", "lda", [-0.43064693, 0, -0.017705374]],
    ["O", "pbe", [-2.798079205, 0.010619558, 0.33240748, -0.309995625]],
    ["Si", "lda-pw", [-1.743209119, 0.020981678, 0.671320686, 0.606074889, -0.749504749]],
    ["Fe", "pbe", [-6.818782645, 0.01839727, 0.152374987, -0.160109048, -1.691516295]],
    ["Au", "lda-vwn", [-6.627219323, 0.074563428, -0.368018736, -0.722912792, -1.09861949, -0.886767359]],
  ])("keeps the potential of %s in %s", async (symbol, xc, pinned) => {
    const { local, coreDensity, channels } = await softPseudopotential(symbol, xc);
    const nonLocal = channels.map(({ projectors, coupling }) => {
      const moments = projectors.map(moment);
      return sum(coupling.flatMap((row, i) => row.map((strength, j) => strength * moments[i] * moments[j])));
    });
    const found = [moment(local), coreDensity ? moment(coreDensity) : 0, ...nonLocal];
    expect(found).toEqual(pinned.map((value) => expect.closeTo(value, 7)));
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
    const start = () =>
      promisify(execFile)(process.execPath, ["bin/femdft.js", "run", input, "--json", "--out", scratchFolder()]);
    const energies = (await Promise.all([start(), start(), start()])).map(
      ({ stdout }) => JSON.parse(stdout).energy.total,
    );
    expect(new Set(energies).size).toBe(1);
    expect(readdirSync(join(cache, "soft-1"))).toEqual(["C.lda.upf"]);
  });
});
