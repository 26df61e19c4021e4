// How many SCF steps the hard cases take: metals with few k-points, long cells, slabs and magnets.
//
//     npm run build && node validation/mixing.js [PATTERN]
//
// Exits 1 if one does not converge.

import { run } from "../dist/index.js";
import { fcc, printHeadings, printRow } from "./runs.js";

const box = (a, b = a, c = b) => [[a, 0, 0], [0, b, 0], [0, 0, c]]; // prettier-ignore
const bulk = (symbol, a) => ({ cell: fcc(a), fractional: [[symbol, 0, 0, 0]] });
/** Atoms in turn at the corner and the centre of a square of side `a`, `step` apart, and a little off those heights. */
const stack = (symbols, a, step, isSlab) => ({
  cell: box(a, a, step * symbols.length),
  periodic: [true, true, !isSlab],
  cartesian: symbols.map((symbol, i) => [
    symbol,
    (a * (i % 2)) / 2,
    (a * (i % 2)) / 2,
    step * i + 0.04 * Math.sin(2 * i * i),
  ]),
});
const many = (symbol, count) => Array(count).fill(symbol);
const soft = (electrons) => ({ xc: "pbe", pseudopotentials: "soft", ...electrons });
const antiferromagnet = (symbol, a) => ({
  cell: [[a, a / 2, a / 2], [a / 2, a, a / 2], [a / 2, a / 2, a]], // prettier-ignore
  fractional: [[symbol, 0, 0, 0], [symbol, 0.5, 0.5, 0.5], ["O", 0.25, 0.25, 0.25], ["O", 0.75, 0.75, 0.75]], // prettier-ignore
});
const heusler = (symbols, a) => ({
  cell: fcc(a),
  fractional: symbols.map((symbol, i) => [symbol, i / 4, i / 4, i / 4]),
});

/** The structure and the electrons. */
const SYSTEMS = {
  "Cu, GTH, 2 × 2 × 2": [bulk("Cu", 3.61), { kpoints: [2, 2, 2] }],
  "Cu, 2 × 2 × 2": [bulk("Cu", 3.61), soft({ kpoints: [2, 2, 2] })],
  "Cu, 8 × 8 × 8": [bulk("Cu", 3.61), soft({ kpoints: [8, 8, 8] })],
  "Pd, spin": [bulk("Pd", 3.94), soft({ kpoints: [6, 6, 6], spin: true })],
  "Ni, spin": [bulk("Ni", 3.52), soft({ kpoints: [6, 6, 6], spin: true })],
  "Al, 16 layers": [stack(many("Al", 16), 2.86, 2.02), soft({ kpoints: [4, 4, 1] })],
  "Al and Si, 12 layers": [stack([...many("Al", 6), ...many("Si", 6)], 2.86, 1.9), soft({ kpoints: [3, 3, 1] })],
  "Al and Ar, 12 layers": [stack([...many("Al", 7), ...many("Ar", 5)], 3.2, 2.3), soft({ kpoints: [3, 3, 1] })],
  "Ti, 4 layers": [stack(many("Ti", 4), 3.25, 1.62), soft({ kpoints: [3, 3, 1] })],
  "Al slab": [stack(many("Al", 7), 2.86, 2.02, true), soft({ kpoints: [4, 4, 1] })],
  "Fe slab": [stack(many("Fe", 3), 2.87, 1.43, true), soft({ kpoints: [3, 3, 1], spin: true })],
  "Cr, antiferromagnet": [stack(many("Cr", 2), 2.87, 1.435), soft({ kpoints: [3, 3, 3], moments: [1, -1] })],
  "Mn, 4 layers, spin": [stack(many("Mn", 4), 2.6, 1.75), soft({ kpoints: [3, 3, 1], spin: true })],
  "FeO, antiferromagnet": [antiferromagnet("Fe", 4.3), soft({ kpoints: [2, 2, 2], moments: [4, -4, 0, 0] })],
  "Fe₂MnGa": [heusler(["Mn", "Fe", "Ga", "Fe"], 5.7), soft({ kpoints: [3, 3, 3], spin: true })],
  CoFeMnGa: [heusler(["Mn", "Fe", "Ga", "Co"], 5.72), soft({ kpoints: [3, 3, 3], spin: true })],
};

printHeadings("system", "steps", "energy (Ha)", "moment", "time (s)");
for (const [name, [structure, electrons]] of Object.entries(SYSTEMS)) {
  if (!new RegExp(process.argv[2] ?? "").test(name)) continue;
  const deck = { structure, electrons, properties: { "band-edges": false } };
  const { scf, converged, energy, magnetization, run: used } = await run(deck, { threads: 1 });
  const steps = `${scf.length}${converged ? "" : " FAILED"}`;
  printRow(name, steps, energy.total.toFixed(6), magnetization?.toFixed(2) ?? "", used.seconds.toFixed(1));
  if (!converged) process.exitCode = 1;
}
