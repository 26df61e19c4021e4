import { expect, test } from "vitest";
import { combine, normalise, scale, subtract, triple } from "../../src/linalg/vector3.js";
import { prepare } from "../../src/scf/prepare.js";
import { box, crystal, jobOf, largestGap, molecule, outcomeOf } from "../support/jobs.js";

const DIAGONAL = normalise([1, 2, -2]);
const row = (direction, places) => places.map(([symbol, place]) => [symbol, ...scale(direction, place)]);
const meshOf = async (structure, options?) => (await prepare(jobOf(structure, options))).discretisation;
const pointCount = ({ size }) => size.points.reduce((a, b) => a * b);
const chain = (direction) =>
  row(
    direction,
    Array.from({ length: 20 }, (_, atom) => ["Al", 5 * atom]),
  );

test("a chain or a ribbon along a diagonal has the points of one along an axis", async () => {
  const straight = pointCount(await meshOf(molecule(chain([1, 0, 0]))));
  expect(pointCount(await meshOf(molecule(chain(DIAGONAL))))).toBe(straight);
  const ribbon = (across) => ({ ...crystal(box(1), chain(across), [false, false, true]), cell: box(1, 1, 6) });
  expect(pointCount(await meshOf(ribbon([0.6, 0.8, 0])))).toBe(pointCount(await meshOf(ribbon([1, 0, 0]))));
});

test("a small molecule whose density is saved keeps the Cartesian axes however it lies", async () => {
  const { mesh } = await meshOf(
    molecule(
      row(DIAGONAL, [
        ["O", 0],
        ["O", 2.3],
      ]),
    ),
    { properties: { density: true } },
  );
  expect(mesh.cell).toEqual(box(1));
});

test("forces, the dipole and the density of a turned mesh are in the user's frame", async () => {
  // prettier-ignore
  const places = [["Al", 0], ["H", 2.7], ["Al", 17], ["H", 19.7]];
  const options = { properties: { density: true }, settings: { tolerance: 1e-4 } };
  const { result: straight } = await outcomeOf(molecule(row([1, 0, 0], places)), options);
  const structure = molecule(row(DIAGONAL, places));
  expect((await meshOf(structure)).mesh.cell).not.toEqual(box(1));
  const { result, fields } = await outcomeOf(structure, options);
  expect(result.energy.total).toBeCloseTo(straight.energy.total, 5);
  const turned = ([along]) => scale(DIAGONAL, along);
  expect(largestGap(result.forces, straight.forces.map(turned))).toBeLessThan(1e-4);
  expect(largestGap(result.dipole, turned(straight.dipole))).toBeLessThan(5e-3);

  const [{ origin, steps, counts, values }] = fields;
  const indices = (i) => [i % counts[0], Math.floor(i / counts[0]) % counts[1], Math.floor(i / counts[0] / counts[1])];
  const total = values.reduce((a, b) => a + b);
  const mean = triple((axis) => values.reduce((all, value, i) => all + value * indices(i)[axis], 0) / total);
  const centre = subtract(scale(DIAGONAL, (3 * 17 + 2.7 + 19.7) / 8), scale(result.dipole, 1 / 8));
  expect(largestGap(combine(mean, steps), subtract(centre, origin))).toBeLessThan(0.05);
});
