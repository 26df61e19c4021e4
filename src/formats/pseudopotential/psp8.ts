// Reads ABINIT's pseudopotential format 8, which ONCVPSP writes and PseudoDojo publishes.

import { Lines, readAbinitHeader } from "./abinit.js";
import { damaged } from "./faults.js";
import { numberOf, wholeNumber, words } from "./fortran.js";
import { MOST_PROJECTORS, type Projector, type RadialData, type Shell } from "./radial-data.js";

const SCALAR_PART = "is fully relativistic. Its spin-orbit projectors are left out, as ABINIT does without spinors.";

type Coupled = Projector & { readonly energy: number };

const uncoupled = (all: readonly Coupled[]): Pick<RadialData, "projectors" | "coupling"> => ({
  projectors: all.map(({ angularMomentum, values }) => ({ angularMomentum, values })),
  coupling: all.map(({ energy }, i) => all.map((_, j) => (i === j ? energy : 0))),
});

export function readPsp8(text: string, spinOrbit = false): RadialData {
  const lines = new Lines(text);
  const { symbol, valence, functional, highest, localChannel, points } = readAbinitHeader(lines);
  const [coreRadius, coreFlag] = lines.numbers(2);
  const readCounts = (channels: number): number[] =>
    lines.next(channels).map((word) => wholeNumber(word, "the number of projectors", MOST_PROJECTORS));
  const counts = readCounts(highest + 1);
  if (counts[localChannel] > 0) throw damaged(`line 5 gives projectors to l = ${localChannel}, the local channel`);
  // 1 adds the valence density at the end, 2 adds spin-orbit projectors, 3 adds both.
  const extension = wholeNumber(lines.next(1)[0], "extension_switch", 3);
  const spinOrbitCounts = extension >= 2 ? readCounts(highest) : [];

  const readProjectors = (angularMomentum: number, count = counts[angularMomentum]): Coupled[] => {
    if (count === 0) return [];
    const energies = lines.heading(angularMomentum, count);
    const [, ...columns] = lines.block(points, count);
    return columns.map((values, i) => ({ angularMomentum, values, energy: energies[i] }));
  };
  const scalar: Coupled[] = [];
  // The local potential takes its place among the channels, in the order of l.
  for (let l = 0; l < localChannel && l <= highest; l++) scalar.push(...readProjectors(l));
  lines.heading(localChannel, 0);
  const [radii, local] = lines.block(points, 1);
  for (let l = localChannel + 1; l <= highest; l++) scalar.push(...readProjectors(l));
  // The projectors above are already the average over j. These, from l = 1, multiply L . S.
  const difference = spinOrbitCounts.flatMap((count, i) => readProjectors(i + 1, count));
  const core = coreFlag > 0 ? lines.block(points, 1)[1] : undefined;
  if (extension % 2 === 1) lines.block(points, 1);

  return {
    symbol,
    valence,
    functional,
    shells: generatorShells(text),
    radii,
    local,
    ...uncoupled(scalar),
    spinOrbit: spinOrbit && extension >= 2 ? uncoupled(difference) : undefined,
    coreDensity: core?.filter((_, i) => radii[i] <= coreRadius).map((value) => value / (4 * Math.PI)),
    notice: !spinOrbit && extension >= 2 ? SCALAR_PART : undefined,
  };
}

/** ONCVPSP appends its input: "symbol Z core-count valence-count ...", then "n l electrons" for each shell. */
function generatorShells(text: string): Shell[] {
  const input = text.split("<INPUT>")[1] ?? "";
  const [atom = [], ...rows] = input
    .split("\n")
    .map((line) => words(line.split("#")[0]).map(numberOf))
    .filter((row) => row.length > 0);
  const [, , coreCount, valenceCount] = atom;
  return rows
    .slice(coreCount, coreCount + valenceCount)
    .map(([, angularMomentum, electrons]) => ({ angularMomentum, electrons }));
}
