// Loops over the points of a tensor grid within a sphere, with a table of a function of the distance from its centre.
//
// A stretch is one axis's points near the centre, at 16 bytes each: the offset in that axis's coordinate, then the bytes
// that the point adds to an address in the field. A table has the four coefficients of a cubic for each step.

/** The grid's metric, in steps of the table, and the table's length. */
let xx: f64, xy: f64, xz: f64, yy: f64, yz: f64, zz: f64, radius: f64;
let field: usize, table: usize;

export function chooseSphere(
  fieldAt: usize,
  tableAt: usize,
  steps: f64,
  m0: f64,
  m1: f64,
  m2: f64,
  m3: f64,
  m4: f64,
  m5: f64,
): void {
  field = fieldAt;
  table = tableAt;
  radius = steps;
  xx = m0;
  xy = m1;
  xz = m2;
  yy = m3;
  yz = m4;
  zz = m5;
}

function addAt(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/** field += factor * table, along one line. `miss` is its squared distance from the centre, which it has at `nearest`. */
function spreadLine(line: usize, from: usize, to: usize, nearest: f64, miss: f64, factor: f64): void {
  const square = xx;
  const cubics = table;
  for (let point = from; point < to; point += 16) {
    const along = load<f64>(point) - nearest;
    const r = sqrt(miss + square * along * along);
    const step = floor(r);
    const t = r - step;
    const cubic = cubics + 32 * lowBits(step);
    const value =
      load<f64>(cubic) + t * load<f64>(cubic, 8) + t * t * (load<f64>(cubic, 16) + t * load<f64>(cubic, 24));
    addAt(line + load<u32>(point, 8), factor * value);
  }
}

/** A small whole number as an integer, without the checks of a conversion. */
function lowBits(whole: f64): u32 {
  return <u32>reinterpret<u64>(whole + 4503599627370496.0);
}

/** Adds to the sums of field * slope / r times x, y, z, xx, xy, xz, yy, yz and zz, along one line. */
function weighLine(line: usize, from: usize, to: usize, nearest: f64, miss: f64, y: f64, z: f64, sums: usize): void {
  const square = xx;
  const cubics = table;
  // prettier-ignore
  let total = 0.0, first = 0.0, second = 0.0;
  for (let point = from; point < to; point += 16) {
    const x = load<f64>(point);
    const r = sqrt(miss + square * (x - nearest) * (x - nearest));
    const step = floor(r);
    const t = r - step;
    const cubic = cubics + 32 * lowBits(step);
    const slope = load<f64>(cubic, 8) + t * (2 * load<f64>(cubic, 16) + 3 * t * load<f64>(cubic, 24));
    const share = (load<f64>(line + load<u32>(point, 8)) * slope) / (r + 1e-9);
    total += share;
    first += share * x;
    second += share * x * x;
  }
  addAt(sums, first);
  addAt(sums + 8, total * y);
  addAt(sums + 16, total * z);
  addAt(sums + 24, second);
  addAt(sums + 32, first * y);
  addAt(sums + 40, first * z);
  addAt(sums + 48, total * y * y);
  addAt(sums + 56, total * y * z);
  addAt(sums + 64, total * z * z);
}

/** The three stretches lie one after another. It spreads the table, times `factor`, or else weighs it into `sums`. */
export function visitSphere(a: usize, b: usize, c: usize, end: usize, factor: f64, sums: usize): void {
  for (let k = c; k < end; k += 16) {
    // Neighbouring lines have nearly the same chord, so each search starts from the last.
    let from = a;
    let to = a;
    for (let j = b; j < c; j += 16) {
      const y = load<f64>(j);
      const z = load<f64>(k);
      const nearest = -(y * xy + z * xz) / xx;
      const miss = max(y * y * yy + z * (2 * y * yz + z * zz) - nearest * nearest * xx, 0);
      if (miss > radius * radius) continue;
      const half = sqrt((radius * radius - miss) / xx);
      while (from > a && load<f64>(from - 16) >= nearest - half) from -= 16;
      while (from < b && load<f64>(from) < nearest - half) from += 16;
      while (to > a && load<f64>(to - 16) > nearest + half) to -= 16;
      while (to < b && load<f64>(to) <= nearest + half) to += 16;
      const line = field + load<u32>(j, 8) + load<u32>(k, 8);
      if (sums == 0) spreadLine(line, from, to, nearest, miss, factor);
      else weighLine(line, from, to, nearest, miss, y, z, sums);
    }
  }
}

/** The cubics of four-point Lagrange interpolation in `count` values of an even function. */
export function fitCubics(cubics: usize, values: usize, count: i32): void {
  for (let i = 0; i < count; i++, cubics += 32) {
    // The last two steps continue the cubic before them.
    const middle = min(i, count - 3);
    const before = load<f64>(values + 8 * abs(middle - 1));
    const here = load<f64>(values + 8 * middle);
    const next = load<f64>(values + 8 * middle, 8);
    const third = (load<f64>(values + 8 * middle, 16) - before) / 6 + (here - next) / 2;
    const second = (before + next) / 2 - here;
    const first = next - here - second - third;
    const t = <f64>(i - middle);
    store<f64>(cubics, here + t * (first + t * (second + t * third)));
    store<f64>(cubics, first + t * (2 * second + 3 * t * third), 8);
    store<f64>(cubics, second + 3 * t * third, 16);
    store<f64>(cubics, third, 24);
  }
}
