// Reads Quantum ESPRESSO's Unified Pseudopotential Format, versions 1 and 2. Its energies are in rydberg.

import { InputError } from "../../errors.js";
import { truncated, unsupported } from "./faults.js";
import { logical, real, wholeNumber, words } from "./fortran.js";
import { upfFunctional } from "./functional-labels.js";
import { MOST_POINTS, MOST_PROJECTORS, type Projector, type RadialData, type Shell } from "./radial-data.js";
import {
  requiredSection,
  type Section,
  sectionLines,
  sectionNumbers,
  sectionsNamed,
  upfSections,
} from "./upf-sections.js";

const RYDBERG = 0.5;

/** pw.x takes the local potential to be -Z/r, and the core density zero, from about here; files hold noise beyond. */
const TRUSTED_RADIUS = 10;

/** The header under the attribute names of version 2. */
type Header = Section["attributes"];

/** The parts that the two versions lay out differently. */
interface Layout {
  header(sections: readonly Section[]): Header;
  shells(sections: readonly Section[]): Shell[];
  /** `reach` is the number of points at which the projector is not zero. */
  projector(section: Section, points: number): Projector & { reach: number };
  coupling(section: Section, size: number): number[][];
}

export const isUpf = (text: string): boolean => /<(UPF\s+version|PP_INFO|PP_HEADER)/i.test(text);

export function readUpf(text: string): RadialData {
  const sections = upfSections(text);
  const layout = "element" in requiredSection(sections, "PP_HEADER").attributes ? VERSION_2 : VERSION_1;
  const header = layout.header(sections);
  checkKind(header);

  const points = wholeNumber(header.mesh_size, "the number of grid points", MOST_POINTS);
  const radial = (name: string): Float64Array => sectionNumbers(requiredSection(sections, name), points);
  const radii = radial("PP_R");
  const trusted = trustedPoints(radii);
  return {
    symbol: header.element?.trim() ?? "",
    valence: real(header.z_valence, "the header's valence"),
    functional: upfFunctional(header.functional ?? ""),
    shells: layout.shells(sections),
    radii,
    local: asSimpsonSees(radial("PP_LOCAL").slice(0, trusted)).map((value) => value * RYDBERG),
    coreDensity: logical(header.core_correction) ? radial("PP_NLCC").slice(0, trusted) : undefined,
    ...nonLocalPart(sections, layout, header, points),
  };
}

function checkKind(header: Header): void {
  const kind = header.pseudo_type?.trim().toUpperCase();
  if (kind === "PAW" || logical(header.is_paw)) throw unsupported("a PAW data set");
  if (kind === "US" || kind === "USPP" || logical(header.is_ultrasoft)) throw unsupported("an ultrasoft potential");
  if (logical(header.has_so)) throw unsupported("a fully relativistic potential with spin-orbit terms");
  if (kind === "1/R" || logical(header.is_coulomb)) {
    throw new InputError('is the bare Coulomb potential. Write "all-electron" in place of the file.');
  }
  if (kind !== "NC" && kind !== "SL") throw unsupported(`a potential of type "${kind ?? ""}"`);
}

/** As pw.x counts them: up to the first one past the trusted radius, less one if that makes an even number. */
function trustedPoints(radii: Float64Array): number {
  const past = radii.findIndex((r) => r > TRUSTED_RADIUS);
  return past < 0 ? radii.length : past + 1 - (past % 2);
}

const BINOMIAL_FILTER = [1, 8, 28, 56, 70, 56, 28, 8, 1].map((weight) => weight / 256);

/**
 * pw.x integrates with Simpson's weights, 1 ∓ 1/3. The alternating third cancels on a smooth function, but not at the
 * kink that older potentials have at their core radius, where it is worth up to 1e-4 Ha. A grid does not define a
 * function any better than that, so we follow pw.x, and add what a low-pass filter leaves of that third.
 */
function asSimpsonSees(values: Float64Array): Float64Array {
  const alternating = values.map((value, i) => (i % 2 === 0 ? -value : value) / 3);
  return values.map((value, i) => {
    if (i < 4 || i >= values.length - 4) return value;
    return BINOMIAL_FILTER.reduce((total, weight, k) => total + weight * alternating[i + k - 4], value);
  });
}

function nonLocalPart(
  sections: readonly Section[],
  layout: Layout,
  header: Header,
  points: number,
): Pick<RadialData, "projectors" | "coupling"> {
  const count = wholeNumber(header.number_of_proj, "the number of projectors", MOST_PROJECTORS);
  if (count === 0) return { projectors: [], coupling: [] };
  const betas = sectionsNamed(sections, "PP_BETA");
  if (betas.length < count) throw truncated(`it holds ${betas.length} of its ${count} projectors`);
  const projectors = betas.slice(0, count).map((section) => layout.projector(section, points));
  // pw.x integrates every projector as far as the longest.
  const reach = Math.max(...projectors.map((projector) => projector.reach));
  return {
    projectors: projectors.map(({ angularMomentum, values }) => ({
      angularMomentum,
      values: asSimpsonSees(values).slice(0, reach),
    })),
    coupling: layout.coupling(requiredSection(sections, "PP_DIJ"), count).map((row) => row.map((d) => d * RYDBERG)),
  };
}

/** Occupations only seed the starting density, so one that cannot be read is no reason to refuse the file. */
const shell = (l?: string, occupation?: string): Shell => ({
  angularMomentum: Number(l),
  electrons: Number(occupation),
});

const VERSION_1: Layout = {
  header(sections) {
    const lines = sectionLines(requiredSection(sections, "PP_HEADER"));
    if (lines.length < 11) throw truncated("<PP_HEADER> lacks some of its lines");
    const [, [element], [kind], [core], , [valence], , , , [points], [waves, projectors]] = lines.map(words);
    // Where <PP_ADDINFO> is, it gives "l j" for each projector, after a line for each wave function.
    const additions = sectionsNamed(sections, "PP_ADDINFO").flatMap(sectionLines).slice(Number(waves), -1);
    return {
      element,
      pseudo_type: kind,
      core_correction: core,
      functional: lines[4].replace(/exchange.*/i, ""),
      z_valence: valence,
      mesh_size: points,
      number_of_proj: projectors,
      has_so: String(additions.some((line) => Number(words(line)[1]) > 0)),
    };
  },
  shells: (sections) =>
    sectionLines(requiredSection(sections, "PP_HEADER"))
      .slice(12)
      .map((line) => shell(...words(line).slice(1))),
  projector(section, points) {
    const [title = "", size = "", ...lines] = sectionLines(section);
    const reach = wholeNumber(words(size)[0], "the length of <PP_BETA>", points);
    return {
      angularMomentum: wholeNumber(words(title)[1], "the angular momentum of <PP_BETA>", 9),
      values: sectionNumbers({ name: section.name, body: lines.join(" ") }, reach),
      reach,
    };
  },
  coupling(section, size) {
    const [[word] = [], ...entries] = sectionLines(section).map(words);
    const count = wholeNumber(word, "the length of <PP_DIJ>", size * size);
    if (entries.length < count) throw truncated(`<PP_DIJ> holds ${entries.length} of its ${count} entries`);
    const matrix = Array.from({ length: size }, () => Array<number>(size).fill(0));
    for (const [row, column, value] of entries.slice(0, count)) {
      const [i, j] = [row, column].map((index) => wholeNumber(index, "an index in <PP_DIJ>", size, 1) - 1);
      matrix[i][j] = matrix[j][i] = real(value, "<PP_DIJ>");
    }
    return matrix;
  },
};

const VERSION_2: Layout = {
  header: (sections) => requiredSection(sections, "PP_HEADER").attributes,
  shells: (sections) =>
    sectionsNamed(sections, "PP_CHI").map(({ attributes }) => shell(attributes.l, attributes.occupation)),
  projector(section, points) {
    const { angular_momentum: angularMomentum, cutoff_radius_index: stated = "0" } = section.attributes;
    const reach = Math.min(points, wholeNumber(stated, "the cut-off index of <PP_BETA>", MOST_POINTS) || points);
    const given = Math.min(points, words(section.body).length);
    return {
      angularMomentum: wholeNumber(angularMomentum, "the angular momentum of <PP_BETA>", 9),
      values: sectionNumbers(section, Math.max(reach, given)),
      reach,
    };
  },
  coupling(section, size) {
    const values = sectionNumbers(section, size * size);
    return Array.from({ length: size }, (_, i) => [...values.subarray(i * size, (i + 1) * size)]);
  },
};
