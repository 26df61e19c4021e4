// Reads Quantum ESPRESSO's Unified Pseudopotential Format, in any version. Its energies are in rydberg.

import { InputError } from "../../errors.js";
import { damaged, truncated, unsupported } from "./faults.js";
import { listed, logical, numberOf, real, wholeNumber } from "./fortran.js";
import { upfFunctional } from "./functional-labels.js";
import { MOST_POINTS, MOST_PROJECTORS, type NonLocalPart, type Projector, type RadialData } from "./radial-data.js";
import { averageOverJ, withMomenta } from "./spin-orbit.js";
import { readAugmentation, sphereReach } from "./upf-augmentation.js";
import { type Header, type Layout, layoutOf } from "./upf-layouts.js";
import { requiredSection, type Section, sectionNumbers, sectionsNamed, upfSections } from "./upf-sections.js";

const RYDBERG = 0.5;

/** pw.x takes the local potential to be -Z/r, and the core density zero, from about here; files hold noise beyond. */
const TRUSTED_RADIUS = 10;

export const isUpf = (text: string): boolean => /<(UPF\s+version|PP_INFO|PP_HEADER)/i.test(text);

export function readUpf(text: string, spinOrbit = false): RadialData {
  const sections = upfSections(text);
  const layout = layoutOf(sections);
  const header = layout.header(sections);
  const kind = kindOf(header);
  if (kind !== "norm-conserving" && logical(header.has_so) && !spinOrbit) {
    // pw.x refuses to average these too.
    throw new InputError(
      `is a fully relativistic ${kind} file, which needs spin-orbit coupling. Set electrons.spin-orbit = true (in a pw.x input, lspinorb and noncolin), or use the scalar-relativistic one, whose name has no "rel-".`,
    );
  }
  if (kind === "PAW" && !/<UPF\s|<qe_pp/i.test(text)) throw unsupported("a PAW data set in version 1 of UPF");

  const points = gridPoints(sections, header);
  const radial = (name: string): Float64Array => sectionNumbers(requiredSection(sections, name), points);
  const radii = radial("PP_R");
  const trusted = trustedPoints(radii);
  return {
    // A label such as "H.75" or "Fe1" starts with its element.
    symbol: /[a-z]+/i.exec(header.element ?? "")?.[0] ?? "",
    valence: real(header.z_valence, "the header's valence"),
    functional: upfFunctional(header.functional ?? ""),
    shells: layout.shells(sections),
    radii,
    local: asSimpsonSees(radial("PP_LOCAL").slice(0, trusted)).map((value) => value * RYDBERG),
    coreDensity: logical(header.core_correction) ? radial("PP_NLCC").slice(0, trusted) : undefined,
    atomicDensity: kind !== "norm-conserving" ? radial("PP_RHOATOM").slice(0, trusted) : undefined,
    ...nonLocalPart(sections, layout, header, radii, spinOrbit),
  };
}

type Kind = "norm-conserving" | "ultrasoft" | "PAW";

function kindOf(header: Header): Kind {
  const kind = header.pseudo_type?.trim().toUpperCase();
  if (kind === "PAW" || logical(header.is_paw)) return "PAW";
  if (kind === "US" || kind === "USPP" || logical(header.is_ultrasoft)) return "ultrasoft";
  if (kind === "1/R" || logical(header.is_coulomb)) {
    throw new InputError('is the bare Coulomb potential. Write "all-electron" in place of the file.');
  }
  if (kind !== "NC" && kind !== "SL") throw unsupported(`a potential of type "${kind ?? ""}"`);
  return "norm-conserving";
}

/** pw.x believes <PP_MESH> before the header. So do we, if the radii bear it out. */
export function gridPoints(sections: readonly Section[], header: Header): number {
  const stated = numberOf(sectionsNamed(sections, "PP_MESH").at(0)?.attributes.mesh);
  const given = listed(requiredSection(sections, "PP_R").body, MOST_POINTS).length;
  const points = stated > 0 && stated <= given ? String(stated) : header.mesh_size;
  return wholeNumber(points, "the number of grid points", MOST_POINTS);
}

/** As pw.x counts them: up to the first one past the trusted radius, less one if that makes an even number. */
export function trustedPoints(radii: Float64Array): number {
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
  radii: Float64Array,
  spinOrbit: boolean,
): NonLocalPart {
  const [kind, points] = [kindOf(header), radii.length];
  const count = wholeNumber(header.number_of_proj, "the number of projectors", MOST_PROJECTORS);
  if (count === 0) {
    if (sectionsNamed(sections, "PP_VNL").length > 1) throw unsupported("a semilocal potential without projectors");
    if (kind === "PAW") throw damaged("it is a PAW data set with no projectors");
    return { projectors: [], coupling: [] };
  }
  const betas = sectionsNamed(sections, "PP_BETA");
  if (betas.length < count) throw truncated(`it holds ${betas.length} of its ${count} projectors`);
  const projectors = betas.slice(0, count).map((section) => layout.projector(section, points));
  // pw.x integrates every projector as far as the longest.
  const reach = Math.max(...projectors.map((own) => own.reach), kind === "PAW" ? sphereReach(sections, points) : 0);
  const plain = {
    projectors: projectors.map(({ angularMomentum, values }) => ({
      angularMomentum,
      values: asSimpsonSees(values).slice(0, reach),
    })),
    coupling: layout.coupling(requiredSection(sections, "PP_DIJ"), count).map((row) => row.map((d) => d * RYDBERG)),
  };
  const stated = logical(header.has_so) ? totalMomenta(sections, layout, count) : undefined;
  if (stated && !spinOrbit) return averageOverJ(plain, stated);
  const part = stated ? withMomenta(plain, stated) : plain;
  if (kind !== "norm-conserving") {
    const ranks = part.projectors.map((own: Projector) => own.angularMomentum + (own.totalMomentum ?? 0) / 10);
    const order = [...projectors.keys()].sort((i, j) => ranks[i] - ranks[j]);
    const momenta = order.map((i) => projectors[i].angularMomentum);
    const file = { sections, header, radii, momenta, totalMomenta: stated, order, reach };
    return {
      projectors: order.map((i) => part.projectors[i]),
      coupling: order.map((i) => order.map((j) => part.coupling[i][j])),
      augmentation: readAugmentation(file, layout.charges(sections, count), kind === "PAW"),
    };
  }
  return part;
}

function totalMomenta(sections: readonly Section[], layout: Layout, count: number): number[] {
  const momenta = layout.totalMomenta(sections).slice(0, count);
  if (momenta.length < count) throw truncated(`it gives j for ${momenta.length} of its ${count} projectors`);
  return momenta.map((j) => real(j, "the projectors' j"));
}
