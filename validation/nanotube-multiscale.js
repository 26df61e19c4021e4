// The multiscale model against the atomistic one, and against itself on other meshes and load steps.
//
//     npx tsc && node validation/nanotube-multiscale.js
//
// Exits 1 if a force is more than 2% from the atomistic one, or not below the perfect tube's.

import { run } from "../dist/index.js";

const STRAINS = [0.01, 0.02, 0.04, 0.06];
const solve = async (keys) =>
  (await run({ method: "nanotube", nanotube: { potential: "rebo", strains: STRAINS, ...keys } }, { threads: 1 }))
    .nanotube;
const defect = (kind, at, angle = 0, orientation) => ({ kind, at, angle, orientation });
const percent = (value) => `${(100 * value).toFixed(2)}%`.padStart(7);

const CASES = [
  [[5, 5], 10, [defect("divacancy", 0.5)]],
  [[5, 5], 10, [defect("vacancy", 0.5)]],
  [[5, 5], 10, [defect("stone-wales", 0.5)]],
  [[5, 5], 10, [defect("divacancy", 0.5, 0, 90)]],
  [[5, 5], 10, [defect("vacancy", 0.5, 0, 90)]],
  [[5, 5], 10, [defect("divacancy", 0.2), defect("divacancy", 0.5), defect("divacancy", 0.8)]],
  [[5, 5], 20, [defect("divacancy", 0.1), defect("vacancy", 0.4, 120), defect("stone-wales", 0.75, 200)]],
  [[10, 0], 10, [defect("divacancy", 0.5)]],
  [[10, 0], 10, [defect("divacancy", 0.5, 0, 60)]],
  [[10, 0], 12, [defect("vacancy", 0.2), defect("divacancy", 0.5, 180), defect("stone-wales", 0.85, 90)]],
  [[10, 10], 10, [defect("divacancy", 0.25), defect("vacancy", 0.75, 180)]],
];

console.log(`Multiscale force over atomistic, less 1, at strains of ${STRAINS.join(", ")}`);
for (const [chirality, nanometres, defects] of CASES) {
  const tube = { chirality, length: `${nanometres} nm` };
  const perfect = await solve({ ...tube, model: "multiscale" });
  const multiscale = await solve({ ...tube, defects, model: "multiscale" });
  const atomistic = await solve({ ...tube, defects, model: "atomistic" });
  const errors = multiscale.axialForcesNN.map((force, i) => (force ?? NaN) / atomistic.axialForcesNN[i] - 1);
  const softer = multiscale.axialForcesNN.every((force, i) => force < perfect.axialForcesNN[i]);
  const holds = softer && errors.every((error) => Math.abs(error) < 0.02);
  const names = atomistic.defects.map(({ kind, orientation }) => `${kind} ${orientation}°`).join(", ");
  console.log(`${holds ? "ok  " : "FAIL"}${errors.map(percent).join("")}  (${chirality}) ${nanometres} nm: ${names}`);
  if (!holds) process.exitCode = 1;
}

console.log("\nForce in nN at a strain of 0.06: (20,20), 16 nm, one divacancy, in cells of 2 nm");
const wide = {
  chirality: [20, 20],
  length: "16 nm",
  segment: "2 nm",
  model: "multiscale",
  defects: [defect("divacancy", 0.45)],
};
const forceOf = async (keys) => (await solve({ ...wide, ...keys })).axialForcesNN.at(-1).toFixed(8);
for (const count of [2, 4, 8, 16, 32]) {
  console.log(`  ${count} x ${1.25 * 2 * count} elements: ${await forceOf({ elements: [count, 2.5 * count] })}`);
}
for (const steps of [6, 17]) {
  console.log(`  ${steps} load steps: ${await forceOf({ elements: [4, 10], strains: { to: 0.06, steps } })}`);
}
