// The atomic wavefunctions of a UPF file, as pw.x uses them: without the unbound ones, normalised under the overlap,
// averaged over j, and ended at 10 bohr. Only a Hubbard correction needs them, so they are read apart from the rest.

import { levelLabel } from "../../atom/orbitals.js";
import { addScaled, sum, weightedProduct } from "../../linalg/vectors.js";
import { orbitalTable, type AtomicOrbital } from "../../physics/hubbard/model.js";
import { overlapCoupling, simpsonWeights } from "../../physics/pseudopotential/augmentation.js";
import { projectorMomenta, type Pseudopotential } from "../../physics/pseudopotential/pseudopotential.js";
import { evenSpline } from "./even-spline.js";
import { truncated } from "./faults.js";
import { logical, numberOf, real, wholeNumber, words } from "./fortran.js";
import { layoutOf } from "./upf-layouts.js";
import { requiredSection, sectionLines, sectionNumbers, sectionsNamed, upfSections } from "./upf-sections.js";
import type { Section } from "./upf-sections.js";
import { gridPoints, isUpf, trustedPoints } from "./upf.js";

interface Wave {
  readonly label?: string;
  readonly l: number;
  readonly j: number;
  readonly electrons: number;
  /** r times the radial function. */
  readonly values: Float64Array;
}

function waveOf(section: Pick<Section, "name" | "body">, points: number, fields: (string | undefined)[]): Wave {
  const [label, l, occupation, j] = fields;
  return {
    label: label?.trim().toLowerCase(),
    l: wholeNumber(l, `the angular momentum of <${section.name}>`, 3),
    j: numberOf(j),
    electrons: real(occupation ?? "0", `the occupation of <${section.name}>`),
    values: sectionNumbers(section, points),
  };
}

function wavesIn(sections: readonly Section[], points: number): Wave[] {
  const [own, momenta] = [sectionsNamed(sections, "PP_CHI"), sectionsNamed(sections, "PP_RELWFC")];
  if (own.length > 0) {
    return own.map((section, i) => {
      const { label, l, occupation, jchi } = { ...momenta.at(i)?.attributes, ...section.attributes };
      return waveOf(section, points, [label, l, occupation, jchi]);
    });
  }
  // Version 1 has one section, in which a line such as "3D 2 8.00 Wavefunction" heads each.
  const lines = sectionsNamed(sections, "PP_PSWFC").flatMap(sectionLines);
  const additions = sectionsNamed(sections, "PP_ADDINFO").flatMap(sectionLines);
  const heads = [...lines.keys()].filter((row) => /wavefunction|^\s*\d[spdf]\s/i.test(lines[row]));
  return heads.map((row, i) => {
    const head = words(lines[row].replace(/wavefunction.*/i, "")).slice(0, 3);
    if (head.length < 2) throw truncated("a heading in <PP_PSWFC> lacks its angular momentum");
    const section = { name: "PP_PSWFC", body: lines.slice(row + 1, heads[i + 1]).join(" ") };
    const label = head.length === 3 ? head[0] : undefined;
    return waveOf(section, points, [label, ...head.slice(-2), words(additions[i] ?? "")[3]]);
  });
}

/** What the augmentation charges add to the norm of a function of angular momentum l, given as r times its radial part. */
function chargeNorm({ channels, augmentation }: Pseudopotential, { l, j }: Wave, wave: (r: number) => number): number {
  if (!augmentation) return 0;
  const momenta = projectorMomenta(channels);
  // A fully relativistic function meets only the projectors of its own j.
  const isMet = channels.flatMap(({ angularMomentum, totalMomentum = j, projectors }) =>
    projectors.map(() => angularMomentum === l && !(Math.abs(totalMomentum - j) > 0.1)),
  );
  const overlaps = channels
    .flatMap(({ projectors }) => projectors)
    .map(({ step, values }, i) =>
      isMet[i] ? step * sum(values.map((value, n) => value * (n * step) ** (l + 1) * wave(n * step))) : 0,
    );
  const charges = overlapCoupling(augmentation, momenta.length);
  return sum(charges.flatMap((row, i) => row.map((charge, j) => overlaps[i] * charge * overlaps[j])));
}

/** Neighbours with j = l - 1/2 and l + 1/2 become one, each weighted by its number of states. */
function averagedOverJ(waves: readonly Wave[]): Wave[] {
  const averaged: Wave[] = [];
  for (let i = 0; i < waves.length; i++) {
    const [first, second] = [waves[i], waves.at(i + 1)];
    const isPair = second?.l === first.l && Math.abs(Math.abs(first.j - second.j) - 1) < 1e-6;
    const members = isPair ? [first, waves[++i]] : [first];
    const values = new Float64Array(first.values.length);
    for (const { l, j, values: own } of members) addScaled(values, isPair ? (j + 0.5) / (2 * l + 1) : 1, own);
    averaged.push({ ...first, values, electrons: sum(members.map(({ electrons }) => electrons)) });
  }
  return averaged;
}

/** None if the text is not a UPF file, or holds none. `pseudopotential` is what was read from it. */
export function upfOrbitals(text: string, pseudopotential: Pseudopotential): AtomicOrbital[] {
  if (!isUpf(text)) return [];
  const sections = upfSections(text);
  const header = layoutOf(sections).header(sections);
  const points = gridPoints(sections, header);
  const waves = wavesIn(sections, points);
  if (waves.length === 0) return [];
  const [radii, steps] = ["PP_R", "PP_RAB"].map((name) => sectionNumbers(requiredSection(sections, name), points));
  const [weights, trusted] = [simpsonWeights(steps), trustedPoints(radii)];
  const curveOf = ({ l, values }: Wave): ((r: number) => number) => {
    const spline = evenSpline(radii, Math.min(trusted + 10, points), (i) => values[i] / radii[i] ** (l + 1));
    return (r) => spline(r) * r ** (l + 1);
  };
  const bound = waves.flatMap((wave) => {
    const smooth = weightedProduct(weights, wave.values, wave.values);
    if (wave.electrons < 0 || smooth < 1e-8) return [];
    const norm = Math.sqrt(smooth + chargeNorm(pseudopotential, wave, curveOf(wave)));
    return { ...wave, values: wave.values.map((value) => value / norm) };
  });
  return (logical(header.has_so) ? averagedOverJ(bound) : bound).map((wave, i, all) => {
    const { label = "", l, electrons } = wave;
    const level = all.slice(0, i).filter((other) => other.l === l).length;
    return {
      label: new RegExp(`^[1-7]${"spdf"[l]}$`).test(label) ? label : levelLabel(pseudopotential, l, level),
      angularMomentum: l,
      electrons,
      table: orbitalTable(curveOf(wave), l, radii[trusted - 1]),
    };
  });
}
