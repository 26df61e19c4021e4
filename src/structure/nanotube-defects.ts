// Vacancies, divacancies and Stone-Wales defects: where they lie on the unrolled sheet, and the atoms that they leave.

import { InputError } from "../errors.js";
import { addNoise } from "../linalg/random.js";
import type { Vector3 } from "../linalg/vector3.js";
import { GRAPHENE_BOND, nanotubeStructure, tubeGeometry, type Chirality } from "./nanotube.js";
import type { Structure } from "./structure.js";

export type DefectKind = "vacancy" | "divacancy" | "stone-wales";

export interface Defect {
  readonly kind: DefectKind;
  /** The fraction of the length. */
  readonly at: number;
  /** Degrees around the axis, from x. */
  readonly angle: number;
  /** Degrees from the axis to the bond that is removed or turned; for a vacancy, to the atom left with two bonds. */
  readonly orientation: number;
}

export interface Tube {
  readonly chirality: Chirality;
  readonly periods: number;
  /** Each lies on the lattice: see `snapDefect`. */
  readonly defects: readonly Defect[];
}

/** On the unrolled sheet, in bonds. */
type Place = readonly [along: number, around: number];

export const MISSING_ATOMS: Readonly<Record<DefectKind, number>> = { vacancy: 1, divacancy: 2, "stone-wales": 0 };

const DEGREE = Math.PI / 180;
/** In bonds (0.5 nm). Defects whose centres are closer would rebuild the same rings. */
const LEAST_SEPARATION = 3.5;
const SCATTER_TRIES = 200;
/** In bonds: how far the two atoms that close a pentagon each move, and how far a loose atom starts off the wall. */
const [CLOSING, LIFT] = [0.25, 0.2];
/** A turned bond starts this much of its length, clear of the far side of its pentagons. */
const TURNED = 0.88;

const nearestImage = (value: number, period: number): number => value - period * Math.round(value / period);
const wrapped = (value: number, period: number): number => value - period * Math.floor(value / period + 1e-12);

function sheetSize({ chirality, periods }: Omit<Tube, "defects">): Place {
  const { radius, period } = tubeGeometry(chirality, 1);
  return [periods * period, 2 * Math.PI * radius];
}

/** Where the point p a1 + q a2 of graphene lies. */
function sheetPlace([n, m]: Chirality, p: number, q: number): Place {
  const size = Math.sqrt(n * n + n * m + m * m);
  return [(1.5 * (m * p - n * q)) / size, (Math.sqrt(3) * (p * (n + m / 2) + q * (m + n / 2))) / size];
}

/** Moves a defect to the middle of the nearest bond among those that point most nearly its way. */
export function snapDefect(tube: Omit<Tube, "defects">, defect: Defect): Defect {
  const [length, circumference] = sheetSize(tube);
  const bonds = [sheetPlace(tube.chirality, 1, 1), sheetPlace(tube.chirality, -2, 1), sheetPlace(tube.chirality, 1, -2)]
    .map(([along, around]) => ({ along: along / 3, around: around / 3, turn: Math.atan2(around, along) / DEGREE }))
    .map((bond) => ({ ...bond, turn: -nearestImage(-bond.turn + 1e-9, 180) + 1e-9 }));
  // The small bias settles a tie, as between 30 and -30 degrees, the same way on every machine.
  const miss = ({ turn }: { turn: number }): number => Math.abs(nearestImage(turn - defect.orientation - 1e-6, 180));
  const bond = bonds.reduce((best, other) => (miss(other) < miss(best) ? other : best));

  const [x, y] = [defect.at * length - bond.along / 2, (defect.angle / 360) * circumference - bond.around / 2];
  const [a1, a2] = [sheetPlace(tube.chirality, 1, 0), sheetPlace(tube.chirality, 0, 1)];
  const area = a1[0] * a2[1] - a1[1] * a2[0];
  const [p, q] = [Math.floor((x * a2[1] - y * a2[0]) / area), Math.floor((y * a1[0] - x * a1[1]) / area)];
  const distance = ([along, around]: Place): number => Math.hypot(along - x, around - y);
  const [along, around] = [0, 1, 2, 3]
    .map((corner) => sheetPlace(tube.chirality, p + (corner & 1), q + (corner >> 1)))
    .reduce((best, other) => (distance(other) < distance(best) - 1e-9 ? other : best));
  return {
    kind: defect.kind,
    at: wrapped((along + bond.along / 2) / length, 1),
    angle: 360 * wrapped((around + bond.around / 2) / circumference, 1),
    orientation: Math.round(bond.turn * 1e9) / 1e9 + 0,
  };
}

function overlap([length, circumference]: Place, first: Defect, second: Defect): boolean {
  const along = nearestImage(first.at - second.at, 1) * length;
  if (Math.abs(along) >= LEAST_SEPARATION) return false;
  return Math.hypot(along, nearestImage((first.angle - second.angle) / 360, 1) * circumference) < LEAST_SEPARATION;
}

export function checkDefects(tube: Tube): void {
  const size = sheetSize(tube);
  if (tube.defects.length > 0 && size[0] < 1.5 * LEAST_SEPARATION) {
    throw new InputError("The tube is so short that a defect overlaps its own periodic image. Make it 1 nm or longer.");
  }
  tube.defects.forEach((defect, index) => {
    const other = tube.defects.findIndex((earlier, place) => place >= index || overlap(size, earlier, defect));
    if (other === index) return;
    throw new InputError(
      `Defects ${other + 1} (${tube.defects[other].kind}) and ${index + 1} (${defect.kind}) overlap: their centres ` +
        "are under 0.5 nm apart, and the two ends of the tube count as one place. Change the at or the angle of " +
        "one, or lengthen the tube.",
    );
  });
}

/** Adds `count` defects at random places, clear of the others. With no orientation given, that is random too. */
export function scatterDefects(tube: Tube, kind: DefectKind, count: number, seed: number, orientation?: number): Tube {
  const [size, defects] = [sheetSize(tube), [...tube.defects]];
  const draws = addNoise(new Float64Array(3 * (SCATTER_TRIES + 10 * count)).fill(0.5), 0.5, seed);
  const wanted = defects.length + count;
  for (let draw = 0; draw < draws.length && defects.length < wanted; draw += 3) {
    const [at, turn, tilt] = draws.subarray(draw, draw + 3);
    const defect = snapDefect(tube, { kind, at, angle: 360 * turn, orientation: orientation ?? 180 * tilt });
    if (!defects.some((other) => overlap(size, other, defect))) defects.push(defect);
  }
  if (defects.length === wanted) return { ...tube, defects };
  throw new InputError(`${count} more defects do not fit on this tube without overlapping. Lower the density.`);
}

/**
 * What becomes of the atom at (u, v) from the middle of a defect's bond, with u along that bond: its new place and its
 * height over the wall, or nothing if it is removed. The bond's atoms are at u = ±1/2, and their neighbours at u = ±1.
 */
function rebuild(kind: DefectKind, u: number, v: number): Vector3 | undefined {
  const onBond = Math.hypot(u, v) < 0.6;
  if (kind === "stone-wales") return onBond ? [0, TURNED * u, 0] : [u, v, 0];
  if (kind === "vacancy" && u > 0) return [u, v, onBond ? LIFT : 0];
  return onBond ? undefined : [u, v - Math.sign(v) * CLOSING, 0];
}

/** The tube's atoms, with the pentagons of its defects closed to bonding distance but not relaxed. */
export function defectiveTube(tube: Tube): Structure {
  const perfect = nanotubeStructure(tube);
  const [length, circumference] = sheetSize(tube);
  const radius = circumference / (2 * Math.PI);
  const positions: (Vector3 | undefined)[] = [...perfect.positions];
  const perPeriod = positions.length / tube.periods;
  for (const { kind, at, angle, orientation } of tube.defects) {
    const [cos, sin] = [Math.cos(orientation * DEGREE), Math.sin(orientation * DEGREE)];
    // Atoms come by rising height, so only the periods about the defect need a look.
    const first = (Math.floor(at * tube.periods) + tube.periods - 1) * perPeriod;
    for (let step = 0; step < Math.min(3, tube.periods) * perPeriod; step++) {
      const atom = (first + step) % positions.length;
      const [x, y, z] = perfect.positions[atom];
      const along = nearestImage(z / GRAPHENE_BOND - at * length, length);
      const around = nearestImage(Math.atan2(y, x) - angle * DEGREE, 2 * Math.PI) * radius;
      if (Math.hypot(along, around) > 1.4) continue;
      const moved = rebuild(kind, along * cos + around * sin, around * cos - along * sin);
      positions[atom] = moved && rolled(moved, z / GRAPHENE_BOND - along);
    }

    function rolled([u, v, lift]: Vector3, centre: number): Vector3 {
      const [turn, reach] = [angle * DEGREE + (u * sin + v * cos) / radius, (radius + lift) * GRAPHENE_BOND];
      return [reach * Math.cos(turn), reach * Math.sin(turn), (centre + u * cos - v * sin) * GRAPHENE_BOND];
    }
  }
  const kept = positions.filter((position) => position !== undefined);
  return { ...perfect, symbols: kept.map(() => "C"), positions: kept };
}
