import { expect, test } from "vitest";
import { readDeck } from "../../src/methods/read-deck.js";
import { checkCost } from "../../src/scf/cost.js";
import { prepare } from "../../src/scf/prepare.js";
import { box, jobOf, molecule, SILICON } from "../support/jobs.js";
import * as orbitalFree from "../../src/methods/orbital-free/setup.js";

const MEGABYTE = 2 ** 20;
const roomFor = (megabytes) => ({ ranks: 1, processes: 1, memory: megabytes * MEGABYTE });
const costOf = async (structure, options, megabytes) =>
  checkCost(await prepare(jobOf(structure, options), undefined, roomFor(megabytes)));
// prettier-ignore
const HYDROGEN = molecule([["H", 0, 0, 0], ["H", 0, 0, 1.4]]);

test.each([
  [/properties.orbitals, with 9000 bands.*of memory.*lower orbitals/, HYDROGEN, { properties: { orbitals: [9000] } }],
  [/bands.count = 3000, with.*of memory/, HYDROGEN, { bands: { kpoints: [[0, 0, 0]], count: 3000 } }],
  [/properties.orbitals needs 9000 bands.*functions/, SILICON, { properties: { orbitals: [9000] } }],
  [/electrons.kpoints/, SILICON, { model: { kgrid: [16, 16, 16] }, settings: { symmetry: false } }],
  [/larger mesh.spacing/, SILICON, { mesh: { spacing: 0.02 } }],
  [/fewer mesh.elements/, SILICON, { mesh: { elements: [4, 4, 4001] } }],
])("a refusal names its key: %s", async (message, structure, options) => {
  await expect(costOf(structure, options, 500)).rejects.toThrow(message);
});

test("a density of states is named when the run would fit without it", async () => {
  const { bytes } = await costOf(HYDROGEN, {}, 500);
  await expect(costOf(HYDROGEN, { properties: { dos: {} } }, bytes / MEGABYTE + 1)).rejects.toThrow(/properties.dos/);
});

test("a long periodic axis takes memory in proportion, unless it must keep its matrices", async () => {
  const bytesOf = async (cells, mesh?) => {
    const structure = { cell: box(2.6), fractional: [["Al", 0, 0, 0]], supercell: [cells, 1, 1] };
    const job = await readDeck({ method: "orbital-free", structure, mesh });
    return orbitalFree.checkCost(orbitalFree.prepare(job, undefined, roomFor(Infinity))).bytes;
  };
  expect(await bytesOf(2000)).toBeLessThan(2 * (await bytesOf(1000)));
  const prime = 4001;
  expect(await bytesOf(400, { elements: [prime, 6, 6] })).toBeGreaterThan(3 * 8 * prime ** 2);
});
