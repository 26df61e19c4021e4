import { describe, expect, it } from "vitest";
import { solveAllElectron } from "../../../src/atom/shooting/all-electron.js";
import { logGrid } from "../../../src/atom/shooting/log-grid.js";
import { boundWave, LIGHT_SPEED } from "../../../src/atom/shooting/radial-equation.js";
import { run } from "../../../src/index.js";
import { groundConfiguration } from "../../../src/structure/elements.js";

const atom = (element, electrons, more = {}) =>
  run({ method: "radial-atom", structure: { element }, electrons, ...more });

describe("the relativistic atom", () => {
  // Kotochigova et al., NIST's atomic reference data for electronic structure calculations, ScRLDA and RLDA.
  it.each([
    ["Ne", "scalar", -128.336369, { "1s": -30.315584, "2p": -0.497551 }],
    ["Xe", "scalar", -7430.574788, { "4d": -2.187468, "5p": -0.308113 }],
    ["Au", "scalar", -18963.123612, { "5d": -0.262411, "6s": -0.221999 }],
    ["U", "scalar", -27899.641656, { "1s": -4234.557545, "5f": -0.13339 }],
    ["Ne", "full", -128.336403, { "2p1/2": -0.50004, "2p3/2": -0.496232 }],
    ["Xe", "full", -7433.498065, { "5p1/2": -0.340204, "5p3/2": -0.293849 }],
    ["Au", "full", -18998.624707, { "5d3/2": -0.29788, "6s1/2": -0.222547 }],
    ["U", "full", -28001.132325, { "1s1/2": -4223.419021, "5f7/2": -0.116047 }],
  ])("gives NIST's %s with %s relativity", async (symbol, relativity, energy, levels) => {
    const result = await atom(symbol, { xc: "lda-vwn", relativity, "relativistic-exchange": true });
    expect(result.converged).toBe(true);
    expect(Math.abs(result.energy.total - energy)).toBeLessThan(2e-6);
    for (const [name, level] of Object.entries(levels))
      expect(Math.abs(result.orbitals[name] - level)).toBeLessThan(2e-6);
  });

  it.each([-1, 1, -2])("gives Dirac's level of one electron with kappa = %i", (kappa) => {
    const [charge, n, grid] = [80, 3, logGrid(80, 0.01)];
    const l = kappa > 0 ? kappa : -kappa - 1;
    const equation = { grid, potential: grid.radii.map((r) => -charge / r), l, kappa, lightSpeed: LIGHT_SPEED };
    const coupling = charge / LIGHT_SPEED;
    const defect = n - Math.abs(kappa) + Math.sqrt(kappa ** 2 - coupling ** 2);
    const exact = LIGHT_SPEED ** 2 * (1 / Math.hypot(1, coupling / defect) - 1);
    expect(boundWave(equation, n - l - 1, -1).energy).toBeCloseTo(exact, 6);
  });

  it("without relativity, agrees with the B-spline atom in PBE", async () => {
    const model = { charge: 26, shells: groundConfiguration("Fe"), functional: "pbe", relativity: "none" };
    const splines = await atom("Fe", { xc: "pbe" });
    expect(Math.abs(solveAllElectron(logGrid(26, 0.01), model).energy - splines.energy.total)).toBeLessThan(2e-6);
  });

  it.each([
    [{ relativity: "scalar", pseudopotentials: { Ne: "gth-lda" } }, {}, /relativity does not apply to a pseudo/],
    [{ relativity: "full" }, { kinetic: { functional: "tfw" } }, /relativity does not apply to the orbital-free/],
    [{ "relativistic-exchange": true }, {}, /relativistic-exchange needs relativity/],
  ])("refuses %o", (electrons, more, message) => expect(atom("Ne", electrons, more)).rejects.toThrow(message));
});
