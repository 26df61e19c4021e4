// The sums over a point's mirror images that space/tensor/reflected.ts needs, in single precision. Arguments are addresses in
// bytes, and counts.

/** Along a line, each point is next to its mirror image. */
function swapped(values: v128): v128 {
  return f32x4.shuffle(values, values, 1, 0, 3, 2);
}

/**
 * T(x, y, z) becomes T(-x, y, z) + T(x, -y, z) + T(x, y, -z) - T(-x, -y, -z). The two lists give each line's and each
 * plane's mirror image. Unless `factors` is zero, the result is multiplied by them and then summed in that way again.
 */
// prettier-ignore
export function reflect(grid: usize, width: i32, lines: usize, height: i32, planes: usize, depth: i32, factors: usize): void {
  const length: usize = 4 * width;
  const shift = factors - grid;
  for (let k = 0; k < depth; k++) {
    const plane = load<i32>(planes + 4 * k);
    for (let j = 0; j < height && plane >= k; j++) {
      const line = load<i32>(lines + 4 * j);
      if (line < j) continue;
      let a = grid + length * (j + height * k), b = grid + length * (line + height * k);
      let c = grid + length * (j + height * plane), d = grid + length * (line + height * plane);
      for (const end = a + length; a < end; a += 16, b += 16, c += 16, d += 16) {
        let atA = v128.load(a), atB = v128.load(b), atC = v128.load(c), atD = v128.load(d);
        let outer = f32x4.add(atA, atD), across = swapped(f32x4.sub(atA, atD));
        let inner = f32x4.add(atB, atC), along = swapped(f32x4.sub(atB, atC));
        if (factors != 0) {
          atA = f32x4.mul(f32x4.add(inner, across), v128.load(a + shift));
          atB = f32x4.mul(f32x4.add(outer, along), v128.load(b + shift));
          atC = f32x4.mul(f32x4.sub(outer, along), v128.load(c + shift));
          atD = f32x4.mul(f32x4.sub(inner, across), v128.load(d + shift));
          outer = f32x4.add(atA, atD);
          inner = f32x4.add(atB, atC);
          across = swapped(f32x4.sub(atA, atD));
          along = swapped(f32x4.sub(atB, atC));
        }
        // A line may end with half a vector.
        if (a + 8 == end) {
          v128.store64_lane(a, f32x4.add(inner, across), 0);
          v128.store64_lane(b, f32x4.add(outer, along), 0);
          v128.store64_lane(c, f32x4.sub(outer, along), 0);
          v128.store64_lane(d, f32x4.sub(inner, across), 0);
        } else {
          v128.store(a, f32x4.add(inner, across));
          v128.store(b, f32x4.add(outer, along));
          v128.store(c, f32x4.sub(outer, along));
          v128.store(d, f32x4.sub(inner, across));
        }
      }
    }
  }
}
