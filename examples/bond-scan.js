// The bond of the hydrogen molecule, from the force along a scan. Each geometry starts from the one before.

import { buildStructure, createCalculator } from "femdft";

const calculator = createCalculator({ accuracy: "draft", electrons: { xc: "pbe", pseudopotentials: "soft" } });
const rows = [];
for (const length of [0.72, 0.74, 0.76, 0.78]) {
  const structure = await buildStructure({
    cartesian: [
      ["H", 0, 0, 0],
      ["H", 0, 0, length],
    ],
  });
  const { energy, forces } = await calculator.solve(structure);
  rows.push({ length, force: forces[1][2] });
  console.log(`${length} Å  ${energy.total.toFixed(6)} Ha  ${forces[1][2].toFixed(5)} Ha/bohr`);
}
await calculator.close();

const past = rows.findIndex(({ force }) => force < 0);
const [short, long] = [rows[past - 1], rows[past]];
const bond = short.length + ((long.length - short.length) * short.force) / (short.force - long.force);
console.log(`The bond is ${bond.toFixed(3)} Å long.`);
