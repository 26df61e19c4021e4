// Projectors that act on an atom's own points, in single precision, for space/tensor/point-projectors.ts. Four orbitals lie
// side by side, one in each lane. Arguments are addresses in bytes, and counts.

export function intoLane(lanes: usize, grid: usize, count: i32): void {
  for (let i: usize = 0; i < <usize>count; i++) store<f32>(lanes + 16 * i, load<f32>(grid + 4 * i));
}

export function outOfLane(lanes: usize, grid: usize, count: i32): void {
  for (let i: usize = 0; i < <usize>count; i++) store<f32>(grid + 4 * i, load<f32>(lanes + 16 * i));
}

export function multiplyLanes(input: usize, output: usize, factors: usize, count: i32): void {
  for (let i: usize = 0; i < <usize>count; i++)
    v128.store(output + 16 * i, f32x4.mul(v128.load(input + 16 * i), v128.load32_splat(factors + 4 * i)));
}

/**
 * output += the sum of |function> strength <function| input. Each record has a point's offset in bytes, and then the values
 * there of `width` functions, five at most.
 */
// prettier-ignore
export function projectLanes(input: usize, output: usize, records: usize, count: i32, width: i32, strengths: usize): void {
  const stride: usize = 4 + 4 * width;
  const end = records + stride * count;
  let a = f32x4.splat(0), b = a, c = a, d = a, e = a;
  for (let at = records; at < end; at += stride) {
    const value = v128.load(input + load<u32>(at));
    a = f32x4.add(a, f32x4.mul(value, v128.load32_splat(at, 4)));
    if (width > 1) b = f32x4.add(b, f32x4.mul(value, v128.load32_splat(at, 8)));
    if (width > 2) c = f32x4.add(c, f32x4.mul(value, v128.load32_splat(at, 12)));
    if (width > 3) d = f32x4.add(d, f32x4.mul(value, v128.load32_splat(at, 16)));
    if (width > 4) e = f32x4.add(e, f32x4.mul(value, v128.load32_splat(at, 20)));
  }
  a = f32x4.mul(a, v128.load32_splat(strengths));
  b = f32x4.mul(b, v128.load32_splat(strengths, 4));
  c = f32x4.mul(c, v128.load32_splat(strengths, 8));
  d = f32x4.mul(d, v128.load32_splat(strengths, 12));
  e = f32x4.mul(e, v128.load32_splat(strengths, 16));
  for (let at = records; at < end; at += stride) {
    const place = output + load<u32>(at);
    let value = f32x4.add(v128.load(place), f32x4.mul(a, v128.load32_splat(at, 4)));
    if (width > 1) value = f32x4.add(value, f32x4.mul(b, v128.load32_splat(at, 8)));
    if (width > 2) value = f32x4.add(value, f32x4.mul(c, v128.load32_splat(at, 12)));
    if (width > 3) value = f32x4.add(value, f32x4.mul(d, v128.load32_splat(at, 16)));
    if (width > 4) value = f32x4.add(value, f32x4.mul(e, v128.load32_splat(at, 20)));
    v128.store(place, value);
  }
}
