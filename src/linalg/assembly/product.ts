// The built-in matrix product, in AssemblyScript: compiled to WebAssembly with 128-bit SIMD by `npm run build`.
//
// Both factors are first packed into panels, two vectors high on the left and four numbers wide on the right, so that
// the inner loop reads memory in order (Goto and van de Geijn, ACM TOMS 34, 12, 2008). Packing also spells a complex
// product as a real one, entry a of the left factor becoming the block [[Re a, -Im a], [Im a, Re a]], so one inner
// loop serves both. The last line fills up the last panel.
//
// T is f32 or f64. Addresses and strides are in bytes. `sign` is -1 for a conjugated factor.

/** The bytes of the left factor that stay in the level-2 cache while every column passes by. */
const BLOCK = 1 << 17;

// prettier-ignore
function packComplexLeft<T>(to: usize, from: usize, rows: i32, depth: i32, rowStride: i32, depthStride: i32, sign: T): void {
  const height = 16 / sizeof<T>();
  for (let first = 0; first < rows; first += height, to += depth * 64) {
    for (let i = 0; i < height; i++) {
      let source = from + min(first + i, rows - 1) * rowStride;
      for (let k = 0, target = to + 2 * i * sizeof<T>(); k < depth; k++, source += depthStride, target += 64) {
        const real = load<T>(source);
        const imaginary = sign * load<T>(source, sizeof<T>());
        store<T>(target, real);
        store<T>(target, imaginary, sizeof<T>());
        store<T>(target, -imaginary, 32);
        store<T>(target, real, 32 + sizeof<T>());
      }
    }
  }
}

/** Lays four lines side by side, from `first` on, with `step` between one entry of a line and the next. */
// prettier-ignore
function packFour<T>(
  to: usize, step: i32, from: usize, first: i32, lines: i32, depth: i32, lineStride: i32, depthStride: i32, sign: T,
): void {
  const offset0 = min(first, lines - 1) * lineStride, offset1 = min(first + 1, lines - 1) * lineStride;
  const offset2 = min(first + 2, lines - 1) * lineStride, offset3 = min(first + 3, lines - 1) * lineStride;
  for (const end = to + depth * step; to < end; to += step, from += depthStride) {
    store<T>(to, sign * load<T>(from + offset0));
    store<T>(to, sign * load<T>(from + offset1), sizeof<T>());
    store<T>(to, sign * load<T>(from + offset2), 2 * sizeof<T>());
    store<T>(to, sign * load<T>(from + offset3), 3 * sizeof<T>());
  }
}

function packRealLeft<T>(to: usize, from: usize, rows: i32, depth: i32, rowStride: i32, depthStride: i32): void {
  const height = 32 / sizeof<T>();
  for (let first = 0; first < rows; first += height, to += depth * 32) {
    if (rowStride == sizeof<T>() && first + height <= rows) {
      let source = from + first * rowStride;
      for (let target = to; target < to + depth * 32; target += 32, source += depthStride) {
        v128.store(target, v128.load(source));
        v128.store(target, v128.load(source, 16), 16);
      }
    } else {
      for (let i = 0; i < height; i += 4)
        packFour<T>(to + i * sizeof<T>(), 32, from, first + i, rows, depth, rowStride, depthStride, 1);
    }
  }
}

// prettier-ignore
function packRight<T>(
  to: usize, from: usize, columns: i32, depth: i32, columnStride: i32, depthStride: i32, parts: i32, sign: T,
): void {
  const width = 4 * sizeof<T>();
  for (let first = 0; first < columns; first += 4, to += depth * parts * width) {
    packFour<T>(to, parts * width, from, first, columns, depth, columnStride, depthStride, 1);
    if (parts == 2) packFour<T>(to + width, 2 * width, from + sizeof<T>(), first, columns, depth, columnStride, depthStride, sign);
  }
}

/** Writes two vectors of sums into a column of the result, which has `bytes` left. */
function finish<T>(to: usize, low: v128, high: v128, bytes: i32, alpha: T, beta: T): void {
  low = v128.mul<T>(low, v128.splat<T>(alpha));
  high = v128.mul<T>(high, v128.splat<T>(alpha));
  if (beta != 0) {
    low = v128.add<T>(low, v128.mul<T>(v128.splat<T>(beta), v128.load(to)));
    high = v128.add<T>(high, v128.mul<T>(v128.splat<T>(beta), v128.load(to, 16)));
  }
  if (bytes < 32) {
    const limit = i32x4.splat(bytes);
    low = v128.bitselect(low, v128.load(to), i32x4.lt_s(i32x4(0, 4, 8, 12), limit));
    high = v128.bitselect(high, v128.load(to, 16), i32x4.lt_s(i32x4(16, 20, 24, 28), limit));
  }
  v128.store(to, low);
  v128.store(to, high, 16);
}

/** The real product of packed factors, a pair of panels at a time, the sums staying in registers. */
// prettier-ignore
function multiplyPacked<T>(
  out: usize, stride: i32, left: usize, right: usize, rows: i32, columns: i32, depth: i32, alpha: T, beta: T,
): void {
  const bytes = rows * sizeof<T>();
  for (let j = 0; j < columns; j += 4) {
    for (let i = 0; i < bytes; i += 32) {
      let low0 = v128.splat<T>(0), low1 = low0, low2 = low0, low3 = low0, high0 = low0, high1 = low0, high2 = low0, high3 = low0;
      let a = left + i * depth;
      let b = right + j * depth * sizeof<T>();
      const end = a + depth * 32;
      do {
        const low = v128.load(a);
        const high = v128.load(a, 16);
        let factor = v128.load_splat<T>(b);
        low0 = v128.add<T>(low0, v128.mul<T>(low, factor));
        high0 = v128.add<T>(high0, v128.mul<T>(high, factor));
        factor = v128.load_splat<T>(b, sizeof<T>());
        low1 = v128.add<T>(low1, v128.mul<T>(low, factor));
        high1 = v128.add<T>(high1, v128.mul<T>(high, factor));
        factor = v128.load_splat<T>(b, 2 * sizeof<T>());
        low2 = v128.add<T>(low2, v128.mul<T>(low, factor));
        high2 = v128.add<T>(high2, v128.mul<T>(high, factor));
        factor = v128.load_splat<T>(b, 3 * sizeof<T>());
        low3 = v128.add<T>(low3, v128.mul<T>(low, factor));
        high3 = v128.add<T>(high3, v128.mul<T>(high, factor));
        a += 32;
        b += 4 * sizeof<T>();
      } while (a < end);
      const to = out + j * stride + i;
      finish<T>(to, low0, high0, bytes - i, alpha, beta);
      if (j + 1 < columns) finish<T>(to + stride, low1, high1, bytes - i, alpha, beta);
      if (j + 2 < columns) finish<T>(to + 2 * stride, low2, high2, bytes - i, alpha, beta);
      if (j + 3 < columns) finish<T>(to + 3 * stride, low3, high3, bytes - i, alpha, beta);
    }
  }
}

// prettier-ignore
function multiplyAs<T>(
  out: usize, a: usize, formA: i32, b: usize, formB: i32,
  rows: i32, columns: i32, depth: i32, parts: i32, alpha: T, beta: T, work: usize,
): void {
  const entry = parts * sizeof<T>();
  const columnStride = formB == 0 ? depth * entry : entry;
  packRight<T>(work, b, columns, depth, columnStride, formB == 0 ? entry : columns * entry, parts, formB == 2 ? -1 : 1);

  const left = work + ((columns + 3) & ~3) * depth * entry;
  const rowStride = formA == 0 ? entry : depth * entry;
  const depthStride = formA == 0 ? rows * entry : entry;
  const block = max(1, BLOCK / (32 * parts * depth)) * (32 / entry);
  for (let first = 0; first < rows; first += block, a += block * rowStride, out += block * entry) {
    const count = min(block, rows - first);
    if (parts == 2) packComplexLeft<T>(left, a, count, depth, rowStride, depthStride, formA == 2 ? -1 : 1);
    else packRealLeft<T>(left, a, count, depth, rowStride, depthStride);
    multiplyPacked<T>(out, rows * entry, left, work, count * parts, columns, depth * parts, alpha, beta);
  }
}

/**
 * out = alpha form(a) form(b) + beta out, for column-major matrices without gaps, of numbers `size` bytes long. A form
 * is 0 (plain), 1 (transpose) or 2 (adjoint); `parts` is 1 for real and 2 for complex entries; `work` has room for the
 * packed right factor and a block of the left.
 */
// prettier-ignore
export function multiply(
  size: i32, out: usize, a: usize, formA: i32, b: usize, formB: i32,
  rows: i32, columns: i32, depth: i32, parts: i32, alpha: f64, beta: f64, work: usize,
): void {
  if (size == 8) multiplyAs<f64>(out, a, formA, b, formB, rows, columns, depth, parts, alpha, beta, work);
  else multiplyAs<f32>(out, a, formA, b, formB, rows, columns, depth, parts, <f32>alpha, <f32>beta, work);
}
