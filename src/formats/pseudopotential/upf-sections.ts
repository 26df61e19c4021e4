// Finds the sections of a UPF file. They look like XML, but many files in use are not well-formed, so no XML parser.

import { listed, real } from "./fortran.js";
import { truncated } from "./faults.js";

export interface Section {
  readonly name: string;
  /** Those that follow the name, as in PP_QIJL.1.2.0. */
  readonly numbers: readonly number[];
  /** By lower-case name. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly body: string;
}

/** Attributes that are not well-formed, as with quotes inside an author's name, run to the next bracket. */
const OPENING_TAG = /<(UPF|PP_[\w.*]+)(?=[\s/>])((?:\s+[\w.:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*|[^<>]*?)(\/?)>/gi;
const ATTRIBUTE = /([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const FREE_TEXT = /<PP_INFO\s*>[^]*?(?:<\/PP_INFO\s*>|$)|<!--[^]*?(?:-->|$)/gi;

/** Every section, nested or not, in the file's order. */
export function upfSections(file: string): Section[] {
  const text = file.replace(FREE_TEXT, " ");
  return Array.from(text.matchAll(OPENING_TAG), ({ 0: tag, 1: fullName, 2: attributes, 3: isEmpty, index }) => {
    const [name, ...numbers] = fullName.toUpperCase().split(".");
    const rest = text.slice(index + tag.length);
    const length = isEmpty ? 0 : rest.search(new RegExp(`</${name}(\\.[\\w.*]*)?\\s*>`, "i"));
    if (length < 0) throw truncated(`<${fullName}> is never closed`);
    return { name, numbers: numbers.map(Number), attributes: parseAttributes(attributes), body: rest.slice(0, length) };
  });
}

function parseAttributes(text: string): Section["attributes"] {
  const pairs = Array.from(text.matchAll(ATTRIBUTE), ([, key, double, single]) => [
    key.toLowerCase(),
    double ?? single,
  ]);
  return Object.fromEntries(pairs);
}

export const sectionsNamed = (sections: readonly Section[], name: string): Section[] =>
  sections.filter((section) => section.name === name);

export function requiredSection(sections: readonly Section[], name: string): Section {
  const [section] = sectionsNamed(sections, name);
  if (!section) throw truncated(`it has no <${name}>`);
  return section;
}

/** The first `count` numbers of a section. */
export function sectionNumbers({ name, body }: Pick<Section, "name" | "body">, count: number): Float64Array {
  const found = listed(body, count);
  if (found.length < count) throw truncated(`<${name}> holds ${found.length} of its ${count} numbers`);
  return Float64Array.from(found, (word) => real(word, `<${name}>`));
}

export const sectionLines = ({ body }: Section): string[] => body.split("\n").filter((line) => line.trim() !== "");
