// The parts of a UPF file that differ between version 1, version 2 and the XML schema of Quantum ESPRESSO 6.

import { truncated } from "./faults.js";
import { listed, numberOf, real, wholeNumber, words } from "./fortran.js";
import { MOST_POINTS, type Projector, type Shell } from "./radial-data.js";
import { type FileCharges, version1Charges, version2Charges } from "./upf-charges.js";
import { requiredSection, type Section, sectionLines, sectionNumbers, sectionsNamed } from "./upf-sections.js";

/** The header under the attribute names of version 2. */
export type Header = Section["attributes"];

export interface Layout {
  header(sections: readonly Section[]): Header;
  shells(sections: readonly Section[]): Shell[];
  /** `reach` is the number of points at which the projector is not zero. */
  projector(section: Section, points: number): Projector & { reach: number };
  coupling(section: Section, size: number): number[][];
  charges(sections: readonly Section[], projectors: number): FileCharges;
  /** The j of each projector of a fully relativistic file. */
  totalMomenta(sections: readonly Section[]): (string | undefined)[];
}

/** Occupations only seed the starting density, so one that cannot be read is no reason to refuse the file. */
const shell = (l?: string, occupation?: string): Shell => ({
  angularMomentum: numberOf(l),
  electrons: numberOf(occupation),
});

const VERSION_1: Layout = {
  header(sections) {
    const lines = sectionLines(requiredSection(sections, "PP_HEADER"));
    if (lines.length < 11) throw truncated("<PP_HEADER> lacks some of its lines");
    const [, [element], [kind], [core], , [valence], , , , [points], [, projectors]] = lines.map(words);
    return {
      element,
      pseudo_type: kind,
      core_correction: core,
      // pw.x reads 20 columns; a short name and a comment follow them.
      functional: lines[4].slice(0, 20).replace(/exchange.*/i, ""),
      z_valence: valence,
      mesh_size: points,
      number_of_proj: projectors,
      has_so: String(VERSION_1.totalMomenta(sections).some((j) => numberOf(j) > 0)),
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
  charges: version1Charges,
  totalMomenta(sections) {
    // <PP_ADDINFO> gives "l j" for each projector, between a line for each wave function and one for the grid.
    const [waves] = words(sectionLines(requiredSection(sections, "PP_HEADER"))[10]);
    const additions = sectionsNamed(sections, "PP_ADDINFO").flatMap(sectionLines);
    return additions.slice(Number(waves), -1).map((line) => words(line)[1]);
  },
};

const VERSION_2: Layout = {
  header: (sections) => requiredSection(sections, "PP_HEADER").attributes,
  shells: (sections) =>
    sectionsNamed(sections, "PP_CHI").map(({ attributes }) => shell(attributes.l, attributes.occupation)),
  projector(section, points) {
    const { angular_momentum: angularMomentum, cutoff_radius_index: stated = "0" } = section.attributes;
    const reach = Math.min(points, wholeNumber(stated, "the cut-off index of <PP_BETA>", MOST_POINTS) || points);
    const given = listed(section.body, points).length;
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
  charges: version2Charges,
  totalMomenta: (sections) => sectionsNamed(sections, "PP_RELBETA").map(({ attributes }) => attributes.jjj),
};

/** The header's entries are elements, and each projector carries its own j. */
const SCHEMA: Layout = {
  ...VERSION_2,
  header(sections) {
    const entries = requiredSection(sections, "PP_HEADER").body.matchAll(/<(\w+)>([^<]*)</g);
    const header: Header = Object.fromEntries(Array.from(entries, ([, key, value]) => [key, value]));
    return { ...header, pseudo_type: header.type };
  },
  totalMomenta: (sections) => sectionsNamed(sections, "PP_BETA").map(({ attributes }) => attributes.tot_ang_mom),
};

export function layoutOf(sections: readonly Section[]): Layout {
  const { attributes, body } = requiredSection(sections, "PP_HEADER");
  if ("z_valence" in attributes) return VERSION_2;
  return body.includes("<z_valence>") ? SCHEMA : VERSION_1;
}
