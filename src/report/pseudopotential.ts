// What `femdft pseudo` says and shows of a generated pseudopotential.

import { shellLetter } from "../atom/configuration.js";
import { HIGHEST_ENERGY, type Checks, type Comparison } from "../atom/generator/checks.js";
import { HIGHEST_CUTOFF, PROFILE_STEP } from "../atom/generator/cutoff.js";
import type { Generated } from "../atom/generator/generate.js";
import { shellName } from "../atom/generator/parameters.js";
import { interpolate } from "../atom/shooting/log-grid.js";
import { tabulate } from "../linalg/vectors.js";
import type { Axis, Series } from "./chart.js";
import { zip, type Figure } from "./figure.js";
import { fixed, scientific, tableLines } from "./format.js";
import { pageHtml } from "./html.js";
import { definitions, folded, section } from "./markup.js";
import type { Entry } from "./presentation.js";

function comparisonLines(heading: string, rows: readonly Comparison[]): string[] {
  const cells = rows.map(({ name, atom, pseudo }) =>
    Number.isFinite(pseudo - atom) ? [name, fixed(atom, 6), scientific(pseudo - atom)] : [name, "not converged", "-"],
  );
  return tableLines([heading, "atom (Ha)", "error (Ha)"], cells);
}

export function checkEntries({ shells, valence, channels, coreDensity }: Generated, checks: Checks): Entry[] {
  const filling = shells.toSorted((a, b) => a.n - b.n).map((shell) => `${shellName(shell)}${shell.occupation}`);
  const projectors = channels.map(({ projectors }, l) => `${projectors.length} ${shellLetter(l)}`);
  const cutoffs = checks.cutoffs.map(
    ({ error, cutoff }) =>
      `${cutoff === undefined ? `over ${HIGHEST_CUTOFF}` : Math.ceil(cutoff)} Ha for ${error.toExponential()} Ha per atom`,
  );
  const ghosts = checks.scattering.flatMap(({ ghost }, l) =>
    ghost === undefined ? [] : `${shellLetter(l)} at ${fixed(ghost, 2)} Ha`,
  );
  return [
    ["Valence", `${filling.join(" ")}: ${valence} electrons, ${coreDensity ? "with a" : "with no"} model core`],
    ["Projectors", projectors.join(", ")],
    ["Cutoff", cutoffs],
    ["Ghosts", ghosts.join(", ") || `none below ${HIGHEST_ENERGY} Ha`],
    ["Levels", comparisonLines("shell", checks.levels)],
    ["Excitations", comparisonLines("configuration", checks.excitations)],
  ];
}

interface Curve extends Pick<Series, "style" | "color"> {
  readonly label: string;
  readonly values: Float64Array;
}

function figure(name: string, heading: string, [x, y]: [Axis, Axis], xs: Float64Array, curves: Curve[]): Figure {
  return {
    name,
    heading,
    columns: [[x.label, [...xs]], ...curves.map(({ label, values }) => [label, [...values]] as const)],
    chart: {
      title: heading,
      x,
      y,
      series: curves.map(({ values, ...look }) => ({ ...look, points: zip([...xs], [...values]) })),
    },
  };
}

const pair = (name: string, color: number, pseudo: Float64Array, atom: Float64Array): Curve[] => [
  { label: name, style: "line", color, values: pseudo },
  { label: `${name}, all-electron`, style: "dashed", color, values: atom },
];

function figuresOf({ atom, shells, local, profile }: Generated, { radius, energies, scattering }: Checks): Figure[] {
  const radii = tabulate(300, (i) => 0.02 * (i + 1));
  const onRadii = (values: Float64Array): Float64Array => radii.map((r) => interpolate(atom.grid, values, r));
  const phases = scattering.flatMap(({ pseudo, atom }, l) => pair(shellLetter(l), l, pseudo, atom));
  const waves = shells.flatMap((shell, i) =>
    atom.orbitals
      .filter((orbital) => shellName(orbital) === shellName(shell))
      .flatMap(({ large }) => pair(shellName(shell), i, onRadii(shell.wave), onRadii(large))),
  );
  const distance = { label: "r (bohr)" };
  return [
    figure(
      "scattering",
      `Logarithmic derivatives at ${radius.toFixed(2)} bohr`,
      [{ label: "energy (Ha)" }, { label: "arctan(u / u′)" }],
      energies,
      phases,
    ),
    figure("waves", "Valence waves", [distance, { label: "r R(r)" }], radii, waves),
    figure("local", "The ion's local potential", [distance, { label: "potential (Ha)" }], radii, [
      { label: "local", style: "line", color: 0, values: onRadii(local) },
    ]),
    figure(
      "cutoff",
      "Kinetic energy above a cutoff",
      [{ label: "cutoff (Ha)" }, { label: "energy per atom (Ha)", logarithmic: true }],
      profile.map((_, i) => (i * PROFILE_STEP) ** 2 / 2),
      [{ label: "all shells", style: "line", color: 0, values: profile }],
    ),
  ];
}

/** `deck` makes the potential again. */
export function checksPage(title: string, generated: Generated, checks: Checks, deck: string): string {
  const status = checks.faults.length === 0 ? '<b class="good">passed</b>' : '<b class="bad">FAILED</b>';
  return pageHtml({
    title,
    subtitle: `pseudopotential · checks ${status}`,
    warnings: checks.faults,
    before: [section("results", "Checks", definitions(checkEntries(generated, checks)))],
    figures: figuresOf(generated, checks),
    after: section("inputs", "To make it again", folded("Deck", deck, true)),
  });
}
