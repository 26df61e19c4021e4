// Pseudopotential files: a known potential is written in each format, spoilt in the ways real files are, and read back.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { real } from "../../src/formats/pseudopotential/fortran.js";
import { abinitFunctional, upfFunctional } from "../../src/formats/pseudopotential/functional-labels.js";
import { parsePseudopotential } from "../../src/formats/pseudopotential/parse.js";
import { gthPseudopotential } from "../../src/physics/pseudopotential/gth.js";
import { radialTable, tableRadius, tableValue } from "../../src/physics/radial-table.js";
import { linearGrid, logarithmicGrid, psp8Text, upf1Text, upf2Text } from "../support/pseudopotential-files.js";

const cerium = {
  ...gthPseudopotential("Ce", "gth-pbe"),
  coreDensity: radialTable(5, 0.005, (r) => 0.3 * Math.exp(-1.5 * r * r)),
};
const silicon = gthPseudopotential("Si", "gth-lda");
const SILICON_FILES = {
  "UPF 1": upf1Text(silicon, logarithmicGrid(281, 0.04, 1e-3)),
  "UPF 2": upf2Text(silicon, logarithmicGrid(281, 0.04, 1e-3)),
  psp8: psp8Text(silicon, 14, linearGrid(300, 0.02)),
};
const { "UPF 1": upf1, "UPF 2": upf2, psp8 } = SILICON_FILES;

const readSilicon = (text) => parsePseudopotential(text, "Si.file", "Si");
const RADII = [0, 0.003, 0.02, 0.11, 0.37, 0.8, 1.234, 1.9, 2.7, 4, 7];
const localAt = ({ local, valence }, r) => (r < tableRadius(local) ? tableValue(local, r) : -valence / r);

/** The non-local operator between two radii, which does not depend on how the projectors are mixed. */
function kernel({ projectors, coupling }, r, s) {
  const term = (i, j) => tableValue(projectors[i], r) * coupling[i][j] * tableValue(projectors[j], s);
  return coupling.reduce((sum, row, i) => row.reduce((total, _, j) => total + term(i, j), sum), 0);
}

function expectSame(read, original, tolerance) {
  expect(read).toMatchObject({ valence: original.valence, occupations: original.occupations });
  expect(read.functional.name).toBe(original.functional.name);
  const momenta = ({ channels }) => channels.map((channel) => channel.angularMomentum);
  expect(momenta(read)).toEqual(momenta(original));
  expect(read.coreDensity === undefined).toBe(original.coreDensity === undefined);
  const expectClose = (value, scale) => expect(Math.abs(value(read) - value(original))).toBeLessThan(tolerance * scale);
  for (const r of RADII) {
    expectClose((p) => localAt(p, r), original.valence);
    if (original.coreDensity) expectClose((p) => tableValue(p.coreDensity, r), 1);
    original.channels.forEach((channel, c) => {
      expectClose((p) => kernel(p.channels[c], r, 0.3), Math.abs(kernel(channel, 0.3, 0.3)));
    });
  }
}

/** ∫(V + Z/r) d³r by the trapezoid rule, whose error at the nucleus is the same for every table. */
const localIntegral = ({ local: { step, values }, valence }) =>
  values.reduce((sum, value, i) => sum + 4 * Math.PI * i * step * (i * step * value + valence) * step, 0);

describe("a potential with s to f projectors and a core density comes back from", () => {
  test.each([
    ["UPF 1 on a logarithmic grid", () => upf1Text(cerium)],
    ["UPF 1 on a linear grid of even length", () => upf1Text(cerium, linearGrid(800))],
    ["UPF 2 on a logarithmic grid of even length", () => upf2Text(cerium, logarithmicGrid(1100))],
    ["UPF 2 on a linear grid", () => upf2Text(cerium, linearGrid())],
    ["psp8", () => psp8Text(cerium, 58, linearGrid(600))],
  ])("%s", (_, write) => {
    const read = parsePseudopotential(write(), "Ce.file", "Ce");
    expectSame(read, cerium, 3e-6);
    expect(read).toMatchObject({ symbol: "Ce", name: "Ce.file" });
    expect(Math.abs(localIntegral(read) - localIntegral(cerium))).toBeLessThan(3e-5);
    expect(tableRadius(read.local)).toBeLessThan(4);
    expect(tableRadius(read.channels[3].projectors[0])).toBeLessThan(2.5);
  });
});

describe("variants", () => {
  test("a purely local potential has no channels, even if the file carries a projector of zeros", () => {
    const hydrogen = gthPseudopotential("H", "gth-pbe");
    const dummy = { angularMomentum: 0, projectors: [radialTable(1, 0.005, () => 0)], coupling: [[0]] };
    const texts = [upf1Text(hydrogen), upf2Text(hydrogen), upf2Text({ ...hydrogen, channels: [dummy] })];
    for (const text of [...texts, psp8Text(hydrogen, 1)])
      expectSame(parsePseudopotential(text, "H", "H"), hydrogen, 1e-4);
  });

  test("psp8 may hold the local potential between two channels", () => {
    const withoutP = { ...cerium, channels: cerium.channels.toSpliced(1, 1) };
    expectSame(parsePseudopotential(psp8Text(withoutP, 58, linearGrid(600), 1), "Ce", "Ce"), withoutP, 3e-6);
  });

  test.each(Object.entries(SILICON_FILES))("%s may have Windows line ends and a byte-order mark", (_, text) => {
    expect(readSilicon(`\uFEFF${text.replaceAll("\n", "\r\n")}`)).toEqual(readSilicon(text));
  });

  test("UPF need not be well-formed XML", () => {
    const info = "<PP_INFO>\n &input zed=14, r < 2 <PP_HEADER> / Smith & Jones <jones@example.org>\n";
    for (const text of [upf1, upf2]) expect(readSilicon(text.replace("<PP_INFO>", info))).toEqual(readSilicon(text));
    const loose = upf2
      .replace('element="Si"', `element = ' SI' comment="a > b & c"`)
      .replace("<PP_R\n", "<!-- < --><PP_R\n");
    expect(readSilicon(loose)).toEqual(readSilicon(upf2));
  });

  test.each([
    ["a header whose size is not that of the mesh", upf2.replace('mesh_size="281"', 'mesh_size="300"')],
    ["a mesh that claims more points than it has", upf2.replace('mesh="281"', 'mesh="300"')],
    ["quotes inside an attribute", upf2.replace('element="Si"', 'author="A "B" C"element="Si1"')],
    ["repeat counts", upf2.replace(/(0\.0+E\+0\s+){2,}/g, (run) => `${run.trim().split(/\s+/).length}*0.0 `)],
    ["Fortran's exponents", upf2.replace('valence="4"', 'valence="0.4+1"').replaceAll('tion="2"', 'tion="2.d0"')],
    [
      "the header of the XML schema",
      upf2
        .replace(/<PP_HEADER([^>]*)\/>/, (_, all) => {
          return `<PP_HEADER>${all.replace("pseudo_", "").replace(/(\w+)="(.*)"/g, "<$1>$2</$1>")}</PP_HEADER>`;
        })
        .replace(/PP_(\w+)(\.\d)?/g, (_, name) => `pp_${name.toLowerCase()}`),
    ],
  ])("UPF may have %s", (_, text) => {
    expect(text).not.toBe(upf2);
    expect(readSilicon(text)).toEqual(readSilicon(upf2));
  });

  test("a .gth file gives the potential of its parameters, and format 12 a Gaussian core", () => {
    const text = `Silicon\n14 4 260101\n10 1 1 2 2001 0\n0.44 1 -7.33610297 rloc\n2
      0.42273813 2 5.90692831 -1.26189397\n3.25819622\n\n0.48427842 1 2.72701346\n0.0004 spin-orbit\n0.4 0.25\n`;
    expect(readSilicon(text)).toMatchObject({ local: silicon.local, channels: silicon.channels, valence: 4 });
    const { step, values } = readSilicon(text.replace("\n10 ", "\n12 ")).coreDensity;
    expect(values.reduce((sum, value, i) => sum + 4 * Math.PI * i * i * step ** 3 * value, 0)).toBeCloseTo(2.5, 7);
    const hydrogen = parsePseudopotential("H\n1 1 0\n10 1 -1 2 2001 0\n0.2 2 -4.1802368 0.72507482\n0\n", "H", "H");
    expect(hydrogen).toMatchObject({ local: gthPseudopotential("H", "gth-lda").local, channels: [] });
    expect(() => readSilicon(text.slice(0, 120))).toThrow(/truncated/);
  });

  test("the occupations of an ion are not passed on", () => {
    expect(readSilicon(upf2Text({ ...silicon, occupations: [2, 0.5] })).occupations).toBeUndefined();
  });

  test("numbers may be in any of Fortran's styles", () => {
    const words = ["1.5D-3", "1.0-100", "-2.5+101", ".5", "+3.", "1e2", " 4.0E+000 "];
    expect(words.map((word) => real(word, "here"))).toEqual([1.5e-3, 1e-100, -2.5e101, 0.5, 3, 100, 4]);
  });

  test("functionals are recognised, and others keep their label", () => {
    const labels = [
      "LDA",
      " SLA  PZ   NOGX NOGC   PZ ",
      "sla-pw",
      "SLA VWN",
      "SLA PW PBE PBE",
      "PBESOL",
      "SLA PW PSX PSC",
      "SLA PW TPSS TPSS",
    ];
    const names = ["lda", "lda", "lda-pw", "lda-vwn", "pbe", "pbesol", "pbesol", undefined];
    expect(labels.map((label) => upfFunctional(label).name)).toEqual(names);
    expect([2, -1012, 11, -101130].map((code) => abinitFunctional(code).name)).toEqual(["lda", "lda-pw", "pbe", "pbe"]);
    expect(abinitFunctional(-202231)).toEqual({ label: "pspxc -202231" });
  });
});

describe("a fully relativistic file", () => {
  const [s, p] = silicon.channels;
  const [narrow, wide] = [p.projectors[0], radialTable(4, 0.005, (r) => Math.exp(-1.5 * r * r))];
  const withP = (projectors, ...energies) => {
    const coupling = energies.map((energy, i) => energies.map((_, k) => (i === k ? energy : 0)));
    return { ...silicon, channels: [s, { angularMomentum: 1, projectors, coupling }] };
  };
  const WRITERS = {
    "UPF 1": (potential, momenta) =>
      `${upf1Text(potential)}<PP_ADDINFO>\n3S 1 0 0.5 2\n3P 2 1 0.5 2\n0 0.5\n0 0.5\n` +
      `${momenta.map((j) => `1 ${j}\n`).join("")}-7 100 14 0.0125\n</PP_ADDINFO>\n`,
    "UPF 2": (potential, momenta) =>
      upf2Text(potential).replace('has_so="F"', 'has_so="T"') +
      [0.5, 0.5, ...momenta].map((j, i) => `<PP_RELBETA.${i + 1} jjj="${j}"/>`).join(""),
  };

  test.each(Object.entries(WRITERS))("in %s has each pair merged by the rule of pw.x", (_, write) => {
    // D = (1 + 2 · 4) / 3 and β = (√(1 / 3) narrow + 2 √(4 / 3) wide) / 3.
    const merged = radialTable(4, 0.005, (r) => (tableValue(narrow, r) + 4 * tableValue(wide, r)) / Math.sqrt(27));
    const read = readSilicon(write(withP([narrow, wide], 1, 4), [0.5, 1.5]));
    expectSame(read, withP([merged], 3), 3e-6);
    expectSame(readSilicon(write(withP([wide, narrow], 4, 1), [1.5, 0.5])), withP([merged], 3), 3e-6);
    expect(read.notice).toMatch(/^Si.file \(Si\) is fully relativistic.*as pw.x does/);
    expect(() => readSilicon(write(withP([narrow, wide], 1, 4), [0.5, 2.5]))).toThrow(/l = 1 but j = 2.5/);
  });

  test("whose pair has opposite signs, which that rule cannot merge, is averaged as an operator", () => {
    const read = readSilicon(WRITERS["UPF 2"](withP([narrow, wide], -3, 6), [0.5, 1.5]));
    expectSame(read, withP([narrow, wide], -1, 4), 3e-6);
    expect(read.notice).toMatch(/as operators/);
  });

  test("in psp8 loses its spin-orbit blocks, and keeps the core density that follows them", () => {
    const lines = psp8Text({ ...silicon, coreDensity: cerium.coreDensity }, 14, linearGrid(600)).split("\n");
    const [channelP, core] = [6 + 601, 6 + 3 * 601];
    const relativistic = lines
      .toSpliced(core, 0, ...lines.slice(channelP, channelP + 601))
      .toSpliced(5, 1, "2 extension_switch", "1 0 0 nprojso");
    const { notice, ...read } = readSilicon(relativistic.join("\n"));
    expect(read).toEqual(readSilicon(lines.join("\n")));
    expect(notice).toMatch(/spin-orbit projectors are left out/);
  });
});

describe("the local potential", () => {
  const withExtra = (extra) => ({ ...silicon, local: radialTable(40, 0.005, (r) => localAt(silicon, r) + extra(r)) });
  const noisy = withExtra(() => 1e-5);

  test.each([
    ["10 bohr in UPF, as in pw.x", () => upf2Text(noisy, linearGrid(1501)), 10],
    ["the end of a psp8 grid, as in ABINIT", () => psp8Text(noisy, 14, linearGrid(600)), 5.99],
  ])("keeps the integral of a noisy tail out to %s, and ends without a step", (_, write, radius) => {
    const read = readSilicon(write());
    expect(localIntegral(read) - localIntegral(silicon)).toBeCloseTo((4 / 3) * Math.PI * radius ** 3 * 1e-5, 6);
    const excess = read.local.values.map((value, i) => value + 4 / (i * read.local.step)).slice(800);
    expect(Math.abs(excess.at(-1))).toBeLessThan(1e-14);
    expect(Math.max(...excess.slice(1).map((value, i) => Math.abs(value - excess[i])))).toBeLessThan(2e-7);
  });

  test("with a kink has the integral that Simpson's rule gives on the file's grid", () => {
    const kinked = withExtra((r) => 0.1 * Math.max(0, 6.25 - r * r));
    const { radii, weights } = logarithmicGrid(601, 0.02, 1e-4);
    const terms = radii.map((r, i) => 4 * Math.PI * r * (r * localAt(kinked, r) + 4) * weights[i]);
    const simpson = terms.reduce((sum, term, i) => sum + (term * (i % 2 === 0 ? 2 : 4)) / 3, 0);
    const cusp = (4 * Math.PI * 0.005 ** 2) / 3;
    expect(Math.abs(localIntegral(kinked) + cusp - simpson)).toBeGreaterThan(2e-3);
    expect(Math.abs(localIntegral(readSilicon(upf2Text(kinked, { radii, weights }))) + cusp - simpson)).toBeLessThan(
      2e-4,
    );
  });
});

describe("refusals name the file and the cause", () => {
  const firstValue = (name, value) => upf2.replace(new RegExp(`(<${name}\\s[^>]*>\\s*)\\S+`), `$1${value}`);

  test.each([
    ["ultrasoft UPF 1 with no charges", upf1.replace("NC kind", "US kind"), /truncated: it has no <PP_QIJ>/],
    ["ultrasoft UPF 2 with none", upf2.replace('is_ultrasoft="F"', 'is_ultrasoft=".true."'), /no <PP_AUGMENTATION>/],
    ["PAW in UPF 1", upf1.replace("NC kind", "PAW kind"), /PAW data set in version 1/],
    ["PAW in XML", '<?xml version="1.0"?>\n<paw_dataset version="0.7">', /PAW/],
    ["spin-orbit UPF without its j", upf2.replace('has_so="F"', 'has_so="true"'), /gives j for 0 of its 3/],
    ["a psp8 local channel with projectors", psp8.replace("\n8 2 1 4", "\n8 2 1 1"), /line 5 gives projectors/],
    ["a semilocal potential", upf2.replace('proj="3"', 'proj="0"') + "<PP_VNL.0/><PP_VNL.1/>", /semilocal/],
    ["a bare nucleus", upf2.replace('"NC"', '"1/r"'), /all-electron/],
    ["a g projector", upf2.replace('angular_momentum="1"', 'angular_momentum="4"'), /past f/],
    ["another element's UPF", upf2.replace('"Si"', '"Ge"'), /for the element Ge, not Si/],
    ["another element's psp8", psp8.replace("14 4", "6 4"), /for the element C, not Si/],
    ["another ABINIT format", psp8.replace("\n8 ", "\n6 "), /ABINIT's format 6/],
    ["a web page", "<!DOCTYPE html>\n<html lang='en'>", /web page/],
    ["anything else", "Si 0 0 0\n", /unknown format/],
    ["an empty file", "\n", /truncated/],
    ["NaN", firstValue("PP_LOCAL", "NaN"), /"NaN" in <PP_LOCAL> is not a finite number/],
    ["an overflow", firstValue("PP_DIJ", "1.0E+999"), /not a finite number/],
    ["a huge value", firstValue("PP_DIJ", "1.0E+99"), /values over/],
    ["Fortran's stars", psp8.replace(/\n5 \S+/, "\n5 ********"), /"\*+" in line 12/],
    ["a lost row", psp8.replace(/\n5 .*/, ""), /line 12 should be row 5/],
    ["an absurd grid", upf2.replaceAll('="281"', '="2000000000"'), /grid points is 2000000000/],
    ["a short table", upf2.replaceAll('="281"', '="282"'), /truncated: <PP_R> holds 281 of its 282/],
    ["radii out of order", firstValue("PP_R", "5"), /radii do not increase/],
    ["the wrong valence", upf2.replace('z_valence="4"', 'z_valence="12"'), /ends like a charge of 4.000/],
    ["a lopsided coupling", upf2.replace(/(<PP_DIJ[^>]*>\s*\S+) \S+/, "$1 7"), /not symmetric/],
  ])("%s", (_, text, cause) => {
    expect(() => readSilicon(text)).toThrow(InputError);
    expect(() => readSilicon(text)).toThrow(/^The pseudopotential file Si\.file /);
    expect(() => readSilicon(text)).toThrow(cause);
  });

  test.each(Object.entries(SILICON_FILES))("%s cut short anywhere in its data is truncated", (_, text) => {
    const end = Math.max(text.lastIndexOf("</UPF>"), text.lastIndexOf("</PP_NONLOCAL>"), text.indexOf("<INPUT>") - 25);
    const property = fc.property(fc.integer({ min: 70, max: end }), (length) => {
      expect(() => readSilicon(text.slice(0, length))).toThrow(/Si\.file is truncated/);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test.each(Object.entries(SILICON_FILES))("%s with any word spoilt is refused, or gives finite tables", (_, text) => {
    const pieces = text.split(/([\s"]+)/);
    // Most of a file is tables, so half of the faults go into its header.
    const place = fc.oneof(fc.nat(150), fc.nat(pieces.length - 1));
    const property = fc.property(
      place,
      fc.constantFrom("", "0", "-1", "7", "1e9", "1e-300", "x", "<"),
      (index, word) => {
        let read;
        try {
          read = readSilicon(pieces.with(index, word).join(""));
        } catch (error) {
          return error instanceof InputError;
        }
        const tables = [read.local, ...read.channels.flatMap((channel) => channel.projectors)];
        return tables.every(({ values }) => values.length >= 4 && values.every(Number.isFinite));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
