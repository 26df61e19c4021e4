import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { main } from "../../src/cli/main.js";
import { METHOD_NAMES } from "../../src/methods/registry.js";
import { scratchFile, scratchFolder } from "../support/scratch.js";

async function femdft(...args) {
  const said = { out: "", err: "" };
  const status = await main(args, { out: (text) => (said.out += text), err: (text) => (said.err += text) });
  return { status, ...said };
}

async function starter(...method) {
  const deck = join(scratchFolder(), "deck.toml");
  expect((await femdft("init", ...method, "--out", deck)).status).toBe(0);
  return deck;
}

describe("femdft init", () => {
  it.each(METHOD_NAMES)("writes a %s deck that passes the check", async (method) => {
    const { status, out, err } = await femdft("check", await starter(method));
    expect([err, status]).toEqual(["", 0]);
    expect(out).toMatch(new RegExp(`Method: ${method}[^]*Memory: about \\d`));
    expect(out).not.toContain("Warning");
  });

  it("never overwrites, and guesses a misspelt method", async () => {
    const mine = scratchFile("deck.toml", "mine");
    expect(await femdft("init", "--out", mine)).toMatchObject({
      status: 2,
      err: expect.stringContaining("in the way"),
    });
    expect(readFileSync(mine, "utf8")).toBe("mine");
    expect((await femdft("init", "nanotub", "--out", mine)).err).toContain('Did you mean "nanotube"?');
  });
});

describe("femdft check", () => {
  it("gives the mesh, k-points and threads that the flags lead to", async () => {
    const deck = await starter();
    const draft = await femdft("check", deck, "--accuracy", "draft", "--threads", "3");
    const high = await femdft("check", deck, "--accuracy", "high");
    expect(draft.out).toMatch(/k-points: refined until .* 5 x 5 x 5[^]*with 3 threads/);
    const elements = ({ out }) => Number(/(\d+) elements/.exec(out)[1]);
    expect(elements(high)).toBeGreaterThan(elements(draft));
  });

  it("refuses what a run would refuse only after reading the deck", async () => {
    const deck = scratchFile("h.toml", '[structure]\ncartesian = [["H", 0, 0, 0]]\n[electrons]\nsmearing = "none"');
    expect(await femdft("check", deck)).toEqual({ status: 2, out: "", err: expect.stringContaining("odd number") });
  });
});
