// Products of two functions at the points, in single precision. Arguments are addresses and lengths in bytes. The loop runs
// on to a whole number of vectors, so each array needs 16 spare bytes after it.

/** out = factor * left * right, plus what it held if it `adds`. A `sign` of -1 conjugates the left; 0 says that all are real. */
// prettier-ignore
export function multiplyPair(out: usize, factor: f32, left: usize, right: usize, bytes: i32, sign: f32, adds: bool): void {
  const along = f32x4.splat(factor);
  const across = f32x4.mul(f32x4.splat(sign * factor), f32x4(-1, 1, -1, 1));
  for (const end = out + bytes; out < end; out += 16, left += 16, right += 16) {
    const a = v128.load(left), b = v128.load(right);
    const product = sign == 0
      ? f32x4.mul(f32x4.mul(along, a), b)
      : f32x4.add(
          f32x4.mul(f32x4.mul(along, f32x4.shuffle(a, a, 0, 0, 2, 2)), b),
          f32x4.mul(f32x4.mul(across, f32x4.shuffle(a, a, 1, 1, 3, 3)), f32x4.shuffle(b, b, 1, 0, 3, 2)),
        );
    v128.store(out, adds ? f32x4.add(v128.load(out), product) : product);
  }
}
