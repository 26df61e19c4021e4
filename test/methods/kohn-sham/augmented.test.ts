// Ultrasoft and PAW files by every way of running, and against pw.x 7.5 with the same inputs.

import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { createCalculator, loadGroundState, run, saveGroundState } from "../../../dist/index.js";
import { ACCURACY } from "../../../src/discretisation/accuracy.js";
import { INPUTS } from "../../support/augmented-inputs.js";
import { FOLDER, MULTIPOLES, PAW } from "../../support/augmented.js";
import { crystal, fcc, largestGap } from "../../support/jobs.js";
import { BIN, launch, LIBRARIES, mpirun } from "../../support/launch.js";
import { scratchFile, scratchFolder } from "../../support/scratch.js";

const { standard } = ACCURACY;

// In pw.x's units and signs: the energy, the first atom's force along x, the stress xx and xy, and the moment.
it.each([
  ["carbide", -28.50456656, 0.0299604, 0.00106889, -0.00009374, 0],
  ["diamond", -22.5420251, 0.0743706, 0.00297721, -0.00042308, 0],
  ["nickel", -85.72374552, 0, -0.00006956, 0, 0.79],
  ["chromium", -248.13274778, 0, -0.0000911, 0, 4.17],
])("a pw.x input of %s gives pw.x's answer", async (name, total, force, normal, shear, moment) => {
  const { energy, forces, stress, magnetization } = await run(scratchFile("scf.in", INPUTS[name]), { threads: 1 });
  expect(energy.differencesOnly).toEqual(name === "diamond" ? ["C"] : undefined);
  const promised = energy.differencesOnly ? ACCURACY.draft : standard;
  expect(Math.abs(energy.total - total / 2) / forces.length).toBeLessThan(promised.energy);
  expect(Math.abs(forces[0][0] - force / 2)).toBeLessThan(standard.force);
  expect(largestGap(stress[0], [-normal / 2, -shear / 2, -shear / 2])).toBeLessThan(standard.stress);
  expect(Math.abs((magnetization ?? 0) - moment)).toBeLessThan(0.01);
});

describe("silicon carbide, ultrasoft and PAW", () => {
  const carbideOf = (x) => crystal(fcc(8.2), [["Si", 0, 0, 0], ["C", x, 0.25, 0.25]]); // prettier-ignore
  const settings = {
    accuracy: "draft",
    electrons: {
      xc: "pbe",
      pseudopotentials: { Si: join(FOLDER, MULTIPOLES), C: join(FOLDER, PAW) },
      kpoints: [1, 1, 1],
      smearing: "none",
    },
    solver: { tolerance: 1e-6 },
  };
  /** It is large enough for several ranks to share its one k-point. */
  const text = `accuracy = "draft"
solver = { tolerance = 1e-5 }
properties = { band-edges = false }
[structure]
units = "bohr"
cell = ${JSON.stringify(fcc(8.2))}
fractional = [["Si", 0, 0, 0], ["C", 0.26, 0.25, 0.25]]
supercell = [2, 2, 2]
[electrons]
xc = "pbe"
pseudopotentials = { Si = "${join(FOLDER, MULTIPOLES)}", C = "${join(FOLDER, PAW)}" }
kpoints = [1, 1, 1]
smearing = "none"
`;

  it("gives one answer on threads, under MPI and on both back ends", async () => {
    const deck = scratchFile("deck.toml", text);
    const alone = await run(deck, { threads: 1 });
    const command = [process.execPath, BIN, "run", deck, "--threads", "1", "--json", "--out", join(dirname(deck), "o")];
    const others = [await run(deck, { threads: 2 }), await run(deck, { threads: 1, backend: "builtin" })];
    expect(others[0].run.threads).toBe(2);
    for (const library of LIBRARIES.slice(0, 1)) {
      others.push(JSON.parse((await launch([...mpirun(library, 2), ...command])).out));
      expect(others[2].run.mpi.processes).toBe(2);
    }
    for (const { energy, forces, stress } of others) {
      expect((energy.total - alone.energy.total) / forces.length).toBeCloseTo(0, 8);
      expect(largestGap([forces, stress], [alone.forces, alone.stress])).toBeLessThan(1e-5);
    }
  });

  it("is a ground state of the library, to save, to compute on and to start from", async () => {
    const [first, second] = [2, 1].map((threads) => createCalculator(settings, { threads }));
    const state = await first.solve(carbideOf(0.26));
    const path = join(scratchFolder(), "carbide.state");
    await saveGroundState(state, path);
    const loaded = await loadGroundState(path);

    const { energies, reference } = await second.bands(loaded, { kpoints: [[0, 0, 0]], count: 4 });
    const levels = energies[0].map((level) => level + reference);
    expect(largestGap(levels, state.levels[0][0].slice(0, 4))).toBeLessThan(1e-5);

    const [warm, cold] = [
      await second.solve(carbideOf(0.261), { start: loaded }),
      await first.solve(carbideOf(0.261), { start: null }),
    ];
    await Promise.all([first.close(), second.close()]);
    expect(warm.energy.total).toBeCloseTo(cold.energy.total, 6);
    expect(warm.scf[0].residual).toBeLessThan(cold.scf[0].residual / 10);
  });

  it("is refused on an assembled mesh", async () => {
    const deck = scratchFile("deck.toml", `mesh = { basis = "lagrange" }\n${text}`);
    await expect(run(deck, { threads: 1 })).rejects.toThrow(/ultrasoft/i);
  });
});
