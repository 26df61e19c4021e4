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

/** The numbers at two addresses. */
function pairAt(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** a + b c */
function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Added to a small whole number, this leaves it in the low bits, without the checks of a conversion. */
const TO_BITS: f64 = 4503599627370496.0;

/**
 * field += factor * table, along one line. `miss` is its squared distance from the centre, which it has at `nearest`.
 * The points go in pairs, and an odd last one goes with itself.
 */
function spreadLine(line: usize, from: usize, to: usize, nearest: f64, miss: f64, factor: f64): void {
  const square = f64x2.splat(xx);
  const cubics = table;
  for (let point = from; point < to; point += 32) {
    const next = min(point + 16, to - 16);
    const along = f64x2.sub(pairAt(point, next), f64x2.splat(nearest));
    const r = f64x2.sqrt(multiplyAdd(f64x2.splat(miss), f64x2.mul(square, along), along));
    const step = f64x2.floor(r);
    const t = f64x2.sub(r, step);
    const bits = i32x4.shl(f64x2.add(step, f64x2.splat(TO_BITS)), 5);
    const a = cubics + i32x4.extract_lane(bits, 0);
    const b = cubics + i32x4.extract_lane(bits, 2);
    const low = multiplyAdd(pairAt(a, b), t, pairAt(a + 8, b + 8));
    const high = multiplyAdd(pairAt(a + 16, b + 16), t, pairAt(a + 24, b + 24));
    const values = f64x2.mul(f64x2.splat(factor), multiplyAdd(low, f64x2.mul(t, t), high));
    addAt(line + load<u32>(point, 8), f64x2.extract_lane(values, 0));
    if (next != point) addAt(line + load<u32>(next, 8), f64x2.extract_lane(values, 1));
  }
}

/** Adds to the sums of field * slope / r times x, y, z, xx, xy, xz, yy, yz and zz, along one line. */
function weighLine(line: usize, from: usize, to: usize, nearest: f64, miss: f64, y: f64, z: f64, sums: usize): void {
  const square = f64x2.splat(xx);
  const cubics = table;
  // prettier-ignore
  let totals = f64x2.splat(0), firsts = totals, seconds = totals;
  for (let point = from; point < to; point += 32) {
    const next = min(point + 16, to - 16);
    const x = pairAt(point, next);
    const along = f64x2.sub(x, f64x2.splat(nearest));
    const r = f64x2.sqrt(multiplyAdd(f64x2.splat(miss), f64x2.mul(square, along), along));
    const step = f64x2.floor(r);
    const t = f64x2.sub(r, step);
    const bits = i32x4.shl(f64x2.add(step, f64x2.splat(TO_BITS)), 5);
    const a = cubics + i32x4.extract_lane(bits, 0);
    const b = cubics + i32x4.extract_lane(bits, 2);
    const second = pairAt(a + 16, b + 16);
    const curve = multiplyAdd(f64x2.add(second, second), f64x2.add(t, f64x2.add(t, t)), pairAt(a + 24, b + 24));
    const slopes = multiplyAdd(pairAt(a + 8, b + 8), t, curve);
    let values = v128.load64_zero(line + load<u32>(point, 8));
    if (next != point) values = v128.load64_lane(line + load<u32>(next, 8), values, 1);
    const shares = f64x2.div(f64x2.mul(values, slopes), f64x2.add(r, f64x2.splat(1e-9)));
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
