// Follows the band edges, and the least direct gap, downhill from the best points known, in any direction: a compass search.

import { add, combine, dot, norm, normalise, scale, subtract, triple, ZERO, type Vector3 } from "../linalg/vector3.js";
import type { Solution } from "../scf/measure.js";
import { periodicFrame, reciprocalCell } from "../structure/cell.js";
import { centred, matchPoints } from "../structure/kpoints.js";
import type { Structure } from "../structure/structure.js";
import { edgesAt, type Edges } from "./band-edges.js";
import { levelsAt } from "./levels.js";
import { integerVectors } from "../structure/lattice.js";

type Height = (edges: Edges) => number;

/** In inverse bohr. */
const [FIRST_STEP, LAST_STEP] = [0.048, 0.003];
/** In hartree: a step must gain more than the levels' noise, and a second valley is tried if it starts within this of the best. */
const [LEAST_GAIN, RIVAL] = [2e-6, 0.01];
const [MOST_VALLEYS, MOST_MOVES] = [2, 40];
/** In inverse bohr. Points whose distances from Gamma differ by more lie in different valleys. */
const VALLEY = 0.1;

export const splitOf: Height = ({ top, bottom }) => bottom.level - top.level;

/** Along the periodic axes, and then the diagonals between each two. */
export function compassOf(structure: Structure): Vector3[] {
  const axes = periodicFrame(structure);
  return [
    ...axes,
    ...axes.flatMap((a, i) => axes.slice(i + 1).flatMap((b) => [add(a, b), subtract(a, b)].map(normalise))),
  ];
}

/** `way` is Cartesian. */
export const stepFrom = ({ cell, periodic }: Structure, kpoint: Vector3, way: Vector3): Vector3 =>
  triple((axis) => (periodic[axis] ? kpoint[axis] + dot(cell[axis], way) / (2 * Math.PI) : 0));

export class EdgeSearch {
  /** All that has been solved here, to the accuracy's residual. Far from the edges, `known` is rougher. */
  private readonly sharp: Edges[] = [];

  constructor(
    private readonly solution: Solution,
    private readonly known: readonly Edges[],
  ) {}

  /** Solves only where no image has been solved. */
  private at(kpoints: readonly Vector3[]): Edges[] {
    const { filling, system } = this.solution.electrons;
    const among = (wanted: readonly Vector3[], present: readonly Vector3[]): (number | undefined)[] =>
      matchPoints(system.sites.structure, wanted, present, system.setup.operations);
    const solved = (): Vector3[] => this.sharp.map(({ kpoint }) => kpoint);
    const missing = among(kpoints, solved()).flatMap((index, k) => (index === undefined ? [kpoints[k]] : []));
    const fresh = missing.filter((kpoint, k) => among([kpoint], missing.slice(0, k))[0] === undefined);
    const count = Math.round(Math.max(...filling.filled)) + 1;
    if (fresh.length > 0) this.sharp.push(...edgesAt(filling, fresh, levelsAt(this.solution, fresh, { count }).table));
    return among(kpoints, solved()).flatMap((index, k) =>
      index === undefined ? [] : { ...this.sharp[index], kpoint: kpoints[k] },
    );
  }

  private descend(from: Edges, height: Height): Edges {
    const { structure } = this.solution.electrons.system.sites;
    const ways = compassOf(structure).flatMap((way) => [way, scale(way, -1)]);
    let best: Edges = { ...this.at([from.kpoint])[0], on: from.on };
    for (let step = FIRST_STEP, moves = 0; step >= LAST_STEP && moves < MOST_MOVES;) {
      const { kpoint } = best;
      const next = this.at(ways.map((way) => stepFrom(structure, kpoint, scale(way, step)))).reduce((a, b) =>
        height(b) < height(a) - 1e-7 ? b : a,
      );
      if (height(next) < height(best) - LEAST_GAIN) [best, moves] = [next, moves + 1];
      else step /= 4;
    }
    return best;
  }

  private lowest(height: Height): Edges {
    const sorted = this.known.toSorted((a, b) => Math.round((height(a) - height(b)) / LEAST_GAIN));
    // The level at a point's images is the same, so a valley is told by its distance from Gamma.
    const { structure } = this.solution.electrons.system.sites;
    const reach = ({ kpoint }: Edges): number => distanceFromGamma(structure, kpoint);
    const starts: Edges[] = [];
    for (const edges of sorted.filter((own) => height(own) < height(sorted[0]) + RIVAL))
      if (starts.length < MOST_VALLEYS && starts.every((other) => Math.abs(reach(other) - reach(edges)) > VALLEY))
        starts.push(edges);
    return starts
      .map((start) => this.descend(start, height))
      .reduce((a, b) => (height(b) < height(a) - LEAST_GAIN ? b : a));
  }

  /** The top of the filled bands, and the bottom of the empty ones. */
  extremes(): Edges[] {
    return [this.lowest(({ top }) => -top.level), this.lowest(({ bottom }) => bottom.level)];
  }

  narrowest(): Edges {
    return this.lowest(splitOf);
  }
}

function distanceFromGamma(structure: Structure, kpoint: Vector3): number {
  const reciprocal = reciprocalCell(structure);
  const images = [ZERO, ...integerVectors(3, 1)].map((steps) => combine(add(centred(kpoint), steps), reciprocal));
  return Math.min(...images.map(norm));
}
