// The points of a tensor grid within a sphere, found line by line.

import { dot, dual, norm, triple, type Triple, type Vector3 } from "../../linalg/vector3.js";
import type { Neighbourhood } from "../space.js";
import type { TensorGrid } from "./grid.js";

/** The last of the ascending points that lies below `place`, or else the first. */
function lastBelow(points: Float64Array, place: number): number {
  let low = 0;
  for (let high = points.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (points[middle] < place) low = middle;
    else high = middle;
  }
  return low;
}

const FAR_OFF = 1e30;

/** One axis's points near a place: their indices, offsets in its coordinate, and periods counted from `firstPeriod`. */
class Stretch {
  length = 0;
  firstPeriod = 0;
  periodCount = 0;
  indices = new Int32Array(0);
  offsets = new Float64Array(0);
  periods = new Int32Array(0);

  find(points: Float64Array, isOpen: boolean, middle: number, reach: number): void {
    this.firstPeriod = isOpen ? 0 : Math.floor(middle - reach);
    this.periodCount = isOpen ? 1 : Math.floor(middle + reach) - this.firstPeriod + 1;
    const most = this.periodCount * points.length;
    if (most > this.indices.length) {
      this.indices = new Int32Array(most);
      this.offsets = new Float64Array(most);
      this.periods = new Int32Array(most);
    }
    this.length = 0;
    for (let period = 0; period < this.periodCount; period++) {
      for (let i = lastBelow(points, middle - reach - this.firstPeriod - period); i < points.length; i++) {
        const offset = points[i] + this.firstPeriod + period - middle;
        if (offset > reach) break;
        if (Math.abs(offset) > reach) continue;
        this.indices[this.length] = i;
        this.offsets[this.length] = offset;
        this.periods[this.length++] = period;
      }
    }
  }

  /** Writes it as the compiled loops read it, from the address `start` on, and returns where it ends. */
  write(doubles: Float64Array, integers: Int32Array, start: number, stride: number): number {
    for (let i = 0; i < this.length; i++) {
      doubles[(start >> 3) + 2 * i] = this.offsets[i];
      integers[(start >> 2) + 4 * i + 2] = stride * this.indices[i];
    }
    return start + 16 * this.length;
  }

  /** The same for the first axis, whose points they take in pairs. */
  writePairs(doubles: Float64Array, integers: Int32Array, start: number): number {
    const { offsets, indices, length } = this;
    for (let i = 0; i < length; i++, start += 32) {
      doubles[start >> 3] = offsets[i];
      integers[(start >> 2) + 6] = 8 * indices[i];
      const hasPartner = i + 1 < length && indices[i + 1] === indices[i] + 1;
      doubles[(start >> 3) + 1] = hasPartner ? offsets[++i] : FAR_OFF;
      doubles[(start >> 3) + 2] = offsets[i];
    }
    return start;
  }
}

const stretches = triple(() => new Stretch());
const [a, b, c] = stretches;

/** Finds a sphere's stretches among some of this rank's planes. They last until the next are asked for. */
export function stretchesNear(
  { cell, rules, mesh, firstPlane }: TensorGrid,
  first: number,
  end: number,
): (centre: Vector3, radius: number) => Triple<Stretch> {
  const duals = dual(cell);
  const points = [rules[0].points, rules[1].points, rules[2].points.subarray(firstPlane + first, firstPlane + end)];
  return (centre, radius) => {
    for (let axis = 2; axis >= 0; axis--) {
      const isOpen = mesh.axes[axis].grading !== undefined;
      stretches[axis].find(points[axis], isOpen, dot(duals[axis], centre), radius * norm(duals[axis]));
      if (c.length === 0) break;
    }
    return stretches;
  };
}

/** A chord is the part of a line along axis 0 that lies in the sphere. These are its numbers in the list of chords. */
const [FIRST, END, ALONG_B, ALONG_C, CHORD] = [0, 1, 2, 3, 4];

let chords = new Int32Array(0);
let chordCount = 0;
let integers = [new Int32Array(0)];
let reals = [new Float64Array(0)];

/** Lists the chords, fills in their points, and returns how many there are. `metric` holds the axes' dot products. */
function collect(
  metric: Float64Array,
  counts: Triple<number>,
  radius: number,
  indices: Int32Array,
  distances: Float64Array,
): number {
  const { offsets: along, indices: steps, length } = a;
  const square = metric[0];
  let count = 0;
  chordCount = 0;
  for (let k = 0; k < c.length; k++) {
    for (let j = 0; j < b.length; j++) {
      const y = b.offsets[j];
      const z = c.offsets[k];
      // Where the line passes nearest to the centre, and how near.
      const nearest = -(y * metric[1] + z * metric[2]) / square;
      const miss = Math.max(
        y * y * metric[4] + z * (2 * y * metric[5] + z * metric[8]) - nearest * nearest * square,
        0,
      );
      if (miss > radius * radius) continue;
      const half = Math.sqrt((radius * radius - miss) / square);
      const line = counts[0] * (b.indices[j] + counts[1] * c.indices[k]);
      const chord = CHORD * chordCount++;
      let i = 0;
      while (i < length && along[i] < nearest - half) i++;
      chords[chord + FIRST] = i;
      for (; i < length && along[i] <= nearest + half; i++, count++) {
        indices[count] = line + steps[i];
        distances[count] = Math.sqrt(miss + square * (along[i] - nearest) * (along[i] - nearest));
      }
      chords[chord + END] = i;
      chords[chord + ALONG_B] = j;
      chords[chord + ALONG_C] = k;
    }
  }
  return count;
}

/** One Cartesian component of the offsets, given that of each axis. */
function fillOffsets(out: Float64Array, ofA: number, ofB: number, ofC: number): Float64Array {
  const along = a.offsets;
  for (let chord = 0, count = 0; chord < CHORD * chordCount; chord += CHORD) {
    const across = ofB * b.offsets[chords[chord + ALONG_B]] + ofC * c.offsets[chords[chord + ALONG_C]];
    for (let i = chords[chord + FIRST], end = chords[chord + END]; i < end; i++) out[count++] = across + ofA * along[i];
  }
  return out;
}

function fillImages(out: Int32Array): Int32Array {
  for (let chord = 0, count = 0; chord < CHORD * chordCount; chord += CHORD) {
    const across = b.periods[chords[chord + ALONG_B]] + b.periodCount * c.periods[chords[chord + ALONG_C]];
    for (let i = chords[chord + FIRST], end = chords[chord + END]; i < end; i++)
      out[count++] = a.periodCount * across + a.periods[i];
  }
  return out;
}

/** Most callers want the distances alone, so the rest is filled in when it is asked for. */
class Sphere implements Neighbourhood {
  readonly indices: Int32Array;
  readonly distances: Float64Array;
  private knownOffsets?: Triple<Float64Array>;

  constructor(
    private readonly cell: TensorGrid["cell"],
    private readonly count: number,
  ) {
    this.indices = integers[0].subarray(0, count);
    this.distances = reals[3].subarray(0, count);
  }

  get offsets(): Triple<Float64Array> {
    const { cell, count } = this;
    return (this.knownOffsets ??= triple((i) =>
      fillOffsets(reals[i].subarray(0, count), cell[0][i], cell[1][i], cell[2][i]),
    ));
  }

  get images(): Int32Array {
    return fillImages(integers[1].subarray(0, this.count));
  }

  get shifts(): Vector3[] {
    return Array.from({ length: a.periodCount * b.periodCount * c.periodCount }, (_, image) => [
      a.firstPeriod + (image % a.periodCount),
      b.firstPeriod + (Math.floor(image / a.periodCount) % b.periodCount),
      c.firstPeriod + Math.floor(image / (a.periodCount * b.periodCount)),
    ]);
  }
}

export function sphereFinder(grid: TensorGrid): (centre: Vector3, radius: number) => Neighbourhood {
  const { cell, counts } = grid;
  const metric = Float64Array.from(cell.flatMap((first) => cell.map((second) => dot(first, second))));
  const findStretches = stretchesNear(grid, 0, counts[2]);
  return (centre, radius) => {
    findStretches(centre, radius);
    const most = a.length * b.length * c.length;
    if (most >= integers[0].length) {
      integers = Array.from({ length: 2 }, () => new Int32Array(2 * most + 1));
      reals = Array.from({ length: 4 }, () => new Float64Array(2 * most + 1));
    }
    if (CHORD * b.length * c.length > chords.length) chords = new Int32Array(2 * CHORD * b.length * c.length);
    return new Sphere(cell, collect(metric, counts, radius, integers[0], reals[3]));
  };
}
