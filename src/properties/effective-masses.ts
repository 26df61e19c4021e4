// Effective masses and the velocity at a Dirac point, by central differences of the levels.

import { eigen } from "../linalg/dense.js";
import { fromEntries } from "../linalg/matrix.js";
import { add, matrix3, normalise, scale, ZERO, type Vector3 } from "../linalg/vector3.js";
import { sum } from "../linalg/vectors.js";
import type { Solution } from "../scf/measure.js";
import { periodicFrame } from "../structure/cell.js";
import { matchPoints } from "../structure/kpoints.js";
import type { Edges, Side } from "./band-edges.js";
import type { DiracPoint, EdgeMasses } from "./band-structure.js";
import { compassOf, stepFrom } from "./edge-search.js";
import { levelsAt } from "./levels.js";

/** In hartree: levels nearer than this are one, and a level's error is about the square of this residual. */
const [DEGENERATE, RESIDUAL] = [2e-5, 2e-5];
/**
 * A band departs from its parabola by about its rise over the distance to the next band. So the step is halved, from the
 * first, until the rise is this share of that distance, or within these bounds in hartree.
 */
const [FIRST_STEP, MOST_HALVINGS, SHARE, LEAST_RISE, MOST_RISE] = [0.024, 5, 0.01, 1e-4, 5e-4];
/** Bands above the edge that may be degenerate with it. */
const SPARE = 4;

/** For each way from a k-point, the levels there and as far the opposite way. Each set of images is solved once. */
function levelsAround(
  solution: Solution,
  { kpoint }: Edges,
  spin: number,
  ways: readonly Vector3[],
  count: number,
): Float64Array[][] {
  const { sites, setup } = solution.electrons.system;
  const points = ways.flatMap((way) => [way, scale(way, -1)].map((own) => stepFrom(sites.structure, kpoint, own)));
  const among = (wanted: readonly Vector3[], present: readonly Vector3[]): (number | undefined)[] =>
    matchPoints(sites.structure, wanted, present, setup.operations);
  const fresh = points.filter((point, k) => among([point], points.slice(0, k))[0] === undefined);
  const rows = levelsAt(solution, fresh, { count, residual: RESIDUAL }).table[spin];
  const levels = among(points, fresh).map((index) => rows[index ?? 0]);
  return ways.map((_, way) => levels.slice(2 * way, 2 * way + 2));
}

/** The compass, and in a crystal the body diagonal. */
function directionsOf({ electrons }: Solution): Vector3[] {
  const [axes, compass] = [periodicFrame, compassOf].map((of) => of(electrons.system.sites.structure));
  return axes.length === 3 ? [...compass, normalise(axes.reduce(add))] : compass;
}

/** From the curvatures along the compass. */
function tensorOf(
  axes: readonly Vector3[],
  curvatures: readonly number[],
): Pick<EdgeMasses, "inverseTensor" | "principal"> {
  const entry = (i: number, j: number): number => {
    const first = axes.length + 2 * (i + j - 1);
    return i === j ? curvatures[i] : (curvatures[first] - curvatures[first + 1]) / 2;
  };
  const { values, vectors } = eigen(fromEntries(axes.length, axes.length, entry));
  const principal = Array.from(values, (curvature, mode) => ({
    mass: 1 / curvature,
    direction: axes.reduce((total, axis, i) => add(total, scale(axis, vectors.data[mode * axes.length + i])), ZERO),
  }));
  const inverseTensor = matrix3((i, j) =>
    sum(principal.map(({ mass, direction }) => (direction[i] * direction[j]) / mass)),
  );
  return { inverseTensor, principal };
}

export function edgeMasses(solution: Solution, edges: Edges, side: Side): EdgeMasses {
  const { filling, system } = solution.electrons;
  const { spin } = edges[side];
  const [filled, sign] = [Math.round(filling.filled[spin]), side === "top" ? -1 : 1];
  const count = filled + SPARE * system.spin.components;
  const [[centre]] = levelsAround(solution, edges, spin, [ZERO], count);
  const edge = side === "top" ? filled - 1 : filled;
  const isAtEdge = (level: number): boolean => Math.abs(level - centre[edge]) < DEGENERATE;
  const meeting = [...centre.keys()].filter((band) => isAtEdge(centre[band]) && band < filled === (side === "top"));
  if (side === "top") meeting.reverse();
  // Without inversion a Kramers pair splits in proportion to the step, so its mean is taken.
  const size = system.spin.components === 2 && meeting.length % 2 === 0 ? 2 : 1;
  const bands = meeting.flatMap((_, i) => (i % size === 0 ? [meeting.slice(i, i + size)] : []));
  const nearest = Math.min(
    ...centre.filter((level) => !isAtEdge(level)).map((level) => Math.abs(level - centre[edge])),
  );
  const allowed = Math.min(Math.max(SHARE * nearest, LEAST_RISE), MOST_RISE);

  const directions = directionsOf(solution);
  const curvatures = directions.map(() => bands.map((): number | undefined => undefined));
  for (let halvings = 0, step = FIRST_STEP; halvings <= MOST_HALVINGS; halvings++, step /= 2) {
    const open = [...directions.keys()].filter((way) => curvatures[way].includes(undefined));
    if (open.length === 0) break;
    const ways = open.map((way) => scale(directions[way], step));
    levelsAround(solution, edges, spin, ways, Math.max(...meeting, filled) + 1).forEach(([ahead, behind], i) =>
      bands.forEach((own, index) => {
        const rise = (sign * sum(own.map((band) => ahead[band] + behind[band] - 2 * centre[band]))) / (2 * size);
        if (rise <= allowed || halvings === MOST_HALVINGS) curvatures[open[i]][index] ??= (2 * rise) / step ** 2;
      }),
    );
  }
  const known = curvatures.map((own) => own.map((curvature) => curvature || Number.EPSILON));
  return {
    degeneracy: bands.length,
    directions: directions.map((direction, way) => ({
      direction,
      masses: known[way].map((curvature) => 1 / curvature),
    })),
    ...(bands.length === 1 &&
      tensorOf(
        periodicFrame(system.sites.structure),
        known.map(([own]) => own),
      )),
  };
}

/** In inverse bohr. Both sides of the point are taken, so the cone's warping drops out. */
const CONE_STEP = 0.004;

/** Undefined unless the bands part in proportion to the step. */
export function diracVelocities(solution: Solution, edges: Edges): DiracPoint["directions"] | undefined {
  const { filling, system } = solution.electrons;
  const { spin } = edges.top;
  const [filled, directions] = [Math.round(filling.filled[spin]), compassOf(system.sites.structure)];
  const [near, far] = [CONE_STEP, 2 * CONE_STEP].map((step) =>
    levelsAround(
      solution,
      edges,
      spin,
      directions.map((way) => scale(way, step)),
      filled + 1,
    ).map((sides) => sum(sides.map((levels) => levels[filled] - levels[filled - 1])) / (4 * step)),
  );
  const isCone = near.every((velocity, way) => Math.abs(far[way] - velocity) < 0.1 * velocity);
  return isCone ? directions.map((direction, way) => ({ direction, velocity: near[way] })) : undefined;
}
