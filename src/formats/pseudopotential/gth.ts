// Reads the parameters of a Gaussian potential in ABINIT's formats 10 and 12, which pw.x takes as .gth files.

import { gthChannels, gthTables } from "../../physics/pseudopotential/gth.js";
import { type GthChannel, symmetricMatrix } from "../../physics/pseudopotential/gth-table.js";
import type { Pseudopotential } from "../../physics/pseudopotential/pseudopotential.js";
import { type RadialTable, radialTable } from "../../physics/radial-table.js";
import { abinitFormat, Lines, readAbinitHeader } from "./abinit.js";
import { damaged } from "./faults.js";
import { wholeNumber } from "./fortran.js";

const WITH_CORE = 12;

export const isGthFile = (text: string): boolean => [10, WITH_CORE].includes(abinitFormat(text) ?? 0);

function checkedRadius(radius: number): number {
  if (radius < 0.02 || radius > 5) throw damaged(`one of its Gaussians has a radius of ${radius} bohr`);
  return radius;
}

/** A line that holds a radius, a count, and that many values. */
function countedLine(lines: Lines, most: number): { radius: number; values: number[] } {
  const count = wholeNumber(lines.peek(2)[1], "the count after a radius", most);
  const [radius, , ...values] = lines.numbers(count + 2);
  return { radius, values };
}

/** Its scalar part and its spin-orbit part, unless they are zero. */
function readChannel(lines: Lines, angularMomentum: number): GthChannel[][] {
  const { radius, values } = countedLine(lines, 3);
  const size = values.length;
  for (let length = size - 1; length > 0; length--) values.push(...lines.numbers(length));
  const spinOrbit: number[] = [];
  if (angularMomentum > 0) for (let length = size; length > 0; length--) spinOrbit.push(...lines.numbers(length));
  return [values, spinOrbit].map((own) =>
    own.some(Boolean) ? [{ angularMomentum, radius: checkedRadius(radius), coupling: symmetricMatrix(own) }] : [],
  );
}

/** A Gaussian that holds a fraction of the core's electrons (Willand et al., J. Chem. Phys. 138, 104109). */
function readCore(lines: Lines, coreElectrons: number): RadialTable | undefined {
  const [radius, fraction] = lines.numbers(2);
  if (fraction * coreElectrons === 0) return undefined;
  const peak = (fraction * coreElectrons) / (Math.sqrt(2 * Math.PI) * checkedRadius(radius)) ** 3;
  return radialTable(7 * radius, 0.005, (r) => peak * Math.exp(-((r / radius) ** 2) / 2));
}

export function readGth(text: string, spinOrbit = false): Omit<Pseudopotential, "name"> {
  const lines = new Lines(text);
  const { symbol, atomicNumber, valence, functional, highest } = readAbinitHeader(lines);
  if (valence <= 0 || valence > atomicNumber) throw damaged(`its valence is ${valence}`);
  const { radius, values: coefficients } = countedLine(lines, 4);
  const stated = wholeNumber(lines.next(1)[0], "the number of channels in line 5", 4);
  if (stated > highest + 1 || highest > 3) throw damaged(`line 5 gives ${stated} channels, but lmax is ${highest}`);
  const parts = Array.from({ length: stated && highest + 1 }, (_, l) => readChannel(lines, l));
  const [channels, differences] = [0, 1].map((part) => parts.flatMap((own) => own[part]));
  return {
    symbol,
    valence,
    functional,
    ...gthTables(valence, { local: { radius: checkedRadius(radius), coefficients }, channels }),
    ...(spinOrbit && differences.length > 0 && { spinOrbit: gthChannels(differences) }),
    coreDensity: abinitFormat(text) === WITH_CORE ? readCore(lines, atomicNumber - valence) : undefined,
  };
}
