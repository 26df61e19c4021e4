// Solves silicon once and saves it. Its bands and its density of states then come from the file, with no new SCF.

import { buildStructure, createCalculator, loadGroundState, saveGroundState } from "femdft";

const silicon = await buildStructure({
  cell: [
    [0, 2.715, 2.715],
    [2.715, 0, 2.715],
    [2.715, 2.715, 0],
  ],
  fractional: [
    ["Si", 0, 0, 0],
    ["Si", 0.25, 0.25, 0.25],
  ],
});
const calculator = createCalculator(
  { electrons: { pseudopotentials: "soft", kpoints: [4, 4, 4] } },
  { signal: AbortSignal.timeout(100_000) },
);
const onProgress = (progress) => progress.kind === "scf" && console.log(`Step ${progress.step}: ${progress.energy} Ha`);
await saveGroundState(await calculator.solve(silicon, { onProgress }), "silicon.state");

const state = await loadGroundState("silicon.state");
const { gap } = await calculator.bands(state, { path: "G X", points: 20 });
const { energies } = await calculator.densityOfStates(state, { width: "0.2 eV" });
await calculator.close();
console.log(`The density of states has ${energies.length} points.`);
console.log(`The gap is ${(27.211386 * gap).toFixed(2)} eV.`);
