// Loops over an orbital in single precision. Arguments are addresses in bytes, and counts. The loops run on to a whole
// number of vectors, so each array needs 16 spare bytes after it.

/** values *= factors, in single precision. With two `parts`, the values are complex. */
export function multiplySingles(values: usize, factors: usize, count: i32, parts: i32): void {
  const end = factors + count * 4;
  if (parts == 1) {
    for (; factors < end; factors += 16, values += 16)
      v128.store(values, f32x4.mul(v128.load(values), v128.load(factors)));
  }
  for (; factors < end; factors += 8, values += 16) {
    const pair = v128.load64_zero(factors);
    v128.store(values, f32x4.mul(v128.load(values), f32x4.shuffle(pair, pair, 0, 0, 1, 1)));
  }
}

/** sums += weight * |values|^2, from single precision to double. */
export function addSquares(sums: usize, values: usize, count: i32, parts: i32, weight: f64): void {
  const factor = f64x2.splat(weight);
  for (const end = sums + count * 8; sums < end; sums += 16, values += 8 * parts) {
    let squares = v128.load(values);
    squares = f32x4.mul(squares, squares);
    if (parts == 2) {
      squares = f32x4.add(f32x4.shuffle(squares, squares, 0, 2, 0, 2), f32x4.shuffle(squares, squares, 1, 3, 1, 3));
    }
    v128.store(sums, f64x2.add(v128.load(sums), f64x2.mul(factor, f64x2.promote_low_f32x4(squares))));
  }
}

/** Rounds doubles into runs of singles. Each run is two integers: where it starts in the box, and its length. */
export function scatterRuns(box: usize, doubles: usize, runs: usize, count: i32): void {
  for (const last = runs + count * 8; runs < last; runs += 8) {
    let at = box + 4 * load<i32>(runs);
    const end = at + 4 * load<i32>(runs, 4);
    for (; at + 4 < end; at += 8, doubles += 16) v128.store64_lane(at, f32x4.demote_f64x2_zero(v128.load(doubles)), 0);
    if (at < end) {
      store<f32>(at, <f32>load<f64>(doubles));
      doubles += 8;
    }
  }
}

/** The way back. */
export function gatherRuns(box: usize, doubles: usize, runs: usize, count: i32): void {
  for (const last = runs + count * 8; runs < last; runs += 8) {
    const length = load<i32>(runs, 4);
    const from = box + 4 * load<i32>(runs);
    for (let i = 0; i < length; i += 2)
      v128.store(doubles + 8 * i, f64x2.promote_low_f32x4(v128.load64_zero(from + 4 * i)));
    doubles += 8 * length;
  }
}

/** Rounds doubles to singles, in place. */
export function round(singles: usize, count: i32): void {
  for (let at = singles, end = singles + 8 * count; at < end; at += 32, singles += 16) {
    const low = f32x4.demote_f64x2_zero(v128.load(at));
    v128.store(singles, f64x2.shuffle(low, f32x4.demote_f64x2_zero(v128.load(at, 16)), 0, 2));
  }
}

export function clear(address: usize, bytes: i32): void {
  memory.fill(address, 0, bytes);
}
