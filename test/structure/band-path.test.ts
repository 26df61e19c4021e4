import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { combine, dot, IDENTITY, norm, subtract } from "../../src/linalg/vector3.js";
import { bandPath, specialPoints } from "../../src/structure/band-path.js";
import { reciprocalCell, workingCell } from "../../src/structure/cell.js";
import { integerVectors } from "../../src/structure/lattice.js";
import { crystal, diagonal, disguise, expectClose, real, SEEDED, silicon, supercell, three } from "./samples.js";

const { lattices } = JSON.parse(readFileSync(new URL("special-points.json", import.meta.url), "utf8"));
const inLatin = (text) => text.replaceAll("Γ", "G").replaceAll("Σ", "S");
const labelsOf = async (structure, path) =>
  (await bandPath(structure, path)).labels.map(({ label }) => label).join(" ");

describe.each(lattices)("$name (%#)", ({ name, cell, path, points }) => {
  const standard = crystal(
    IDENTITY.map((row, axis) => cell[axis] ?? row),
    undefined,
    IDENTITY.map((_, axis) => axis < cell.length),
  );

  test("a standard cell has the points and the path that ASE gives", () => {
    const zone = specialPoints(standard);
    expect(zone.name).toBe(name);
    expect(inLatin(zone.path).replaceAll(" ", "").replaceAll("|", ",")).toBe(path);
    expect(Object.keys(zone.points)).toHaveLength(Object.keys(points).length + 1);
    for (const [label, point] of Object.entries(zone.points).slice(1)) expectClose(point, points[inLatin(label)], 1e-6);
  });

  test("the path has the same shape however the cell is written", async () => {
    const shape = async (structure) => {
      const { kpoints, distances } = await bandPath(structure, "auto", 1);
      return [distances, kpoints.map((point) => norm(combine(point, reciprocalCell(structure))))];
    };
    const expected = await shape(standard);
    for (const hide of fc.sample(disguise, { ...SEEDED, numRuns: 6 }))
      expectClose(await shape(hide(standard)), expected, 1e-6);
  });
});

test("the corners of the path lie on the zone's surface for any centred lattice", () => {
  const shapes = fc.tuple(three(real(2, 9)), real(0.3, 1.5), fc.nat(3));
  const property = fc.property(shapes, ([[a, b, c], angle, kind]) => {
    const structure = crystal(
      [
        [
          [a, b, 0],
          [-a, b, 0],
          [0, c * Math.cos(angle), c * Math.sin(angle)],
        ],

        [
          [0, b, c],
          [a, 0, c],
          [a, b, 0],
        ],
        [
          [-a, b, c],
          [a, -b, c],
          [a, b, -c],
        ],
        [
          [a, -angle, -angle],
          [-angle, a, -angle],
          [-angle, -angle, a],
        ].map((row) => row.map((entry) => entry + 1)),
      ][kind],
    );
    const reciprocal = reciprocalCell(structure);
    const reduced = workingCell(crystal(reciprocal));
    const faces = integerVectors(3, 1).map((cells) => combine(cells, reduced));
    const { path, points } = specialPoints(structure);
    for (const label of path.match(/[^ |Γ]+/g)) {
      const k = combine(points[label], reciprocal);
      expectClose(Math.max(...faces.map((face) => (2 * dot(k, face)) / dot(face, face))), 1, 1e-2);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test("the lattice is that of the cell as given, to the digits that people type", () => {
  expect(specialPoints(supercell(crystal(diagonal(5, 5, 5)), [1, 2, 1])).name).toBe("TET");
  expect(
    specialPoints(
      crystal([
        [2.46, 0, 0],
        [1.23, 2.1304, 0],
        [0, 0, 6.7],
      ]),
    ).name,
  ).toBe("HEX");
});

test("open axes may be in any slot", async () => {
  const along = async (periodic, path) => (await bandPath({ cell: diagonal(3, 4, 5), periodic }, path, 1)).kpoints;
  expect(await along([false, true, false], "auto")).toEqual([
    [0, 0, 0],
    [0, 0.5, 0],
  ]);
  expect(await along([true, false, true], "X Y")).toEqual([
    [0.5, 0, 0],
    [0, 0, 0.5],
  ]);
});

test("points are spread evenly, and distances follow them", async () => {
  const { kpoints, distances, labels } = await bandPath(silicon, "L G X W K G");
  expect(kpoints).toHaveLength(70);
  expect([labels[0].index, labels.at(-1).index]).toEqual([0, 69]);
  expect(kpoints[labels[2].index]).toEqual([0.5, 0, 0.5]);
  const reciprocal = reciprocalCell(silicon);
  const steps = kpoints.slice(1).map((point, index) => norm(combine(subtract(point, kpoints[index]), reciprocal)));
  expectClose(
    steps,
    distances.slice(1).map((distance, index) => distance - distances[index]),
  );
  expect(Math.max(...steps) / Math.min(...steps)).toBeLessThan(1.25);
});

test("a jump covers no distance", async () => {
  const { distances, labels } = await bandPath(silicon, "G X | K G", 21);
  expect(distances).toHaveLength(21);
  expect(labels[2].index).toBe(labels[1].index + 1);
  expectClose(
    labels.map(({ index }) => (distances[index] * 10.26) / (2 * Math.PI)),
    [0, 1, 1, 1 + Math.sqrt(9 / 8)],
  );
});

test("spelling is forgiven", async () => {
  for (const path of ["l gamma x, k Γ", "L-G-X|K-Gamma", "LGX,KG"])
    expect(await labelsOf(silicon, path)).toBe("L Γ X K Γ");
  const bodyCentred = crystal([
    [-2, 2, 3],
    [2, -2, 3],
    [2, 2, -3],
  ]);
  expect(await labelsOf(bodyCentred, "Sigma s1 Σ")).toBe("Σ Σ1 Σ");
});

test("bad paths are refused, with the way out", async () => {
  await expect(bandPath(silicon, "G M")).rejects.toThrow(/"M".*FCC.*Γ, K, L, U, W, X/);
  await expect(bandPath(silicon, " | ")).rejects.toThrow(/names no points/);
  await expect(bandPath(silicon, "auto", 0)).rejects.toThrow(InputError);
  await expect(bandPath({ ...silicon, periodic: [false, false, false] }, "auto")).rejects.toThrow(/molecule/);
});
