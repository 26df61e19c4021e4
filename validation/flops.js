// Where a run's matrix products go, how near they come to the library's peak, and how long their operations alone would take.

import { kernels, multiplyInto } from "../dist/linalg/dense.js";
import { run } from "../dist/index.js";
import { printHeadings, printRow } from "./runs.js";

export function gigaflops(flops, work) {
  work(); // The first call also pays for fresh memory.
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < 400; count++) work();
  return (flops * count) / (performance.now() - start) / 1e6;
}

function peakOf(Numbers) {
  const [out, a] = [0, 1].map(() => ({ rows: 1000, columns: 1000, complex: false, data: new Numbers(1e6).fill(0.5) }));
  return Math.max(...[0, 1, 2].map(() => gigaflops(2e9, () => multiplyInto(out, a, "plain", a, "plain"))));
}

/** Two of a transform's three sizes are those of one axis. The deck must have more bands than an axis has points. */
export async function printFlops(deck, pointsPerAxis) {
  const peaks = { single: peakOf(Float32Array), double: peakOf(Float64Array) };
  const [backend, tallies] = [kernels(), new Map()];
  const { multiply } = backend;
  backend.multiply = (out, a, formA, ...rest) => {
    const sizes = [out.rows, out.columns, formA === "plain" ? a.columns : a.rows].sort((x, y) => x - y);
    const precision = out.data instanceof Float32Array ? "single" : "double";
    const isTransform = sizes[1] <= pointsPerAxis && sizes[0] > pointsPerAxis / 2;
    const name = `${isTransform ? "to the points and back" : "bands with bands, and the rest"}, ${precision}`;
    const tally = tallies.get(name) ?? { peak: peaks[precision], operations: 0, seconds: 0 };
    const start = performance.now();
    multiply(out, a, formA, ...rest);
    tally.seconds += (performance.now() - start) / 1000;
    tally.operations += (out.complex ? 8e-9 : 2e-9) * sizes[0] * sizes[1] * sizes[2];
    tallies.set(name, tally);
  };
  const start = performance.now();
  await run(deck, { threads: 1 });
  const seconds = (performance.now() - start) / 1000;
  backend.multiply = multiply;

  printHeadings("products", "GFlop", "time (s)", "share of the peak", "time at the peak (s)");
  let least = 0;
  for (const [name, { peak, operations, seconds }] of [...tallies].sort()) {
    least += operations / peak;
    const share = `${Math.round((100 * operations) / peak / seconds)}%`;
    printRow(name, operations.toFixed(0), seconds.toFixed(1), share, (operations / peak).toFixed(1));
  }
  printRow("the whole run", "", seconds.toFixed(1), `${Math.round((100 * least) / seconds)}%`, least.toFixed(1));
  console.log(`\nThe peaks are ${peaks.single.toFixed(0)} and ${peaks.double.toFixed(0)} GFlop/s.`);
}
