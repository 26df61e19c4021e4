// Every deck in inputs/ passes the check, and the quick ones give their pinned results. validation/pinned.js runs them all.

import { describe, expect, it } from "vitest";
import { main } from "../src/cli/main.js";
import { run } from "../src/index.js";
import { deckNames, deckPath, departures, pinnedValues, PORTABLE, readPins } from "./support/pins.js";

const pins = readPins();

describe("the decks in inputs/", () => {
  it("each have a pin", () => expect(Object.keys(pins)).toEqual(deckNames()));

  it.each(deckNames())("%s is ready to run", async (name) => {
    const said = { out: "", err: "" };
    const terminal = { out: (text) => (said.out += text), err: (text) => (said.err += text) };
    const status = await main(["check", deckPath(name), "--threads", "1"], terminal);
    expect([said.err, status]).toEqual(["", 0]);
    expect(said.out).toMatch(/ready to run[^]*Memory: about \d/);
  });

  it.each(PORTABLE)("%s holds its pin", async (name) => {
    const result = await run(deckPath(name), { threads: 1, backend: "builtin" });
    expect(result.converged).toBe(true);
    expect(departures(pinnedValues(result), pins[name].values)).toEqual([]);
  });
});

it("a pin notices a moved value, one between its samples, and a lost one", () => {
  const forces = Array.from({ length: 30 }, () => [0.1, 0.2, 0.3]);
  const pinned = pinnedValues({ energy: { total: -8 }, forces, magnetization: 1 });
  const moved = pinnedValues({ energy: { total: -8 + 2e-9 }, forces: forces.with(1, [0.1, 0.2, 0.300001]) });
  expect(departures(moved, pinned).map((line) => line.split(" ")[0])).toEqual([
    "energy.total",
    "forces",
    "magnetization",
  ]);
});
