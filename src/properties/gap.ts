// The band gap: which k-points it is taken over, where its edges lie, and when it must not be trusted.

import { norm } from "../linalg/vector3.js";
import { seeksBandEdges } from "../scf/cost.js";
import type { Solution } from "../scf/measure.js";
import { pointNamer } from "../structure/band-path.js";
import { periodicCount } from "../structure/structure.js";
import { EV_PER_HARTREE } from "../units.js";
import {
  alongPath,
  atSpecialPoints,
  CLOSED_GAP,
  extreme,
  gapOf,
  lineThrough,
  type Edges,
  type Side,
} from "./band-edges.js";
import type { BandEdge, Bands } from "./band-structure.js";
import { EdgeSearch, splitOf } from "./edge-search.js";
import { diracVelocities, edgeMasses } from "./effective-masses.js";

type GapKeys = Pick<Bands, "gap" | "direct" | "gapTakenOver" | "edges" | "directGap" | "dirac">;

/** Levels that differ by less than this count as equal when the edges of a gap are compared. */
const DEGENERATE = 2e-5;

const inEv = (energy: number): string => `${(energy * EV_PER_HARTREE).toFixed(2)} eV`;

function placeOf({ electrons: { system } }: Solution, { kpoint, on }: Edges): string {
  const line = on ?? lineThrough(system.sites.structure, kpoint);
  if (!line || line.share % 1 === 0) return pointNamer(system.sites.structure)(kpoint);
  return `${line.share.toFixed(2)} of the way from ${line.line.names[0]} to ${line.line.names[1]}`;
}

function keysOf(solution: Solution, all: readonly Edges[], reference: number): GapKeys {
  const { sites, setup } = solution.electrons.system;
  const gap = gapOf(all);
  if (gap <= CLOSED_GAP) return { gap: 0 };
  const both = all.find(({ top, bottom }) => bottom.level - top.level < gap + DEGENERATE);
  const edge = (side: Side): BandEdge => {
    const edges = both ?? extreme(all, side);
    const { level, spin } = edges[side];
    const channel = setup.spins === 2 ? (["up", "down"] as const)[spin] : undefined;
    const masses = setup.job.properties.masses && Number.isFinite(gap) ? edgeMasses(solution, edges, side) : undefined;
    return { kpoint: edges.kpoint, place: placeOf(solution, edges), energy: level - reference, spin: channel, masses };
  };
  const hasEdges = periodicCount(sites.structure) > 0 && Number.isFinite(gap);
  return {
    gap,
    direct: both !== undefined,
    edges: hasEdges ? { valence: edge("top"), conduction: edge("bottom") } : undefined,
  };
}

/** The user's own band points define the gap, so what the special points add to them goes into a warning. */
function missedEdges(solution: Solution, known: readonly Edges[], all: readonly Edges[]): string[] {
  if (gapOf(all) > gapOf(known) - solution.electrons.system.setup.accuracy.level) return [];
  const places = [...new Set((["top", "bottom"] as const).map((side) => placeOf(solution, extreme(all, side))))];
  const truth = gapOf(all) <= CLOSED_GAP ? "there is none" : `it is ${inEv(gapOf(all))}`;
  return [
    `The gap of ${inEv(gapOf(known))} is not the band gap: between ${places.join(" and ")}${places.length > 1 ? "" : "'s levels"}, ${truth}. Give bands.path = "auto".`,
  ];
}

function survey(
  solution: Solution,
  known: readonly Edges[],
): { all: readonly Edges[]; over?: string; warnings?: string[] } {
  const { sites, setup } = solution.electrons.system;
  const { bands, properties, model } = setup.job;
  if (periodicCount(sites.structure) === 0) return { all: known };
  const isGammaOnly = known.every(({ kpoint }) => norm(kpoint) === 0);
  const sampled = model.klist ? "the SCF's k-points" : "the SCF grid";
  const own = isGammaOnly ? "Γ alone" : bands ? `${sampled} and the band points` : sampled;
  if (!seeksBandEdges(setup) || gapOf(known) <= CLOSED_GAP || !Number.isFinite(gapOf(known)))
    return { all: known, over: own };
  const special = [...known, ...atSpecialPoints(solution, known)];
  if (bands && !properties.bandEdges) return { all: known, over: own, warnings: missedEdges(solution, known, special) };
  const all = gapOf(special) <= CLOSED_GAP ? special : [...special, ...alongPath(solution, special)];
  return { all, over: `${sampled},${bands ? " the band points," : ""} the special points and the lines between them` };
}

/** The bands must touch at one point, and nowhere overlap. */
function diracPoint(solution: Solution, all: readonly Edges[], reference: number): Bands["dirac"] {
  const touching = all.reduce((best, next) => (splitOf(next) < splitOf(best) - 1e-6 ? next : best));
  const { level } = solution.electrons.system.setup.accuracy;
  const directions =
    splitOf(touching) < DEGENERATE && gapOf(all) > -5 * level ? diracVelocities(solution, touching) : undefined;
  if (!directions) return undefined;
  const velocity = directions.reduce((total, own) => total + own.velocity, 0) / directions.length;
  return {
    kpoint: touching.kpoint,
    place: placeOf(solution, touching),
    energy: touching.top.level - reference,
    velocity,
    directions,
  };
}

/** `known` holds the edges on the SCF grid and at the band points; it is empty if a band is partly filled. */
export function judgeGap(
  solution: Solution,
  known: readonly Edges[],
  reference: number,
): { keys: GapKeys; warnings: string[] } {
  const { filling, system } = solution.electrons;
  const { bandEdges, masses } = system.setup.job.properties;
  const noMasses = masses
    ? ["This is a metal with no Dirac point, so properties.masses has no band edge to give."]
    : [];
  if (known.length === 0) return { keys: { gap: 0 }, warnings: noMasses };
  const { all: surveyed, over: lines, warnings = [] } = survey(solution, known);
  const isOpen = gapOf(surveyed) > CLOSED_GAP && Number.isFinite(gapOf(surveyed));
  const search =
    bandEdges && isOpen && periodicCount(system.sites.structure) > 0 ? new EdgeSearch(solution, surveyed) : undefined;
  const [narrowest, all] = [search?.narrowest(), [...surveyed, ...(search?.extremes() ?? [])]];
  const over = search ? `${lines}, and a search around the edges` : lines;
  const dirac = masses && gapOf(all) <= CLOSED_GAP ? diracPoint(solution, all, reference) : undefined;
  if (gapOf(all) <= CLOSED_GAP && !dirac) warnings.push(...noMasses);
  const overlap = -gapOf(all);
  if (filling.smearing === "none" && overlap > system.setup.accuracy.level) {
    warnings.push(
      `There is no gap: filled and empty bands overlap by ${overlap.toExponential(1)} Ha, so this is a metal. Give a smearing.`,
    );
  }
  const keys = keysOf(solution, all, reference);
  const directGap = narrowest && {
    energy: splitOf(narrowest),
    kpoint: narrowest.kpoint,
    place: placeOf(solution, narrowest),
  };
  return { keys: { ...keys, directGap, dirac, gapTakenOver: keys.gap ? over : undefined }, warnings };
}
