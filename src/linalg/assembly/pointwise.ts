// Loops over one chunk of up to three vectors, a, b and c, which lie at fixed addresses. Results overwrite a. `end` is
// the address of a's end; a chunk of odd length is followed by a zero.

const START: usize = 1024;

const A: usize = 0;
const B: usize = 8 * 2056;
const C: usize = 2 * B;

export function pointwise(end: usize): void {
  for (let at = START; at < end; at += 16) v128.store(at, f64x2.mul(v128.load(at, A), v128.load(at, B)));
}

export function tripleProduct(end: usize): void {
  for (let at = START; at < end; at += 16)
    v128.store(at, f64x2.mul(f64x2.mul(v128.load(at, A), v128.load(at, B)), v128.load(at, C)));
}

/** a is complex, and b real. */
export function scalePairs(end: usize): void {
  for (let at = START; at < end; at += 16)
    v128.store(at, f64x2.mul(v128.load(at, A), v128.load64_splat(at >> 1, B + START / 2)));
}

export function add(end: usize): void {
  for (let at = START; at < end; at += 16) v128.store(at, f64x2.add(v128.load(at, A), v128.load(at, B)));
}

export function addProduct(end: usize, factor: f64): void {
  for (let at = START; at < end; at += 16) {
    const product = f64x2.mul(f64x2.mul(f64x2.splat(factor), v128.load(at, B)), v128.load(at, C));
    v128.store(at, f64x2.add(v128.load(at, A), product));
  }
}

export function addConstant(end: usize, constant: f64): void {
  for (let at = START; at < end; at += 16) v128.store(at, f64x2.add(v128.load(at, A), f64x2.splat(constant)));
}

export function weightedProduct(end: usize): f64 {
  let sums = f64x2.splat(0);
  for (let at = START; at < end; at += 16)
    sums = f64x2.add(sums, f64x2.mul(f64x2.mul(v128.load(at, A), v128.load(at, B)), v128.load(at, C)));
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

/** a /= b + shift */
export function divideByShifted(end: usize, shift: f64): void {
  for (let at = START; at < end; at += 16)
    v128.store(at, f64x2.div(v128.load(at, A), f64x2.add(v128.load(at, B), f64x2.splat(shift))));
}

/** a *= p / (p + 16 x^4), with x = scale * b and p = 27 + 18 x + 12 x^2 + 8 x^3 */
export function damp(end: usize, scale: f64): void {
  for (let at = START; at < end; at += 16) {
    const x = f64x2.mul(f64x2.splat(scale), v128.load(at, B));
    const square = f64x2.mul(x, x);
    const low = f64x2.add(f64x2.splat(27), f64x2.mul(f64x2.splat(18), x));
    const p = f64x2.add(low, f64x2.mul(square, f64x2.add(f64x2.splat(12), f64x2.mul(f64x2.splat(8), x))));
    const whole = f64x2.add(p, f64x2.mul(f64x2.splat(16), f64x2.mul(square, square)));
    v128.store(at, f64x2.div(f64x2.mul(v128.load(at, A), p), whole));
  }
}

/** For values from 1e-300 up: Newton's method for x^(-1/3), which needs no division. The root is kept in b. */
export function cubeRoots(end: usize): void {
  // A third of the exponent's bits is a first guess within 4%.
  for (let at = START; at < end; at += 8) store<u64>(at, (<u64>(0x553ef0ff - load<u32>(at, 4) / 3)) << 32, B);
  // Each pass cubes the error.
  for (let pass = 0; pass < 3; pass++) {
    for (let at = START; at < end; at += 16) {
      const root = v128.load(at, B);
      const product = f64x2.mul(f64x2.mul(v128.load(at, A), root), f64x2.mul(root, root));
      const miss = f64x2.mul(f64x2.splat(1 / 3.0), f64x2.sub(f64x2.splat(1), product));
      const change = f64x2.mul(f64x2.mul(root, miss), f64x2.add(f64x2.splat(1), f64x2.add(miss, miss)));
      v128.store(at, f64x2.add(root, change), B);
    }
  }
  pointwise(end);
  pointwise(end);
}
