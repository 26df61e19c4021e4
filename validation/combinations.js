// Each pair of features either works or is refused by name: node validation/combinations.js [PATTERN]
//
// A pair that works is solved on one thread and on three, and held to the same energy. A calculator then moves an atom
// and strains the cell at once, and the change of the energy is held to the forces and the virial. Its state is saved,
// loaded and asked for bands, which are held to the run's.

import { join } from "node:path";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { ACCURACY } from "../dist/discretisation/accuracy.js";
import { buildStructure, createCalculator, InputError, loadGroundState, run, saveGroundState } from "../dist/index.js";
import { fcc, largestGap, printHeadings, printRow } from "./runs.js";

const ULTRASOFT = "/usr/share/espresso/pseudo/Si.pbe-nl-rrkjus_psl.1.0.0.UPF";
const SMEARING = { kind: "gaussian", width: "0.02 Ha" };

// prettier-ignore
const FEATURES = {
  r2scan: { electrons: { xc: "r2scan" } },
  hse06: { electrons: { xc: "hse06" } },
  d3: { electrons: { dispersion: "d3-bj" } },
  hubbard: { electrons: { hubbard: { Si: { shell: "3p", u: "3 eV" } } } },
  "spin-orbit": { electrons: { "spin-orbit": true } },
  "non-collinear": { electrons: { moments: [[0, 0.6, 0.8], [0, -0.6, -0.8]], smearing: SMEARING } },
  spin: { electrons: { magnetization: 2 } },
  ultrasoft: { electrons: { pseudopotentials: { Si: ULTRASOFT } } },
  tetrahedra: { electrons: { occupations: "tetrahedra-linear" } },
  listed: { electrons: { occupations: [2, 2, 2, 1.5, 0.5] } },
  direct: { solver: { method: "direct" } },
};

const STRUCTURE = {
  units: "bohr",
  cell: fcc(10.26),
  fractional: [
    ["Si", 0, 0, 0],
    ["Si", 0.26, 0.26, 0.26],
  ],
};
const BANDS = { kpoints: [[0.2, 0.1, 0]], count: 4 };
/** In bohr, and as a strain. */
const [MOVE, STRAIN] = [0.005, 0.001];

/** Undefined if both set one key. */
function settingsOf(features) {
  const merged = (table, defaults) => Object.assign(defaults, ...features.map((own) => own[table]));
  const keys = features.flatMap((own) => Object.keys(own.electrons ?? {}));
  if (new Set(keys).size < keys.length) return undefined;
  return {
    accuracy: "draft",
    electrons: merged("electrons", { xc: "pbe", kpoints: [2, 1, 1] }),
    solver: merged("solver", { tolerance: 1e-5 }),
  };
}

function deformed(structure, sign) {
  const stretch = (row) => row.map((x) => x * (1 + sign * STRAIN));
  const positions = structure.positions.map((row, atom) => stretch(row).map((x) => x + atom * sign * MOVE));
  return { ...structure, cell: structure.cell.map(stretch), positions };
}

async function measure(settings, folder) {
  const deck = { ...settings, structure: STRUCTURE, bands: BANDS, properties: { "band-edges": false } };
  const [one, three] = [await run(deck, { threads: 1 }), await run(deck, { threads: 3 })];
  const calculator = createCalculator(settings, { threads: 1 });
  try {
    const structure = await buildStructure(STRUCTURE);
    const state = await calculator.solve(structure);
    const below = await calculator.solve(deformed(structure, -1));
    const above = await calculator.solve(deformed(structure, 1));
    const slope = [0, 1, 2].reduce((sum, i) => sum + STRAIN * state.virial[i][i] - MOVE * state.forces[1][i], 0);
    await saveGroundState(state, join(folder, "state"));
    const bands = await calculator.bands(await loadGroundState(join(folder, "state")), BANDS);
    return {
      converged: [one, three, state, below, above].every((own) => own.converged),
      gaps: [
        Math.abs(one.energy.total - three.energy.total),
        Math.abs((above.energy.total - below.energy.total) / 2 - slope),
        largestGap(one.bands.energies, bands.energies),
      ],
    };
  } finally {
    await calculator.close();
  }
}

// The slope may be off by what the standard level allows the forces and the stress.
const { force, stress, level } = ACCURACY.standard;
const LIMITS = [1e-7, 3 * (MOVE * force + STRAIN * stress * (10.26 ** 3 / 4)), level];
const folder = mkdtempSync(join(tmpdir(), "femdft-combinations-"));
const names = Object.keys(FEATURES);
printHeadings("features", "threads (Ha)", "slope (Ha)", "saved bands (Ha)", "verdict");
for (const pair of names.flatMap((first, i) => names.slice(i + 1).map((second) => [first, second]))) {
  const [name, settings] = [pair.join(" + "), settingsOf(pair.map((own) => FEATURES[own]))];
  if (!settings || !new RegExp(process.argv[2] ?? "").test(name)) continue;
  try {
    const { converged, gaps } = await measure(settings, folder);
    const holds = converged && gaps.every((gap, i) => gap <= LIMITS[i]);
    if (!holds) process.exitCode = 1;
    printRow(name, ...gaps.map((gap) => gap.toExponential(0)), holds ? "works" : converged ? "FAILS" : "UNCONVERGED");
  } catch (error) {
    const isRefusal = error instanceof InputError;
    if (!isRefusal) process.exitCode = 1;
    printRow(name, "", "", "", `${isRefusal ? "refused" : "FAILS"}: ${error.message.split("\n")[0]}`);
  }
}
rmSync(folder, { recursive: true });
