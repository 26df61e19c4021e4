// The command and the library around a stand-in solver, whose outcomes the tests choose.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "smol-toml";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { main } from "../../src/cli/main.js";
import { VERSION } from "../../src/cli/version.js";
import { InputError, run } from "../../src/index.js";
import { ATOM, CRYSTAL } from "../io/decks.js";
import { scratchFile, scratchFolder } from "../io/scratch.js";
import { bands, crystal, rows } from "../report/samples.js";

const { solve, converge, startTeam, close } = vi.hoisted(() => ({
  solve: vi.fn(),
  converge: vi.fn(),
  startTeam: vi.fn(),
  close: vi.fn(),
}));
vi.mock("../../src/solvers/solve.js", () => ({ solve, converge }));
vi.mock("../../src/solvers/team.js", () => ({ startTeam }));

const outcome = (changes = {}) => ({ result: { ...crystal, bands, ...changes }, fields: [] });

beforeEach(() => {
  vi.resetAllMocks();
  vi.stubEnv("FEMDFT_BACKEND", "");
  startTeam.mockReturnValue({ close });
  solve.mockImplementation(async (_, { report }) => {
    report({ kind: "note", text: "Chose a grid." });
    report({ kind: "scf", step: 1, energy: -7.5, residual: 0.25 });
    return outcome();
  });
});

async function femdft(...args) {
  const said = { out: "", err: "" };
  const status = await main(args, { out: (text) => (said.out += text), err: (text) => (said.err += text) });
  expect(close).toHaveBeenCalledTimes(startTeam.mock.calls.length);
  return { status, ...said };
}

async function onDeck(command, text, ...flags) {
  const deck = scratchFile("si.toml", text);
  const folder = join(dirname(deck), "out");
  const saved = () => JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));
  return { folder, saved, ...(await femdft(command, deck, "--out", folder, ...flags)) };
}

describe("femdft run", () => {
  it("puts progress on standard error, the summary on standard output and the result in the folder", async () => {
    const { status, out, err, saved } = await onDeck("run", CRYSTAL);
    expect(status).toBe(0);
    expect(err).toMatch(/^Chose a grid\.\n +SCF +1 +energy +-7\.50000000 Ha +residual 2\.5e-1\n$/);
    expect(out).toMatch(/Silicon: converged.*bands\.csv, bands\.svg, result\.json\n$/s);
    expect(saved().run).toMatchObject({ version: VERSION, backend: "OpenBLAS", threads: 2 });
    expect(saved().run.seconds).toBeGreaterThan(0);
  });

  it("prints the result and nothing else with --json", async () => {
    const { out, saved } = await onDeck("run", CRYSTAL, "--json");
    expect(JSON.parse(out)).toEqual(saved());
  });

  it("lets flags override the deck and the environment", async () => {
    vi.stubEnv("FEMDFT_BACKEND", "BLAS");
    await onDeck("run", `accuracy = "high"\n${CRYSTAL}`, "--threads", "3", "--accuracy", "Draft");
    await onDeck("run", `accuracy = "high"\n${CRYSTAL}`, "--backend", "builtin");
    expect(startTeam.mock.calls).toEqual([
      [3, "blas"],
      [undefined, "builtin"],
    ]);
    expect(solve.mock.calls.map(([job, { backend }]) => `${job.accuracy} ${backend}`)).toEqual([
      "draft blas",
      "high builtin",
    ]);
  });

  it.each([
    [["--threads", "0"], /--threads must be a whole number/],
    [["--threads", "100000"], /limit of 256/],
    [["--accuracy", "hihg"], /Did you mean "high"/],
    [["--backend", "gpu"], /--backend must be "auto", "blas" or "builtin"/],
    [["--thread", "2"], /unknown option.*--threads/s],
    [["--restart"], /not supported by this version/],
    [["--out", ""], /must name a folder/],
    [["second.toml"], /too many arguments/],
  ])("exits 2 on the flags %j", async (flags, message) => {
    expect(await onDeck("run", CRYSTAL, ...flags)).toMatchObject({ status: 2, err: expect.stringMatching(message) });
    expect(startTeam).not.toHaveBeenCalled();
  });

  it("exits 2 on a bad deck with one line, and makes no folder", async () => {
    const { status, out, err, folder } = await onDeck("run", `titel = "x"\n${CRYSTAL}`);
    expect([status, out, existsSync(folder)]).toEqual([2, "", false]);
    expect(err).toMatch(/^femdft: .*si\.toml:1: titel .*"title"\?\n$/);
  });

  it("tries the folder before it computes", async () => {
    const { status, err } = await onDeck("run", CRYSTAL, "--out", scratchFile("taken", ""));
    expect([status, solve.mock.calls.length]).toEqual([2, 0]);
    expect(err).toContain("Cannot write to the output folder");
  });

  it("exits 3 with the result saved and the advice printed when it does not converge", async () => {
    solve.mockResolvedValue(outcome({ converged: false, warnings: ["Try more steps."] }));
    const { status, err, saved } = await onDeck("run", CRYSTAL, "--json");
    expect([status, saved().converged]).toEqual([3, false]);
    expect(err).toMatch(/Warning: Try more steps\.\nThe run did not converge/);
  });

  it("prints each warning of a converged run once", async () => {
    solve.mockImplementation(async (_, { report }) => {
      report({ kind: "warning", text: "Early." });
      return outcome({ warnings: ["Early.", "Late."] });
    });
    expect((await onDeck("run", CRYSTAL)).err).toBe("Warning: Early.\nWarning: Late.\n");
  });

  it.each([
    [new InputError("Too large for memory."), 2, /^femdft: Too large for memory\.\n$/],
    [new RangeError("A bug."), 1, /failed unexpectedly.*A bug/],
  ])("keeps the earlier result when the solver throws %s", async (error, status, message) => {
    const { folder, saved } = await onDeck("run", CRYSTAL);
    const before = saved();
    solve.mockRejectedValue(error);
    expect(await onDeck("run", CRYSTAL, "--out", folder)).toMatchObject({
      status,
      err: expect.stringMatching(message),
    });
    expect(saved()).toEqual(before);
  });
});

describe("femdft converge", () => {
  it("prints the table and saves the plot", async () => {
    converge.mockResolvedValue({ rows, met: true, outcome: outcome() });
    const { status, out, folder } = await onDeck("converge", `task = "eos"\n${CRYSTAL}`, "--target", "2d-6 Ry/atom");
    expect(status).toBe(0);
    expect(converge.mock.calls[0].slice(0, 2)).toMatchObject([{ task: "energy" }, 1e-6]);
    expect(out).toMatch(/unknowns.*13,824/s);
    expect(readdirSync(folder)).toEqual(expect.arrayContaining(["convergence.csv", "convergence.svg", "result.json"]));
  });

  it("exits 3 short of the target", async () => {
    converge.mockResolvedValue({ rows, met: false, outcome: outcome() });
    const { status, err, saved } = await onDeck("converge", CRYSTAL);
    expect([status, saved().converged]).toEqual([3, false]);
    expect(err).toContain("1.0e-5 Ha per atom");
  });

  it("refuses a target with no unit, and a radial atom", async () => {
    expect((await onDeck("converge", CRYSTAL, "--target", "1e-5")).err).toMatch(/--target needs a unit.*"1e-5 Ha"/);
    expect(await onDeck("converge", ATOM)).toMatchObject({ status: 2, err: expect.stringContaining("no mesh") });
  });
});

describe("femdft", () => {
  it("gives its help and its version", async () => {
    expect(await femdft("--version")).toEqual({ status: 0, out: `${VERSION}\n`, err: "" });
    expect(await femdft("run", "--help")).toMatchObject({ status: 0, out: expect.stringContaining("--threads") });
    expect(await femdft()).toMatchObject({ status: 2, err: expect.stringContaining("Usage") });
    expect(await femdft("rnu")).toMatchObject({ status: 2, err: expect.stringContaining("Did you mean run") });
  });
});

describe("the library", () => {
  it("runs an object, reports progress, and writes only when asked", async () => {
    const [kinds, out] = [[], scratchFolder()];
    const result = await run(parse(CRYSTAL), { onProgress: ({ kind }) => kinds.push(kind) });
    expect([result.energy.total, kinds]).toEqual([-7.9, ["note", "scf"]]);
    await run(scratchFile("si.toml", CRYSTAL), { out });
    expect(readdirSync(out)).toContain("result.json");
    expect(close).toHaveBeenCalledTimes(2);
  });

  it("rejects bad decks and options with an InputError", async () => {
    for (const deck of [{}, null, 7, []]) await expect(run(deck)).rejects.toBeInstanceOf(InputError);
    await expect(run(parse(CRYSTAL), { thread: 2 })).rejects.toThrow(/options\.thread .*"threads"/);
    await expect(run(parse(CRYSTAL), { threads: 1.5 })).rejects.toThrow(/options\.threads must be a whole number/);
  });
});
