import { describe, expect, it } from "vitest";
import { checksOf } from "../../src/atom/generator/checks.js";
import { generate, referenceAtom } from "../../src/atom/generator/generate.js";
import { poleFinder, pseudoSurface } from "../../src/atom/generator/scattering.js";
import { minimumOnSphere, modesOf } from "../../src/atom/generator/small-algebra.js";
import { nearestPoint, runningIntegral } from "../../src/atom/shooting/log-grid.js";
import { parsePseudopotential } from "../../src/formats/pseudopotential/parse.js";
import { upfText } from "../../src/formats/pseudopotential/write-upf.js";

const channel = (radius, wavenumber, energies) => ({ radius, wavenumber, basis: 8, constraints: 4, energies });
const CALCIUM = {
  valence: ["3s", "3p", "4s"],
  channels: [channel(1.9, 6.5, []), channel(1.9, 6.5, [0.5]), channel(2.1, 6.5, [0, 1])],
  local: { radius: 1.7, shift: 0 },
  core: { radius: 1, shift: -1 },
};
const atom = referenceAtom("Ca", "pbe");
const generated = generate(atom, CALCIUM);
const checked = (made) => checksOf(made, parsePseudopotential(upfText(made), "Ca.upf", "Ca"));

describe("the generator", () => {
  it("keeps each shell's norm, and the shells orthogonal", () => {
    const [inner, outer] = generated.shells;
    const overlap = (a, b) =>
      runningIntegral(
        atom.grid,
        a.wave.map((value, i) => value * b.wave[i]),
      ).at(-1);
    expect(overlap(inner, inner)).toBeCloseTo(1, 4);
    expect(overlap(outer, outer)).toBeCloseTo(1, 4);
    expect(overlap(inner, outer)).toBeCloseTo(0, 4);
  });

  it("ends its projectors at zero, and its local potential as the ion's charge", () => {
    for (const { radius, projectors } of generated.channels) {
      for (const { value } of projectors) expect(Math.abs(value(radius - 1e-7))).toBeLessThan(1e-4);
    }
    const far = nearestPoint(atom.grid, 4);
    expect(generated.local[far] * atom.grid.radii[far]).toBeCloseTo(-10, 6);
  });

  it("leaves the least kinetic energy above the wavenumber that it is given", () => {
    const aimedAt = (wavenumber) =>
      generate(atom, { ...CALCIUM, channels: CALCIUM.channels.with(1, channel(1.9, wavenumber, [0.5])) }).shells[2];
    const [low, high] = [aimedAt(5).profile, aimedAt(7).profile];
    expect(low[20]).toBeLessThan(0.9 * high[20]);
    expect(high[28]).toBeLessThan(0.9 * low[28]);
  });

  it("gives the atom's levels, scattering and excitations from its file", () => {
    const { levels, excitations, scattering, energies, faults } = checked(generated);
    expect(faults).toEqual([]);
    expect(levels.map(({ name }) => name)).toEqual(["3s", "4s", "3p"]);
    for (const { atom, pseudo } of levels) expect(Math.abs(pseudo - atom)).toBeLessThan(2e-5);
    expect(excitations).toHaveLength(5);
    for (const { atom, pseudo } of excitations) expect(Math.abs(pseudo / atom - 1)).toBeLessThan(3e-3);
    const at = energies.findIndex((energy) => energy > 0.4);
    for (const { atom, pseudo } of scattering.slice(0, 3)) expect(Math.abs(pseudo[at] - atom[at])).toBeLessThan(0.01);
  });

  it("finds the ghost that a deep local potential binds", () => {
    const { faults } = checked(generate(atom, { ...CALCIUM, local: { radius: 1.7, shift: -90 } }));
    expect(faults.join()).toMatch(/ghost s level/);
  });

  it.each([
    [{ valence: ["3s", "3p", "3d"] }, /names 3d, which Ca does not occupy/],
    [{ valence: ["3s", "3p"] }, /holds 3s but not 4s/],
    [{ channels: CALCIUM.channels.slice(0, 1) }, /no p channel/],
    [{ channels: CALCIUM.channels.with(0, channel(1.9, 6, [1])) }, /3 projectors/],
    [{ channels: CALCIUM.channels.with(2, channel(2.1, 6, [1, 1])) }, /too close/],
    [{ local: { radius: 2, shift: 0 } }, /under the local one/],
    [{ core: { radius: 5, shift: 0 } }, /no density left/],
  ])("refuses %j", (change, message) => expect(() => generate(atom, { ...CALCIUM, ...change })).toThrow(message));
});

describe("its numerical parts", () => {
  it("gives a free particle's logarithmic derivative from the poles", () => {
    const [k, radius] = [1.3, 3];
    const x = k * radius;
    const exact = (Math.sin(x) / x - Math.cos(x)) / (k * (Math.cos(x) / x - Math.sin(x) / x ** 2 + Math.sin(x)));
    expect(
      pseudoSurface(
        poleFinder(1, radius)(() => 0, []),
        k ** 2 / 2,
      ).ratio,
    ).toBeCloseTo(exact, 8);
  });

  it("finds the least of a quadratic on a circle", () => {
    const matrix = [
      [2, 0.7],
      [0.7, -1],
    ];
    const cost = ([x, y]) => 2 * x * x + 1.4 * x * y - y * y + 2 * (0.3 * x - 0.5 * y);
    const scanned = Array.from({ length: 20000 }, (_, i) => cost([2 * Math.cos(i / 3000), 2 * Math.sin(i / 3000)]));
    const found = minimumOnSphere(
      modesOf(2, (i, j) => matrix[i][j]),
      [0.3, -0.5],
      2,
    );
    expect(cost(found)).toBeCloseTo(Math.min(...scanned), 5);
  });
});
