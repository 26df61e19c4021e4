// From electrons.hubbard to each atom's U and starting occupations, and the orbitals that the potentials' files hold.

import { SOFT_TABLE } from "../atom/generator/soft-table.js";
import { InputError } from "../errors.js";
import { sourceOf } from "../formats/pseudopotential/parse.js";
import { upfOrbitals } from "../formats/pseudopotential/upf-orbitals.js";
import { shellMomentum, type AtomicOrbital, type Hubbard, type HubbardSite } from "../physics/hubbard/model.js";
import type { Pseudopotential } from "../physics/pseudopotential/pseudopotential.js";
import type { KohnShamModel } from "../scf/job.js";
import { refuse } from "./fault.js";
import type { HubbardEntry } from "./hubbard-table.js";
import { isAllElectron } from "./pseudopotentials.js";
import { byElement } from "./structure.js";
import type { ElectronsTable } from "./tables.js";

const KEY = "electrons.hubbard";

type Model = Pick<KohnShamModel, "structure" | "pseudopotentials" | "spin">;

function forEachSpin<Given extends unknown[], Used>(
  key: string,
  given: Given | { up?: Given; down?: Given } | undefined,
  hasSpin: boolean,
  read: (own: Given) => Used,
): (Used | undefined)[] | undefined {
  if (!given) return undefined;
  if (Array.isArray(given)) return [read(given), read(given)];
  if (!hasSpin)
    refuse(key, "tells the spins apart, and this run has none. Give one list, or set electrons.spin = true.");
  return [given.up, given.down].map((own) => own && read(own));
}

function readSite(key: string, entry: HubbardEntry, hasSpin: boolean): HubbardSite {
  const { shell, u, start, "start-eigenvalues": eigenvalues } = entry;
  if (start && eigenvalues) refuse(`${key}.start`, "and start-eigenvalues are both given. Keep one.");
  const size = 2 * shellMomentum(shell) + 1;
  function checked<List extends unknown[]>(name: string, entries: List): List {
    if (entries.length === size) return entries;
    return refuse(
      `${key}.${name}`,
      `has ${entries.length} entries where ${shell} has ${size} orbitals. Give one for each.`,
    );
  }
  function matrixOf(given: number[] | number[][]): number[][] {
    const rows = checked("start", given).map((row, i) =>
      typeof row === "number" ? given.map((_, j) => (i === j ? row : 0)) : checked("start", row),
    );
    if (rows.some((row, i) => row[i] < 0 || row.some((entry, j) => Math.abs(entry - rows[j][i]) > 1e-6)))
      refuse(`${key}.start`, "must be symmetric, with occupations from 0 to 1 on its diagonal. Correct it.");
    return rows;
  }
  return {
    shell,
    u,
    matrices: forEachSpin(`${key}.start`, start, hasSpin, matrixOf),
    eigenvalues: forEachSpin(`${key}.start-eigenvalues`, eigenvalues, hasSpin, (own: number[]) =>
      checked("start-eigenvalues", own),
    ),
  };
}

function orbitalsInFile(potential: Pseudopotential): AtomicOrbital[] {
  const text = potential.name === SOFT_TABLE ? undefined : sourceOf(potential);
  try {
    return text ? upfOrbitals(text, potential) : [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse(KEY, `needs the orbitals in ${potential.name}, which ${error.message}`);
  }
}

export function readHubbard(
  electrons: ElectronsTable,
  { structure, pseudopotentials, spin }: Model,
): Hubbard | undefined {
  const { symbols } = structure;
  const sites = symbols.map((): HubbardSite | null => null);
  for (const [symbol, entries] of byElement(KEY, electrons.hubbard ?? {}, symbols)) {
    const key = `${KEY}.${symbol}`;
    if (isAllElectron(pseudopotentials[symbol].name))
      refuse(key, `needs a pseudopotential, and ${symbol} has all its electrons. Give it one, or remove this.`);
    for (const entry of [entries].flat()) {
      const site = readSite(key, entry, spin !== undefined);
      for (const atom of entry.atoms ?? symbols.flatMap((own, i) => (own === symbol ? i + 1 : []))) {
        if (symbols[atom - 1] !== symbol) {
          const found = symbols[atom - 1] ? `which is ${symbols[atom - 1]}` : `but there are ${symbols.length}`;
          refuse(`${key}.atoms`, `names atom ${atom}, ${found}. Correct it.`);
        }
        if (sites[atom - 1])
          refuse(key, `gives atom ${atom} a second U, and an atom may have one. List each entry's own atoms = […].`);
        sites[atom - 1] = site;
      }
    }
  }
  const projectors = electrons["hubbard-projectors"];
  if (!sites.some(Boolean))
    return projectors && refuse(`${KEY}-projectors`, `has no effect without ${KEY}. Add that, or remove this.`);
  const inFiles = Object.values(pseudopotentials).map((own) => [own.symbol, orbitalsInFile(own)] as const);
  return {
    projectors: projectors ?? "ortho-atomic",
    sites,
    orbitals: Object.fromEntries(inFiles.filter(([, own]) => own.length > 0)),
  };
}
