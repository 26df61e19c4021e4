// Loops over the points of a tensor grid within a sphere, with a table of a function of the distance from its centre.
//
// A stretch is one axis's points near the centre, at 16 bytes each: the offset in that axis's coordinate, then the bytes
// that the point adds to an address in the field. The first axis's points come in pairs that are neighbours in the
// field, at 32 bytes each: the two offsets, the last one again, and the first one's bytes. A point with no partner gets one
// that is too far off to count. A table has the four coefficients of a cubic for each step.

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

/** a + b c */
function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

function evens(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 0, 2);
}

function odds(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 1, 3);
}

function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The squared distances of a pair, on a line that passes the centre at `nearest`, and misses it by the root of `miss`. */
function squaresOf(offsets: v128, nearest: v128, miss: v128, metric: v128): v128 {
  const along = f64x2.sub(offsets, nearest);
  return multiplyAdd(miss, f64x2.mul(metric, along), along);
}

/** Added to a small whole number, this leaves it in the low bits, without the checks of a conversion. */
const TO_BITS: f64 = 4503599627370496.0;

/** field += factor * table, along one line. */
function spreadLine(line: usize, from: usize, to: usize, nearest: v128, miss: v128, factor: v128): void {
  // prettier-ignore
  const metric = f64x2.splat(xx), limit = f64x2.splat(radius * radius), cubics = table;
  for (let pair = from; pair < to; pair += 32) {
    const squares = squaresOf(v128.load(pair), nearest, miss, metric);
    const r = f64x2.sqrt(f64x2.pmin(squares, limit));
    const step = f64x2.floor(r);
    const t = f64x2.sub(r, step);
    const bits = i32x4.shl(f64x2.add(step, f64x2.splat(TO_BITS)), 5);
    const a = cubics + i32x4.extract_lane(bits, 0);
    const b = cubics + i32x4.extract_lane(bits, 2);
    const low = multiplyAdd(evens(v128.load(a), v128.load(b)), t, odds(v128.load(a), v128.load(b)));
    const high = multiplyAdd(evens(v128.load(a, 16), v128.load(b, 16)), t, odds(v128.load(a, 16), v128.load(b, 16)));
    const factors = v128.and(factor, f64x2.le(squares, limit));
    const address = line + load<u32>(pair, 24);
    v128.store(address, multiplyAdd(v128.load(address), factors, multiplyAdd(low, f64x2.mul(t, t), high)));
  }
}

/** Adds to the sums of field * slope / r times x, y, z, xx, xy, xz, yy, yz and zz, along one line. */
function weighLine(line: usize, from: usize, to: usize, nearest: v128, miss: v128, y: f64, z: f64, sums: usize): void {
  // prettier-ignore
  const metric = f64x2.splat(xx), limit = f64x2.splat(radius * radius), cubics = table;
  // prettier-ignore
  let totals = f64x2.splat(0), firsts = totals, seconds = totals;
  for (let pair = from; pair < to; pair += 32) {
    const x = v128.load(pair);
    const squares = squaresOf(x, nearest, miss, metric);
    const r = f64x2.sqrt(f64x2.pmin(squares, limit));
    const step = f64x2.floor(r);
    const t = f64x2.sub(r, step);
    const bits = i32x4.shl(f64x2.add(step, f64x2.splat(TO_BITS)), 5);
    const a = cubics + i32x4.extract_lane(bits, 0);
    const b = cubics + i32x4.extract_lane(bits, 2);
    const second = evens(v128.load(a, 16), v128.load(b, 16));
    const third = odds(v128.load(a, 16), v128.load(b, 16));
    const curve = multiplyAdd(f64x2.add(second, second), t, f64x2.add(third, f64x2.add(third, third)));
    const slopes = multiplyAdd(odds(v128.load(a), v128.load(b)), t, curve);
    const values = v128.and(v128.load(line + load<u32>(pair, 24)), f64x2.le(squares, limit));
    const shares = f64x2.mul(slopes, f64x2.div(values, f64x2.add(r, f64x2.splat(1e-9))));
    const moments = f64x2.mul(shares, x);
    totals = f64x2.add(totals, shares);
    firsts = f64x2.add(firsts, moments);
    seconds = multiplyAdd(seconds, moments, x);
  }
  // prettier-ignore
  const total = sumOf(totals), first = sumOf(firsts), second = sumOf(seconds);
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
  const inverse = 1 / xx;
  for (let k = c; k < end; k += 16) {
    // Neighbouring lines have nearly the same chord, so each search starts from the last.
    let from = a;
    let to = a;
    for (let j = b; j < c; j += 16) {
      const y = load<f64>(j);
      const z = load<f64>(k);
      const nearest = -(y * xy + z * xz) * inverse;
      const miss = abs(y * y * yy + z * (2 * y * yz + z * zz) - nearest * nearest * xx);
      if (miss > radius * radius) continue;
      const half = sqrt((radius * radius - miss) * inverse);
      while (from > a && load<f64>(from - 16) >= nearest - half) from -= 32;
      while (from < b && load<f64>(from, 16) < nearest - half) from += 32;
      while (to > a && load<f64>(to - 32) > nearest + half) to -= 32;
      while (to < b && load<f64>(to) <= nearest + half) to += 32;
      const line = field + load<u32>(j, 8) + load<u32>(k, 8);
      if (sums == 0) spreadLine(line, from, to, f64x2.splat(nearest), f64x2.splat(miss), f64x2.splat(factor));
      else weighLine(line, from, to, f64x2.splat(nearest), f64x2.splat(miss), y, z, sums);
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
