// Looks for the top of the filled bands and the bottom of the empty ones where an SCF grid need not hold them: at the
// zone's special points, and on the lines of its standard path.

import { add, combine, dot, norm, scale, subtract, type Vector3 } from "../linalg/vector3.js";
import { mayInsulate, type Filling, type LevelTable } from "../scf/filling.js";
import type { Solution } from "../scf/measure.js";
import { specialPoints } from "../structure/band-path.js";
import { reciprocalCell, type Lattice } from "../structure/cell.js";
import { matchPoints, missingPoints, reduceList } from "../structure/kpoints.js";
import { levelsAt, NEAR } from "./levels.js";

/** A gap narrower than this is a touching of bands. */
export const CLOSED_GAP = 1e-5;
/** Even far from an edge the residuals stay under this, so that no state is missed. */
const LOOSEST_RESIDUAL = 0.05;
/** A wider gap earns the filled bands no more slack. */
const WIDEST_GAP = 0.25;
const MOST_REFINEMENTS = 6;

/** A straight stretch between two special points. */
interface Line {
  readonly names: readonly [string, string];
  readonly from: Vector3;
  readonly to: Vector3;
}

interface Place {
  readonly kpoint: Vector3;
  /** Its share of the way along a line, if it was taken from one. */
  readonly on?: { readonly line: Line; readonly share: number };
}

export type Side = "top" | "bottom";

/** The highest filled level and the lowest empty one at a k-point. */
export type Edges = Place & Readonly<Record<Side, { readonly level: number; readonly spin: number }>>;

/** Empty if the electrons do not fill whole bands. */
export function edgesAt(filling: Filling, kpoints: readonly Vector3[], table: LevelTable): Edges[] {
  if (!mayInsulate(filling)) return [];
  const levels = (k: number, offset: number, absent: number): Edges[Side][] =>
    filling.filled.map((count, spin) => ({ spin, level: table[spin][k][Math.round(count) + offset] ?? absent }));
  return kpoints.map((kpoint, k) => ({
    kpoint,
    top: levels(k, -1, -Infinity).reduce((a, b) => (b.level > a.level + CLOSED_GAP ? b : a)),
    bottom: levels(k, 0, Infinity).reduce((a, b) => (b.level < a.level - CLOSED_GAP ? b : a)),
  }));
}

/** The first of those that lie furthest into the gap, to within rounding. */
export const extreme = (all: readonly Edges[], side: Side): Edges =>
  all.reduce((best, next) => ((next[side].level - best[side].level) * (side === "top" ? 1 : -1) > 1e-6 ? next : best));

export const gapOf = (all: readonly Edges[]): number =>
  extreme(all, "bottom").bottom.level - extreme(all, "top").top.level;

const kpointsOf = (places: readonly Place[]): Vector3[] => places.map(({ kpoint }) => kpoint);

/**
 * A level need only be sharp enough to show that it is no new edge. It is within its residual of the truth. A filled one also
 * lies above the truth, by at most the residual's square over the gap (Kato, J. Phys. Soc. Jpn. 4, 334, 1949).
 */
function solveAt(solution: Solution, places: readonly Place[], known: readonly Edges[]): Edges[] {
  const { filling } = solution.electrons;
  const [top, bottom] = [extreme(known, "top").top.level, extreme(known, "bottom").bottom.level];
  const filled = filling.filled.map(Math.round);
  const slack = (spin: number, band: number, level: number): number => {
    const distance = Math.max(band < filled[spin] ? top - level : level - bottom, 0);
    const plain = Math.min(distance / 2, LOOSEST_RESIDUAL);
    const gap = Math.min(Math.max(bottom - top, 0), WIDEST_GAP);
    return band < filled[spin] ? Math.max(plain, Math.min(Math.sqrt(distance * gap), gap) / 2) : plain;
  };
  const kpoints = kpointsOf(places);
  const { table } = levelsAt(solution, kpoints, { count: Math.max(...filled) + 1, slack });
  return edgesAt(filling, kpoints, table).map((edges, k) => ({ ...edges, ...places[k] }));
}

/** The edges at the special points that `known` lacks, and at those of their images that the atoms tell apart. */
export function atSpecialPoints(solution: Solution, known: readonly Edges[]): Edges[] {
  const { sites, setup } = solution.electrons.system;
  const listed = Object.values(specialPoints(sites.structure).points).map((fractional) => ({ fractional, weight: 1 }));
  const stars = reduceList(sites.structure, listed, setup.operations).points.map(({ fractional }) => fractional);
  const present = kpointsOf(known);
  const missing = missingPoints(sites.structure, stars, present, setup.operations);
  return missing.length === 0
    ? []
    : solveAt(
        solution,
        missing.map((kpoint) => ({ kpoint })),
        known,
      );
}

const placeOn = (line: Line, share: number): Place => ({
  kpoint: add(line.from, scale(subtract(line.to, line.from), share)),
  on: { line, share },
});

function standardLines(lattice: Lattice): Line[] {
  const { path, points } = specialPoints(lattice);
  return path.split(" | ").flatMap((branch) => {
    const names = branch.split(" ");
    return names
      .slice(1)
      .map((name, leg): Line => ({ names: [names[leg], name], from: points[names[leg]], to: points[name] }));
  });
}

/** The line of the standard path that a point lies strictly within, if there is one. */
export function lineThrough(lattice: Lattice, kpoint: Vector3): Place["on"] {
  return standardLines(lattice)
    .map((line) => {
      const leg = subtract(line.to, line.from);
      return { line, share: dot(subtract(kpoint, line.from), leg) / dot(leg, leg) };
    })
    .find(
      ({ line, share }) => Math.abs(share - 0.5) < 0.499 && norm(subtract(placeOn(line, share).kpoint, kpoint)) < 1e-6,
    );
}

/** Points along the standard path, each near enough to the last to start from its orbitals. */
const pathPlaces = (lattice: Lattice): Place[] =>
  standardLines(lattice).flatMap((line) => {
    const length = norm(combine(subtract(line.to, line.from), reciprocalCell(lattice)));
    const steps = Math.max(Math.floor(length / NEAR) + 1, 2);
    return Array.from({ length: steps + 1 }, (_, step) => placeOn(line, step / steps));
  });

/**
 * Where a line's edge would lie by a parabola through its best point and that point's neighbours, and how much it would
 * gain there. The parabola is fitted to the square of the distance from mid-gap, which is one for a Dirac cone too.
 */
function proposal(line: Line, side: Side, all: readonly Edges[]): { share: number; gain: number } {
  const middle = (extreme(all, "top").top.level + extreme(all, "bottom").bottom.level) / 2;
  const samples = all
    .flatMap((edges) => (edges.on?.line === line ? { x: edges.on.share, y: (edges[side].level - middle) ** 2 } : []))
    .sort((a, b) => a.x - b.x);
  const best = samples.reduce((least, { y }, index) => (y < samples[least].y ? index : least), 0);
  const [a, b, c] = samples.slice(Math.min(Math.max(best - 1, 0), samples.length - 3));
  const slope = (b.y - a.y) / (b.x - a.x);
  const curvature = ((c.y - b.y) / (c.x - b.x) - slope) / (c.x - a.x);
  const share = (a.x + b.x - slope / curvature) / 2;
  const isNew = curvature > 0 && share > a.x && share < c.x && samples.every(({ x }) => Math.abs(x - share) > 1e-6);
  if (!isNew) return { share, gain: -Infinity };
  const least = a.y + (share - a.x) * (slope + curvature * (share - b.x));
  return { share, gain: gapOf(all) / 2 - Math.sqrt(Math.max(least, 0)) };
}

/** Solves only where no image of a place is known, or has come before. */
function edgesOf(solution: Solution, places: readonly Place[], known: readonly Edges[]): Edges[] {
  const { sites, setup } = solution.electrons.system;
  const among = (wanted: readonly Place[], present: readonly Place[]): (number | undefined)[] =>
    matchPoints(sites.structure, kpointsOf(wanted), kpointsOf(present), setup.operations);
  const fresh: Place[] = [];
  for (const place of places) if (among([place], [...known, ...fresh])[0] === undefined) fresh.push(place);
  const all = [...known, ...(fresh.length > 0 ? solveAt(solution, fresh, known) : [])];
  return among(places, all).flatMap((index, k) => (index === undefined ? [] : { ...all[index], ...places[k] }));
}

/** The edges along the standard path, with more points wherever one may lie between two. */
export function alongPath(solution: Solution, known: readonly Edges[]): Edges[] {
  const places = pathPlaces(solution.electrons.system.sites.structure);
  const found = edgesOf(solution, places, known);
  const lines = [...new Set(places.flatMap(({ on }) => on?.line ?? []))];
  for (let round = 0; round < MOST_REFINEMENTS; round++) {
    const all = [...known, ...found];
    if (gapOf(all) <= CLOSED_GAP) break;
    const worthwhile = Math.min(solution.electrons.system.setup.accuracy.level / 4, gapOf(all) / 10);
    const next = (["top", "bottom"] as const).flatMap((side) => {
      const best = lines
        .map((line) => ({ line, ...proposal(line, side, all) }))
        .reduce((a, b) => (b.gain > a.gain ? b : a));
      return best.gain > worthwhile ? placeOn(best.line, best.share) : [];
    });
    if (next.length === 0) break;
    const isOnePoint = next.length === 2 && norm(subtract(next[0].kpoint, next[1].kpoint)) < 1e-5;
    found.push(...solveAt(solution, isOnePoint ? [next[0]] : next, all));
  }
  return found;
}
