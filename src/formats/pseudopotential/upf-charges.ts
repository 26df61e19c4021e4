// The augmentation charges of a UPF file, as r^2 Q(r). They come for each multipole, or once for each pair of projectors,
// with or without a polynomial for each multipole near the nucleus (Quantum ESPRESSO 7.5, set_upf_q).

import type { Component } from "../../physics/pseudopotential/augmentation.js";
import { damaged, truncated } from "./faults.js";
import { logical, numberOf, real, wholeNumber, words } from "./fortran.js";
import { requiredSection, type Section, sectionLines, sectionNumbers, sectionsNamed } from "./upf-sections.js";

/** Far beyond any real file. */
const [MOST_COEFFICIENTS, MOST_MULTIPOLES] = [100, 20];

/** Projectors are counted in the file's order. */
export interface FileCharges {
  /** As far as `radii` go. */
  charge(component: Component, radii: Float64Array): Float64Array;
  /** What the file says that a pair's monopole integrates to. */
  stated(first: number, second: number): number | undefined;
}

interface Polynomials {
  /** By multipole. */
  readonly innerRadii: ArrayLike<number>;
  readonly terms: number;
  /** Those of r^2 for one multipole after another. */
  readonly coefficients: Float64Array;
}

function withPolynomial(values: Float64Array, radii: Float64Array, l: number, inner: Polynomials): Float64Array {
  if (inner.terms === 0) return values;
  if (l >= inner.innerRadii.length) throw damaged(`its augmentation charges have no polynomial for l = ${l}`);
  const own = inner.coefficients.subarray(l * inner.terms, (l + 1) * inner.terms);
  return radii.map((r, i) =>
    r < inner.innerRadii[l] ? r ** (l + 2) * own.reduceRight((total, c) => total * r * r + c, 0) : values[i],
  );
}

export function version1Charges(sections: readonly Section[], count: number): FileCharges {
  const whole = requiredSection(sections, "PP_QIJ");
  const lines = sectionLines({ ...whole, body: whole.body.replace(/<(PP_\w+)>[^]*?<\/\1>/gi, "") });
  const terms = wholeNumber(words(lines[0] ?? "")[0], "the number of coefficients in <PP_QIJ>", MOST_COEFFICIENTS);
  const innerRadii = sectionsNamed(sections, "PP_RINNER")
    .flatMap(sectionLines)
    .map((line) => real(words(line)[1], "<PP_RINNER>"));
  const polynomials = sectionsNamed(sections, "PP_QFCOEF");
  // A pair starts with its two indices and an angular momentum, and its integral has the next line.
  const starts = [...lines.keys()].filter((i) => /^\s*\d+\s+\d+\s+\d+(\s|$)/.test(lines[i]));
  const pairs = (count * (count + 1)) / 2;
  const found = Math.min(starts.length, terms > 0 ? polynomials.length : pairs);
  if (found < pairs) throw truncated(`<PP_QIJ> holds ${found} of its ${pairs} augmentation charges`);
  const placeOf = (first: number, second: number): number => first * count - (first * (first + 1)) / 2 + second;
  return {
    charge({ first, second, angularMomentum }, radii) {
      const place = placeOf(first, second);
      const body = lines.slice(starts[place] + 2, starts[place + 1]).join(" ");
      const values = sectionNumbers({ name: "PP_QIJ", body }, radii.length);
      const coefficients = terms > 0 ? sectionNumbers(polynomials[place], terms * innerRadii.length) : values;
      return withPolynomial(values, radii, angularMomentum, { innerRadii, terms, coefficients });
    },
    stated: (first, second) => real(words(lines[starts[placeOf(first, second)] + 1] ?? "")[0], "<PP_QIJ>"),
  };
}

/** The schema has as elements what version 2 has as attributes. */
export function augmentationSettings(sections: readonly Section[]): Section["attributes"] {
  const { attributes, body } = requiredSection(sections, "PP_AUGMENTATION");
  const elements = body.split(/<pp_/i, 1)[0].matchAll(/<(\w+)>([^<]*)</g);
  return { ...Object.fromEntries(Array.from(elements, ([, key, value]) => [key.toLowerCase(), value])), ...attributes };
}

export function version2Charges(sections: readonly Section[], count: number): FileCharges {
  const settings = augmentationSettings(sections);
  const byMultipole = logical(settings.q_with_l);
  const terms = byMultipole ? 0 : wholeNumber(settings.nqf ?? "0", "nqf", MOST_COEFFICIENTS);
  const multipoles = terms > 0 ? wholeNumber(settings.nqlc, "nqlc", MOST_MULTIPOLES) : 0;
  const numbers = (name: string, length: number): Float64Array =>
    length > 0 ? sectionNumbers(requiredSection(sections, name), length) : new Float64Array(0);
  const innerRadii = numbers("PP_RINNER", multipoles);
  const all = numbers("PP_QFCOEF", terms * multipoles * count ** 2);
  const integrals = sectionsNamed(sections, "PP_Q").length > 0 ? numbers("PP_Q", count ** 2) : undefined;

  const blocks = new Map(
    sectionsNamed(sections, byMultipole ? "PP_QIJL" : "PP_QIJ").map((section) => {
      const { first_index: first, second_index: second, angular_momentum: l } = section.attributes;
      const [i, j, momentum] = section.numbers.length > 1 ? section.numbers : [first, second, l].map(numberOf);
      return [[Math.min(i, j) - 1, Math.max(i, j) - 1, byMultipole ? momentum : ""].join(), section];
    }),
  );
  return {
    charge({ first, second, angularMomentum }, radii) {
      const block = blocks.get([first, second, byMultipole ? angularMomentum : ""].join());
      // Generators leave out what is under their augmentation_epsilon. A lost monopole shows in the stated integral.
      const isNull = !block || logical(block.attributes.is_null);
      const values = isNull ? new Float64Array(radii.length) : sectionNumbers(block, radii.length);
      const coefficients = all.subarray(terms * multipoles * (first + count * second));
      return withPolynomial(values, radii, angularMomentum, { innerRadii, terms, coefficients });
    },
    stated: (first, second) => integrals?.[first + count * second],
  };
}
