import { describe, expect, it, onTestFinished, vi } from "vitest";
import { buildStructure, run } from "../../../src/index.js";
import { withOwnCheckpoints } from "../../../src/methods/kohn-sham/default-potentials.js";
import { kohnSham } from "../../../src/methods/kohn-sham/method.js";
import { readRequest } from "../../../src/methods/read-deck.js";
import { openSession } from "../../../src/runtime/session.js";
import { scratchFile, scratchFolder } from "../../support/scratch.js";

const fcc = (half) => [0, 1, 2].map((row) => [0, 1, 2].map((column) => (row === column ? 0 : half)));
const rockSalt = (half, first, second) => ({
  cell: fcc(half),
  fractional: [
    [first, 0, 0, 0],
    [second, 0.5, 0.5, 0.5],
  ],
});
const SALT = {
  structure: rockSalt(2.82, "Na", "Cl"),
  electrons: { kpoints: [1, 1, 1] },
  properties: { "band-edges": false },
};

const withElectrons = (keys) => ({ ...SALT, electrons: { ...SALT.electrons, ...keys } });
const warningsOf = async (deck) => (await kohnSham.plan((await readRequest(deck)).job, 1)).warnings.join();

function limitMemory(megabytes) {
  const spy = vi.spyOn(process, "constrainedMemory").mockReturnValue(megabytes * 2 ** 20);
  onTestFinished(() => spy.mockRestore());
}

describe("a deck that names no potentials", () => {
  it("is told when the soft table would be several times cheaper", async () =>
    expect(await warningsOf(SALT)).toMatch(
      /With electrons.pseudopotentials = "soft" the run would be about \d+0 times/,
    ));

  it.each([
    ["GTH is named", withElectrons({ pseudopotentials: { Na: "gth-lda" } })],
    ["the mesh is set by hand", { ...SALT, mesh: { spacing: "0.08 bohr" } }],
    ["GTH is as soft", { structure: rockSalt(2.6, "Al", "Si"), electrons: { kpoints: [24, 24, 24] } }],
  ])("is told nothing when %s", async (_, deck) => expect(await warningsOf(deck)).not.toContain("soft"));

  it("takes the soft table when GTH does not fit, says so, and restarts", async () => {
    limitMemory(130);
    const options = { threads: 1, out: scratchFolder() };
    const result = await run(SALT, options);
    expect(result.settings.pseudopotentials).toEqual({ Na: "soft-1", Cl: "soft-1" });
    expect(result.warnings[0]).toMatch(/would not fit this machine's memory, so the run takes .* = "soft"/);
    const named = await run(withElectrons({ pseudopotentials: "soft" }), { threads: 1 });
    expect(result.energy.total).toBeCloseTo(named.energy.total, 9);
    expect((await run(SALT, { ...options, restart: true })).scf.length).toBeLessThan(result.scf.length);
  });

  it("does so for a structure file that is run alone", async () => {
    limitMemory(250);
    const text = "salt\n2.82\n0 1 1\n1 0 1\n1 1 0\nNa Cl\n1 1\nDirect\n0 0 0\n0.5 0.5 0.5\n";
    expect(await warningsOf(scratchFile("POSCAR", text))).toContain("so the run takes");
  });

  it("keeps GTH for an element that the table lacks", async () =>
    expect(await warningsOf({ ...SALT, structure: rockSalt(3.2, "Na", "Ce") })).toContain('= { Na = "soft" }'));

  it("is refused when a potential is named, or when nothing fits", async () => {
    limitMemory(130);
    await expect(warningsOf(withElectrons({ pseudopotentials: { Cl: "gth-lda" } }))).rejects.toThrow(/would need/);
    limitMemory(50);
    await expect(warningsOf(SALT)).rejects.toThrow(/would need .* or more machines.$/);
  });

  it("is refused with advice in a sweep or a calculator, whose energies must stay comparable", async () => {
    limitMemory(130);
    const advice = /would need .* It would fit with electrons.pseudopotentials = "soft"/;
    const sweep = { key: "electrons.xc", values: ["lda", "lda-pw"] };
    await expect(run({ ...SALT, sweep }, { threads: 1 })).rejects.toThrow(advice);
    const session = openSession({ electrons: SALT.electrons }, { threads: 1 });
    onTestFinished(() => session.close());
    const energy = session.solve(await buildStructure(SALT.structure)).then((state) => state.energy.total);
    await expect(energy).rejects.toThrow(advice);
  });

  it("keeps the checkpoints of replaced potentials apart from GTH's", () => {
    const restored = { density: Float64Array.of(1) };
    const rank = { checkpoints: { restored, save: (name, values) => (restored[name] = values()) } };
    const own = () => withOwnCheckpoints(rank, { defaultPotentials: "replaced" }).checkpoints;
    expect(own().restored).toEqual({});
    own().save("density", () => Float64Array.of(2));
    expect([restored.density[0], own().restored.density[0]]).toEqual([1, 2]);
  });
});
