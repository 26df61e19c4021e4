// Sums and differences of the values at mirrored points. Arguments are addresses and lengths, in bytes.

/** (a, b) = (a + b, a - b). Each array needs 16 spare bytes after it. */
export function butterfly(a: usize, b: usize, length: usize): void {
  for (const end = a + length; a < end; a += 16, b += 16) {
    const first = v128.load(a);
    const second = v128.load(b);
    v128.store(a, f64x2.add(first, second));
    v128.store(b, f64x2.sub(first, second));
  }
}

function reversed(pair: v128): v128 {
  return f64x2.shuffle(pair, pair, 1, 0);
}

/** Lines of `length` become half lines of `half`. A middle point is its own mirror image. */
export function foldLines(lines: usize, even: usize, odd: usize, length: usize, half: usize, count: i32): void {
  for (; count > 0; count--, lines += length, even += half, odd += half) {
    const last = lines + length - 16;
    // A half line of odd length spills into the next, which is written later.
    for (let at: usize = 0; at < half; at += 16) {
      const first = v128.load(lines + at);
      const second = reversed(v128.load(last - at));
      v128.store(even + at, f64x2.add(first, second));
      v128.store(odd + at, f64x2.sub(first, second));
    }
  }
}

/** The way back. */
export function unfoldLines(lines: usize, even: usize, odd: usize, length: usize, half: usize, count: i32): void {
  for (; count > 0; count--, lines += length, even += half, odd += half) {
    const last = lines + length - 16;
    let at: usize = 0;
    for (; at + 8 < half; at += 16) {
      const first = v128.load(even + at);
      const second = v128.load(odd + at);
      v128.store(lines + at, f64x2.add(first, second));
      v128.store(last - at, reversed(f64x2.sub(first, second)));
    }
    if (at < half) {
      store<f64>(lines + at, load<f64>(even + at) + load<f64>(odd + at));
      store<f64>(last + 8 - at, load<f64>(even + at) - load<f64>(odd + at));
    }
  }
}
