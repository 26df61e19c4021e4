// What an ultrasoft or PAW file has beyond its projectors, cut off where pw.x cuts it off.

import { innerProduct, tabulate } from "../../linalg/vectors.js";
import { allowedComponents, simpsonWeights } from "../../physics/pseudopotential/augmentation.js";
import type { Augmentation, OneCentreData } from "../../physics/pseudopotential/augmentation.js";
import { damaged, truncated } from "./faults.js";
import { logical, numberOf, wholeNumber } from "./fortran.js";
import { augmentationSettings, type FileCharges } from "./upf-charges.js";
import type { Header } from "./upf-layouts.js";
import { requiredSection, type Section, sectionNumbers, sectionsNamed, upfSections } from "./upf-sections.js";

/** Most files' integrals are as stated to 1e-6, but old ones that are in use miss by 3e-3. */
const STATED_ERROR = 0.01;
/** The charges end where they stay under this share of their peak. */
const NEGLIGIBLE = 1e-4;

export interface AugmentedFile {
  readonly sections: readonly Section[];
  readonly header: Header;
  readonly radii: Float64Array;
  /** For each projector as we count them, its angular momentum and its place in the file. */
  readonly momenta: readonly number[];
  readonly order: readonly number[];
  /** Of a fully relativistic file, in its own order. */
  readonly totalMomenta?: readonly number[];
  /** How many points the longest projector has. */
  readonly reach: number;
}

/** How many points the PAW sphere has. */
export function sphereReach(sections: readonly Section[], points: number): number {
  const { cutoff_r_index: index, iraug } = augmentationSettings(sections);
  return wholeNumber(index ?? iraug, "the PAW sphere's cutoff_r_index", points, 10);
}

export function readAugmentation(file: AugmentedFile, source: FileCharges, isPaw: boolean): Augmentation {
  const { sections, momenta, order, reach } = file;
  const radii = file.radii.slice(0, reach);
  const weights = simpsonWeights(sectionNumbers(requiredSection(sections, "PP_RAB"), reach));
  const span = innerProduct(weights, radii) / (radii[reach - 1] ** 2 / 2);
  if (!(Math.abs(span - 1) < 0.2)) throw damaged("<PP_RAB> does not hold the steps of <PP_R>");
  const charges = allowedComponents(momenta).map((component) => {
    const [first, second] = [order[component.first], order[component.second]].sort((a, b) => a - b);
    const values = source.charge({ ...component, first, second }, radii);
    const integral = innerProduct(weights, values);
    // Between two j a file may state 0, since the spin-angle functions are orthogonal.
    const stated =
      file.totalMomenta?.[first] === file.totalMomenta?.[second] ? source.stated(first, second) : undefined;
    if (component.angularMomentum === 0 && Math.abs(integral - (stated ?? integral)) > STATED_ERROR) {
      throw damaged(
        `the augmentation charge of its projectors ${first + 1} and ${second + 1} integrates to ${integral.toPrecision(5)}, not to the ${stated?.toPrecision(5)} that it states`,
      );
    }
    return { ...component, values };
  });
  const heights = tabulate(reach, (i) => charges.reduce((most, { values }) => Math.max(most, Math.abs(values[i])), 0));
  const peak = heights.reduce((a, b) => Math.max(a, b));
  const radius = radii[heights.findLastIndex((height) => height > NEGLIGIBLE * peak)] ?? 0;
  return { radii, weights, charges, radius, ...(isPaw && { oneCentre: readOneCentre(file) }) };
}

function readOneCentre({ sections, header, radii, momenta, totalMomenta, order }: AugmentedFile): OneCentreData {
  const radial = (name: string): Float64Array => sectionNumbers(requiredSection(sections, name), radii.length);
  const reach = sphereReach(sections, radii.length);
  // The smooth partial waves share their tag with the section that holds the atom's orbitals.
  const inside = upfSections(requiredSection(sections, "PP_FULL_WFC").body);
  const waves = (name: string): Float64Array[] => {
    const found = sectionsNamed(inside, name);
    if (found.length < order.length) throw truncated(`it holds ${found.length} of its ${order.length} <${name}>`);
    return order.map((index) => sectionNumbers(found[index], reach));
  };
  const smoothCore = logical(header.core_correction) ? radial("PP_NLCC") : new Float64Array(radii.length);
  const stated = numberOf(header.l_max_rho);
  return {
    radii,
    steps: radial("PP_RAB"),
    highestMomentum: Math.min(stated >= 0 ? stated : Infinity, 2 * Math.max(...momenta)),
    allElectron: {
      waves: waves("PP_AEWFC"),
      core: radial("PP_AE_NLCC"),
      ...(totalMomenta && { small: waves("PP_AEWFC_REL") }),
    },
    smooth: { waves: waves("PP_PSWFC"), core: smoothCore },
  };
}
