// The built-in matrix product, in AssemblyScript: compiled to WebAssembly with 128-bit SIMD by `npm run build`.
//
// Both factors are first packed into panels four wide, so that the inner loop reads memory in order (Goto and van de
// Geijn, ACM TOMS 34, 12, 2008). Packing also spells a complex product as a real one, entry a of the left factor
// becoming the block [[Re a, -Im a], [Im a, Re a]], so one inner loop serves both.
//
// Addresses and strides are in bytes. `sign` is -1 for a conjugated factor.

function packLeft(to: usize, from: usize, rows: i32, depth: i32, rowStride: i32, depthStride: i32, sign: f64): void {
  for (let first = 0; first < rows; first += 2, to += depth * 64) {
    for (let i = 0; i < min(2, rows - first); i++) {
      let source = from + (first + i) * rowStride;
      for (let k = 0, target = to + i * 16; k < depth; k++, source += depthStride, target += 64) {
        const real = load<f64>(source);
        const imaginary = sign * load<f64>(source, 8);
        v128.store(target, f64x2(real, imaginary));
        v128.store(target, f64x2(-imaginary, real), 32);
      }
    }
  }
}

/** Packs a real factor, or the right factor of a complex product (`parts` = 2). */
function pack(
  to: usize,
  from: usize,
  lines: i32,
  depth: i32,
  lineStride: i32,
  depthStride: i32,
  parts: i32,
  sign: f64,
): void {
  for (let first = 0; first < lines; first += 4, to += depth * parts * 32) {
    for (let i = 0; i < min(4, lines - first); i++) {
      let source = from + (first + i) * lineStride;
      for (let k = 0, target = to + i * 8; k < depth; k++, source += depthStride, target += parts * 32) {
        store<f64>(target, load<f64>(source));
        if (parts == 2) store<f64>(target, sign * load<f64>(source, 8), 32);
      }
    }
  }
}

/** Writes the first `count` of four sums into a column of the result. */
function finish(to: usize, low: v128, high: v128, count: i32, alpha: f64, beta: f64): void {
  low = f64x2.mul(low, f64x2.splat(alpha));
  high = f64x2.mul(high, f64x2.splat(alpha));
  if (beta != 0) {
    low = f64x2.add(low, f64x2.mul(f64x2.splat(beta), v128.load(to)));
    high = f64x2.add(high, f64x2.mul(f64x2.splat(beta), v128.load(to, 16)));
  }
  if (count >= 2) v128.store(to, low);
  else store<f64>(to, f64x2.extract_lane(low, 0));
  if (count >= 4) v128.store(to, high, 16);
  else if (count == 3) store<f64>(to, f64x2.extract_lane(high, 0), 16);
}

/** The real product of packed factors, four by four entries at a time, the sums staying in registers. */
function multiplyPacked(
  out: usize,
  left: usize,
  right: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  beta: f64,
): void {
  const stride = rows * 8;
  for (let j = 0; j < columns; j += 4) {
    for (let i = 0; i < rows; i += 4) {
      // prettier-ignore
      let low0 = f64x2.splat(0), low1 = low0, low2 = low0, low3 = low0, high0 = low0, high1 = low0, high2 = low0, high3 = low0;
      let a = left + i * depth * 8;
      let b = right + j * depth * 8;
      const end = a + depth * 32;
      do {
        const low = v128.load(a);
        const high = v128.load(a, 16);
        let factor = v128.load64_splat(b);
        low0 = f64x2.add(low0, f64x2.mul(low, factor));
        high0 = f64x2.add(high0, f64x2.mul(high, factor));
        factor = v128.load64_splat(b, 8);
        low1 = f64x2.add(low1, f64x2.mul(low, factor));
        high1 = f64x2.add(high1, f64x2.mul(high, factor));
        factor = v128.load64_splat(b, 16);
        low2 = f64x2.add(low2, f64x2.mul(low, factor));
        high2 = f64x2.add(high2, f64x2.mul(high, factor));
        factor = v128.load64_splat(b, 24);
        low3 = f64x2.add(low3, f64x2.mul(low, factor));
        high3 = f64x2.add(high3, f64x2.mul(high, factor));
        a += 32;
        b += 32;
      } while (a < end);
      const to = out + j * stride + i * 8;
      finish(to, low0, high0, rows - i, alpha, beta);
      if (j + 1 < columns) finish(to + stride, low1, high1, rows - i, alpha, beta);
      if (j + 2 < columns) finish(to + 2 * stride, low2, high2, rows - i, alpha, beta);
      if (j + 3 < columns) finish(to + 3 * stride, low3, high3, rows - i, alpha, beta);
    }
  }
}

/**
 * out = alpha form(a) form(b) + beta out, for column-major matrices without gaps. A form is 0 (plain), 1 (transpose)
 * or 2 (adjoint); `parts` is 1 for real and 2 for complex entries; `work` has room for both packed factors.
 */
// prettier-ignore
export function multiply(
  out: usize, a: usize, formA: i32, b: usize, formB: i32,
  rows: i32, columns: i32, depth: i32, parts: i32, alpha: f64, beta: f64, work: usize,
): void {
  const entry = parts * 8;
  const rowStride = formA == 0 ? entry : depth * entry;
  const depthStrideA = formA == 0 ? rows * entry : entry;
  if (parts == 2) packLeft(work, a, rows, depth, rowStride, depthStrideA, formA == 2 ? -1 : 1);
  else pack(work, a, rows, depth, rowStride, depthStrideA, 1, 1);

  const right = work + ((rows * parts + 3) & ~3) * depth * entry;
  const columnStride = formB == 0 ? depth * entry : entry;
  pack(right, b, columns, depth, columnStride, formB == 0 ? entry : columns * entry, parts, formB == 2 ? -1 : 1);
  multiplyPacked(out, work, right, rows * parts, columns, depth * parts, alpha, beta);
}
