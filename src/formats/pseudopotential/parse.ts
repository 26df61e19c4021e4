// Turns the text of a UPF, psp8, GTH or local recpot file into a pseudopotential, or says why it cannot.

import { InputError } from "../../errors.js";
import { sum } from "../../linalg/vectors.js";
import type { Pseudopotential } from "../../physics/pseudopotential/pseudopotential.js";
import { abinitFormat } from "./abinit.js";
import { checkAugmentation } from "./augmentation-checks.js";
import { ALTERNATIVES, damaged, truncated, unsupported } from "./faults.js";
import { isGthFile, readGth } from "./gth.js";
import { readPsp8 } from "./psp8.js";
import type { RadialData } from "./radial-data.js";
import { isRecpot, readRecpot } from "./recpot.js";
import { channelTables, coreTable, localTable, withAtomTables } from "./resample.js";
import { isUpf, readUpf } from "./upf.js";

/**
 * The format is told from the text. `fileName` is for messages, and `symbol` is the element the file should be for. A fully
 * relativistic file gives only its scalar part, unless `spinOrbit` is asked for.
 */
export function parsePseudopotential(
  text: string,
  fileName: string,
  symbol: string,
  spinOrbit = false,
): Pseudopotential {
  try {
    const lines = text.replace(/\r\n?/g, "\n");
    if (isRecpot(lines)) return readRecpot(lines, fileName, symbol);
    const { notice, ...found } = isGthFile(lines) ? readGth(lines, spinOrbit) : tabulate(read(lines, spinOrbit));
    if (found.symbol !== "" && found.symbol.toLowerCase() !== symbol.toLowerCase()) {
      throw new InputError(`is for the element ${found.symbol}, not ${symbol}. Give a file for ${symbol}.`);
    }
    return { ...found, symbol, name: fileName, ...(notice && { notice: `${fileName} (${symbol}) ${notice}` }) };
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`The pseudopotential file ${fileName} ${error.message}`);
    throw error;
  }
}

function tabulate(data: RadialData): Omit<Pseudopotential, "name"> {
  checkGrid(data);
  checkFunctions(data);
  if (data.spinOrbit) checkFunctions({ ...data, ...data.spinOrbit });
  const flaw = data.augmentation && checkAugmentation(data.augmentation, data.projectors);
  return {
    symbol: data.symbol,
    valence: data.valence,
    occupations: neutralOccupations(data),
    functional: data.functional,
    local: localTable(data),
    channels: channelTables(data),
    ...(data.spinOrbit && { spinOrbit: channelTables({ radii: data.radii, ...data.spinOrbit }) }),
    coreDensity: coreTable(data),
    ...(data.augmentation && { augmentation: withAtomTables(data.augmentation, data) }),
    notice: data.notice ?? flaw,
  };
}

function read(text: string, spinOrbit: boolean): RadialData {
  if (text.trim() === "") throw truncated("it is empty");
  if (isUpf(text)) return readUpf(text, spinOrbit);
  const format = abinitFormat(text);
  if (format === 8) return readPsp8(text, spinOrbit);
  if (format === 7 || /<paw_(setup|dataset)/.test(text)) throw unsupported("a PAW data set in another format than UPF");
  if (format !== undefined) throw unsupported(`in ABINIT's format ${format}`);
  if (/<psml\b/.test(text)) throw unsupported("in the PSML format");
  if (/<html\b/i.test(text)) throw new InputError("is a web page. Download the raw file that it links to.");
  const older = "If it is in one of pw.x's older formats, upfconv.x -u turns it into UPF.";
  throw new InputError(`is in an unknown format, neither UPF nor psp8. ${ALTERNATIVES} ${older}`);
}

function checkGrid({ radii, local }: RadialData): void {
  if (radii[0] < 0 || radii.some((r, i) => i > 0 && r <= radii[i - 1])) throw damaged("its radii do not increase");
  if (local.length < 20) throw damaged(`its grid has only ${local.length} usable points`);
  const end = radii[local.length - 1];
  if (end < 0.5 || end > 100) throw damaged(`its local potential ends at ${end} bohr`);
}

function checkFunctions({ valence, radii, local, projectors, coupling, coreDensity }: RadialData): void {
  if (valence <= 0 || valence > 120) throw damaged(`its valence is ${valence}`);
  const charge = -radii[local.length - 1] * local[local.length - 1];
  if (Math.abs(charge / valence - 1) > 0.05) {
    throw damaged(`its valence is ${valence}, but its local potential ends like a charge of ${charge.toPrecision(4)}`);
  }
  for (const { angularMomentum, values } of projectors) {
    if (angularMomentum > 3) throw unsupported(`a potential with projectors past f (l = ${angularMomentum})`);
    if (values.some((value, i) => value !== 0 && radii[i] > 1000)) throw damaged("a projector reaches past 1000 bohr");
  }
  const arrays = [local, coreDensity ?? [], ...coupling, ...projectors.map(({ values }) => values)];
  if (arrays.some((array) => array.some((value) => Math.abs(value) > 1e15))) throw damaged("it holds values over 1e15");
  const isLopsided = (entry: number, mirror: number): boolean =>
    Math.abs(entry - mirror) > 1e-6 * (1 + Math.abs(entry));
  if (coupling.some((row, i) => row.some((entry, j) => isLopsided(entry, coupling[j][i])))) {
    throw damaged("the matrix that couples its projectors is not symmetric");
  }
}

/** Undefined unless the file's shells are those of the neutral atom. A negative occupation marks an unbound state. */
function neutralOccupations({ shells, valence }: RadialData): number[] | undefined {
  const occupations = [0, 1, 2, 3].map((l) =>
    sum(shells.filter((shell) => shell.angularMomentum === l && shell.electrons > 0).map((shell) => shell.electrons)),
  );
  return Math.abs(sum(occupations) - valence) < 1e-6 ? occupations : undefined;
}

/** By element. A pw.x input's files are needed twice: to write its deck, and by that deck. */
const lastRead = new Map<string, { text: string; spinOrbit: boolean; pseudopotential: Pseudopotential }>();

const sources = new WeakMap<Pseudopotential, string>();

/** The text that `parseOnce` read a potential from, for the parts of its file that few runs need. */
export const sourceOf = (pseudopotential: Pseudopotential): string | undefined => sources.get(pseudopotential);

export function parseOnce(text: string, name: string, symbol: string, spinOrbit = false): Pseudopotential {
  const last = lastRead.get(symbol);
  if (last?.text === text && last.spinOrbit === spinOrbit && last.pseudopotential.name === name)
    return last.pseudopotential;
  const pseudopotential = parsePseudopotential(text, name, symbol, spinOrbit);
  sources.set(pseudopotential, text);
  lastRead.set(symbol, { text, spinOrbit, pseudopotential });
  return pseudopotential;
}
