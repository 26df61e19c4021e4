// Projectors that act on an atom's own points, in single precision, for space/tensor/point-projectors.ts. Eight orbitals lie
// side by side, one in each lane. Arguments are addresses in bytes, and counts. A record has a point's offset in bytes, and
// then the values there of `width` functions, five at most. Their amplitudes have eight lanes each.

function plusProduct(total: v128, a: v128, b: v128): v128 {
  return f32x4.add(total, f32x4.mul(a, b));
}

/** Four vectors from the first four addresses go, transposed, to the last four. */
// prettier-ignore
function transpose(a: usize, b: usize, c: usize, d: usize, w: usize, x: usize, y: usize, z: usize): void {
  const atA = v128.load(a), atB = v128.load(b), atC = v128.load(c), atD = v128.load(d);
  const lowAB = f32x4.shuffle(atA, atB, 0, 4, 1, 5), highAB = f32x4.shuffle(atA, atB, 2, 6, 3, 7);
  const lowCD = f32x4.shuffle(atC, atD, 0, 4, 1, 5), highCD = f32x4.shuffle(atC, atD, 2, 6, 3, 7);
  v128.store(w, i64x2.shuffle(lowAB, lowCD, 0, 2));
  v128.store(x, i64x2.shuffle(lowAB, lowCD, 1, 3));
  v128.store(y, i64x2.shuffle(highAB, highCD, 0, 2));
  v128.store(z, i64x2.shuffle(highAB, highCD, 1, 3));
}

/** Between eight grids, `stride` apart, and the lanes. `offsets` says where in those each of a grid's numbers goes. */
// prettier-ignore
export function exchangeLanes(lanes: usize, grids: usize, stride: usize, offsets: usize, count: i32, isInward: bool): void {
  for (let at: usize = 0; at < <usize>(4 * count); at += 16) {
    for (let half: usize = 0; half < 2; half++) {
      const a = grids + at + 4 * half * stride, b = a + stride, c = b + stride, d = c + stride, own = lanes + 16 * half;
      const w = own + load<u32>(offsets + at), x = own + load<u32>(offsets + at, 4);
      const y = own + load<u32>(offsets + at, 8), z = own + load<u32>(offsets + at, 12);
      transpose(isInward ? a : w, isInward ? b : x, isInward ? c : y, isInward ? d : z,
        isInward ? w : a, isInward ? x : b, isInward ? y : c, isInward ? z : d);
    }
  }
}

export function multiplyLanes(lanes: usize, factors: usize, count: i32): void {
  for (const end = factors + 4 * count; factors < end; factors += 4, lanes += 32) {
    const factor = v128.load32_splat(factors);
    v128.store(lanes, f32x4.mul(v128.load(lanes), factor));
    v128.store(lanes, f32x4.mul(v128.load(lanes, 16), factor), 16);
  }
}

/** Writes the sums over the records of the lanes times each function. */
// prettier-ignore
export function overlapLanes(lanes: usize, records: usize, count: i32, width: i32, amplitudes: usize): void {
  const stride: usize = 4 + 4 * width;
  let a0 = f32x4.splat(0), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0, e0 = a0, e1 = a0;
  for (let at = records, end = records + stride * count; at < end; at += stride) {
    const place = lanes + load<u32>(at), low = v128.load(place), high = v128.load(place, 16);
    let value = v128.load32_splat(at, 4);
    a0 = plusProduct(a0, low, value); a1 = plusProduct(a1, high, value);
    if (width == 1) continue;
    value = v128.load32_splat(at, 8);
    b0 = plusProduct(b0, low, value); b1 = plusProduct(b1, high, value);
    if (width == 2) continue;
    value = v128.load32_splat(at, 12);
    c0 = plusProduct(c0, low, value); c1 = plusProduct(c1, high, value);
    if (width == 3) continue;
    value = v128.load32_splat(at, 16);
    d0 = plusProduct(d0, low, value); d1 = plusProduct(d1, high, value);
    if (width == 4) continue;
    value = v128.load32_splat(at, 20);
    e0 = plusProduct(e0, low, value); e1 = plusProduct(e1, high, value);
  }
  v128.store(amplitudes, a0, 0); v128.store(amplitudes, a1, 16);
  v128.store(amplitudes, b0, 32); v128.store(amplitudes, b1, 48);
  v128.store(amplitudes, c0, 64); v128.store(amplitudes, c1, 80);
  v128.store(amplitudes, d0, 96); v128.store(amplitudes, d1, 112);
  v128.store(amplitudes, e0, 128); v128.store(amplitudes, e1, 144);
}

/** Adds each function times its amplitudes to the lanes. */
// prettier-ignore
export function expandLanes(lanes: usize, records: usize, count: i32, width: i32, amplitudes: usize): void {
  const stride: usize = 4 + 4 * width;
  const a0 = v128.load(amplitudes, 0), a1 = v128.load(amplitudes, 16);
  const b0 = v128.load(amplitudes, 32), b1 = v128.load(amplitudes, 48);
  const c0 = v128.load(amplitudes, 64), c1 = v128.load(amplitudes, 80);
  const d0 = v128.load(amplitudes, 96), d1 = v128.load(amplitudes, 112);
  const e0 = v128.load(amplitudes, 128), e1 = v128.load(amplitudes, 144);
  for (let at = records, end = records + stride * count; at < end; at += stride) {
    const place = lanes + load<u32>(at);
    let value = v128.load32_splat(at, 4);
    let low = plusProduct(v128.load(place), a0, value), high = plusProduct(v128.load(place, 16), a1, value);
    if (width > 1) {
      value = v128.load32_splat(at, 8);
      low = plusProduct(low, b0, value); high = plusProduct(high, b1, value);
    }
    if (width > 2) {
      value = v128.load32_splat(at, 12);
      low = plusProduct(low, c0, value); high = plusProduct(high, c1, value);
    }
    if (width > 3) {
      value = v128.load32_splat(at, 16);
      low = plusProduct(low, d0, value); high = plusProduct(high, d1, value);
    }
    if (width > 4) {
      value = v128.load32_splat(at, 20);
      low = plusProduct(low, e0, value); high = plusProduct(high, e1, value);
    }
    v128.store(place, low); v128.store(place, high, 16);
  }
}
