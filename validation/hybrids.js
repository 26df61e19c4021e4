// Exact exchange against what must hold, against a finer mesh, and against pw.x. It exits with 1 if a limit is passed.
//
//   node validation/hybrids.js [PATTERN]
//
// The comparisons with pw.x need it on the PATH, and Debian's quantum-espresso-data.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ACCURACY } from "../dist/discretisation/accuracy.js";
import { run } from "../dist/index.js";
import { EV_PER_HARTREE } from "../dist/units.js";

const pattern = new RegExp(process.argv[2] ?? "");
const flat = (value) => [value].flat(3);
const distance = (a, b) => Math.max(...flat(a).map((value, i) => Math.abs(value - flat(b)[i])));

// prettier-ignore
const fcc = (a) => [[0, a / 2, a / 2], [a / 2, 0, a / 2], [a / 2, a / 2, 0]];
// prettier-ignore
const STRUCTURES = {
  silicon: { cell: fcc(10.26), fractional: [["Si", 0, 0, 0], ["Si", 0.25, 0.25, 0.25]] },
  arsenide: { cell: fcc(10.68), fractional: [["Al", 0, 0, 0], ["As", 0.25, 0.25, 0.25]] },
  strained: { cell: [[0.1, 5.13, 5], [5.13, 0, 5.2], [5.3, 5.13, 0]], fractional: [["Si", 0, 0, 0], ["Si", 0.27, 0.25, 0.24]] },
  diamond: { cell: fcc(6.74), fractional: [["C", 0, 0, 0], ["C", 0.27, 0.25, 0.25]] },
  oxide: { cell: fcc(7.96), fractional: [["Mg", 0, 0, 0], ["O", 0.52, 0.5, 0.5]] },
  aluminium: { cell: fcc(7.6), fractional: [["Al", 0, 0, 0]] },
  graphene: { cell: [[4.65, 0, 0], [-2.325, 4.027018, 0], [0, 0, 20]], periodic: [true, true, false], fractional: [["C", 1 / 3, 2 / 3, 0], ["C", 2 / 3, 1 / 3, 0]] },
  nitride: { cell: [[4.73, 0, 0], [-2.365, 4.0963, 0], [0, 0, 20]], periodic: [true, true, false], fractional: [["B", 1 / 3, 2 / 3, 0], ["N", 2 / 3, 1 / 3, 0]] },
  buckled: { cell: [[7.3, 0, 0], [-3.65, 6.321985, 0], [0, 0, 20]], periodic: [true, true, false], fractional: [["Si", 1 / 3, 2 / 3, 0.02], ["Si", 2 / 3, 1 / 3, -0.02]] },
  chain: { cell: [[20, 0, 0], [0, 20, 0], [0, 0, 5]], periodic: [false, false, true], cartesian: [["H", 0, 0, 0], ["H", 0.3, 0, 1.4]] },
  water: { cartesian: [["O", 0, 0, 0.22], ["H", 0, 1.5, -0.89], ["H", 0, -1.5, -0.89]] },
  hydrogen: { cartesian: [["H", 0, 0, 0], ["H", 0, 0, 1.4]] },
};
const SMEARING = { kind: "cold", width: "0.03 Ha" };

async function solve(structure, xc, kpoints, { electrons, threads = 1, ...rest } = {}) {
  const atoms = { units: "bohr", ...(STRUCTURES[structure] ?? structure) };
  const deck = { structure: atoms, electrons: { xc, kpoints, pseudopotentials: "soft", ...electrons }, ...rest };
  const result = await run(deck, { threads });
  if (!result.converged) throw new Error(result.warnings.join(" "));
  return result;
}

const differences = (a, b) => ({
  energy: Math.abs(a.energy.total - b.energy.total) / a.forces.length,
  level: distance(a.bands.energies, b.bands.energies),
  force: distance(a.forces, b.forces),
  stress: a.stress ? distance(a.stress, b.stress) : 0,
});

const POINTS = { kpoints: [[0, 0, 0], [0.2, 0.1, 0]], count: 6 }; // prettier-ignore
const TIGHT = { energy: 1e-5, level: 5e-5, force: 3e-5, stress: 1e-6 };

/** Each gives its differences, and their limits. */
const CHECKS = {};

for (const [name, xc, kpoints, electrons] of [
  ["silicon", "pbe0", [3, 3, 3]],
  ["silicon", "hse06", [2, 2, 2], { kshift: [1, 1, 1] }],
  ["aluminium", "hse06", [3, 3, 3], { smearing: SMEARING }],
  ["arsenide", "hse06", [2, 2, 2], { pseudopotentials: {}, "spin-orbit": true }],
  [
    "aluminium",
    "pbe0",
    [3, 3, 3],
    { pseudopotentials: {}, "spin-orbit": true, moments: [[0, 0, 0.5]], smearing: SMEARING },
  ],
  ["buckled", "pbe0", [3, 3, 1], { smearing: SMEARING }],
]) {
  CHECKS[`symmetry ${name} ${xc}`] = async () => {
    const [on, off] = [true, false].map((symmetry) => ({ electrons, solver: { symmetry }, bands: POINTS }));
    return [differences(await solve(name, xc, kpoints, on), await solve(name, xc, kpoints, off)), TIGHT];
  };
}

for (const [name, xc, kpoints] of [
  ["strained", "pbe0", [2, 2, 2]],
  ["hydrogen", "hf"],
]) {
  CHECKS[`threads ${name} ${xc}`] = async () => {
    const [one, three] = [1, 3].map((threads) => ({ threads, accuracy: "draft", solver: { tolerance: 1e-6 } }));
    return [
      differences(await solve(name, xc, kpoints, one), await solve(name, xc, kpoints, three)),
      { ...TIGHT, energy: 1e-8 },
    ];
  };
}

CHECKS["spinors without spin-orbit coupling"] = async () => {
  const [collinear, tilted] = [[1.2], [[0.4, 0.8, 0.8]]].map((moments) => ({
    accuracy: "draft",
    electrons: { moments, smearing: { kind: "gaussian", width: "0.01 Ha" } },
  }));
  const cell = { cell: fcc(11), fractional: [["Si", 0, 0, 0]] };
  const [a, b] = [await solve(cell, "hse06", [2, 2, 2], collinear), await solve(cell, "hse06", [2, 2, 2], tilted)];
  return [{ energy: Math.abs(a.energy.total - b.energy.total) }, TIGHT];
};

// Along an open axis the walls must leave no trace: far apart, a periodic array's members are free.
for (const periodic of [
  [true, true, false],
  [true, false, false],
]) {
  // prettier-ignore
  CHECKS[`far images along ${periodic.filter(Boolean).length} axes`] = async () => {
    const cell = [[24, 0, 0], [0, 24, 0], [0, 0, 24]]; // prettier-ignore
    const atom = { cartesian: [["He", 0, 0, 0]] };
    const options = { accuracy: "draft" };
    const [free, array] = [await solve(atom, "hf", undefined, options), await solve({ ...atom, cell, periodic }, "hf", [1, 1, 1], options)];
    return [{ energy: Math.abs(free.energy.total - array.energy.total), level: Math.abs(free.bands.reference - array.bands.reference) }, ACCURACY.draft];
  };
}

for (const [name, xc, kpoints, electrons] of [
  ["strained", "hse06", [2, 2, 2]],
  ["strained", "hf", [2, 2, 2]],
  ["diamond", "pbe0", [2, 2, 2]],
  ["oxide", "hse06", [2, 2, 2]],
  ["oxide", "hf", [2, 2, 2]],
  ["aluminium", "hse06", [4, 4, 4], { smearing: SMEARING }],
  ["nitride", "hse06", [3, 3, 1]],
  ["chain", "pbe0", [1, 1, 4]],
  ["water", "pbe0"],
]) {
  const at = (accuracy) =>
    solve(name, xc, kpoints, {
      accuracy,
      electrons,
      bands: { kpoints: [[0, 0, 0]], count: { chain: 1, water: 4 }[name] ?? 5 },
    });
  let finer;
  for (const accuracy of ["draft", "standard"]) {
    CHECKS[`accuracy ${name} ${xc} ${accuracy}`] = async () => {
      const result = await at(accuracy);
      finer ??= await at("high");
      return [{ ...differences(result, finer), estimate: result.energy.errorPerAtom }, ACCURACY[accuracy]];
    };
  }
}

// The atoms lie off pw.x's grid: where the gradient vanishes, it leaves out the screened part of HSE's semilocal exchange.
const espressoInput = (system, grid) => `&control
 pseudo_dir='/usr/share/espresso/pseudo', disk_io='none', tprnfor=.true.
/
&system
 ibrav=2, celldm(1)=10.26, nat=2, ntyp=1, ecutwfc=40, nbnd=6, ${system}
/
&electrons
 conv_thr=1e-8
/
ATOMIC_SPECIES
Si 28.086 Si.pbe-rrkj.UPF
ATOMIC_POSITIONS alat
Si 0.013 0.007 0.003
Si 0.28 0.257 0.253
K_POINTS ${grid}
`;

for (const [system, grid] of [
  ["input_dft='hse', exxdiv_treatment='none', x_gamma_extrapolation=.false.", "automatic\n2 2 2 0 0 0"],
  ["input_dft='pbe0'", "automatic\n2 2 2 1 1 1"],
  ["input_dft='pbe0', exx_fraction=0.4, nqx1=2, nqx2=2, nqx3=2", "automatic\n4 4 4 0 0 0"],
  ["input_dft='hf', x_gamma_extrapolation=.false.", "automatic\n2 2 2 0 0 0"],
  ["input_dft='pbe0'", "gamma"],
]) {
  CHECKS[`pw.x ${system} ${grid.replace("\n", " ")}`] = async () => {
    const folder = mkdtempSync(join(tmpdir(), "femdft-hybrids-"));
    try {
      writeFileSync(join(folder, "pw.in"), espressoInput(system, grid));
      const { stdout, error } = spawnSync("pw.x", ["-in", "pw.in"], { cwd: folder, encoding: "utf8" });
      if (error) throw error;
      const last = (line) => [...stdout.matchAll(line)].at(-1).slice(1).map(Number);
      const [[energy], [top, bottom]] = [last(/!!.*=\s*(\S+)/g), last(/lowest unoccupied.*:\s*(\S+)\s+(\S+)/g)];
      const force = last(/atom +1 type.*=\s*(\S+)\s+(\S+)\s+(\S+)/g).map((own) => own / 2);
      const result = await run(join(folder, "pw.in"), { threads: 1 });
      const level = Math.abs(result.bands.gap - (bottom - top) / EV_PER_HARTREE);
      return [
        { energy: Math.abs(result.energy.total - energy / 2) / 2, level, force: distance(force, result.forces[0]) },
        ACCURACY.standard,
      ];
    } finally {
      rmSync(folder, { recursive: true });
    }
  };
}

for (const [name, check] of Object.entries(CHECKS).filter(([name]) => pattern.test(name))) {
  const [found, limits] = await check();
  const cells = Object.entries(found).map(
    ([key, value]) => `${key} ${value.toExponential(1)}${value > limits[key] ? " (over)" : ""}`,
  );
  console.log(`${name}: ${cells.join(", ")}`);
  if (Object.keys(found).some((key) => found[key] > limits[key])) process.exitCode = 1;
}
