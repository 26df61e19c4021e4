// The time and memory of Poisson problems of a hundred thousand and of a million unknowns, each in its own process.
// Usage: node validation/poisson-scaling.js [threads] [largest number of unknowns]

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { run } from "../dist/index.js";

const MESHES = [
  { shape: "tetrahedron", degree: 2 },
  { shape: "tetrahedron", degree: 1 },
  { shape: "hexahedron", degree: 2 },
  { basis: "bspline", degree: 3 },
];
const [threads = "1", largest = "1e6", task] = process.argv.slice(2);

if (task) {
  const structure = {
    units: "bohr",
    cell: [
      [1, 0, 0],
      [0.1, 1, 0],
      [0.2, 0.3, 1],
    ],
    periodic: [false, false, false],
  };
  const result = await run(
    { method: "poisson", structure, poisson: { source: "exp(x) * sin(5 y)" }, mesh: JSON.parse(task) },
    { threads: Number(threads) },
  );
  const { maxRSS, userCPUTime } = process.resourceUsage();
  const cost = `${result.run.seconds.toFixed(1)} s, ${(userCPUTime / 1e6).toFixed(1)} s of CPU, ${(maxRSS / 2 ** 20).toFixed(2)} GB`;
  console.log(`${task}: ${result.mesh.unknowns} unknowns, ${result.poisson.iterations} iterations, ${cost}`);
} else {
  for (const mesh of MESHES) {
    for (const unknowns of [largest / 10, Number(largest)]) {
      const n = Math.ceil((Math.cbrt(unknowns) + 1) / (mesh.shape ? mesh.degree : 1));
      const own = JSON.stringify({ ...mesh, elements: [n, n, n] });
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), threads, largest, own], { stdio: "inherit" });
    }
  }
}
