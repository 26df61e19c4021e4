// The loops of exact exchange over the points and the modes, in either precision. An orbital may have several components,
// one after another, each as long as a product.

import type { Reals } from "../../linalg/matrix.js";

/** product = the sum over the components of conj(left) * right */
export function formProduct(product: Reals, left: Reals, right: Reals, complex: boolean): void {
  const { length } = product;
  if (!complex) for (let i = 0; i < length; i++) product[i] = left[i] * right[i];
  for (let i = 0; complex && i < length; i += 2) {
    let real = 0;
    let imaginary = 0;
    for (let at = i; at < left.length; at += length) {
      real += left[at] * right[at] + left[at + 1] * right[at + 1];
      imaginary += left[at] * right[at + 1] - left[at + 1] * right[at];
    }
    product[i] = real;
    product[i + 1] = imaginary;
  }
}

/** sums += factor * potential * orbital. A `sign` of -1 conjugates a complex potential, and 0 says that all are real. */
export function addTimes(sums: Reals, factor: number, potential: Reals, orbital: Reals, sign: number): void {
  const { length } = potential;
  if (sign === 0) for (let i = 0; i < length; i++) sums[i] += factor * potential[i] * orbital[i];
  for (let at = 0, other = sign * factor; sign !== 0 && at < sums.length;) {
    for (let i = 0; i < length; i += 2, at += 2) {
      const real = factor * potential[i];
      const imaginary = other * potential[i + 1];
      const a = orbital[at];
      const b = orbital[at + 1];
      sums[at] += real * a - imaginary * b;
      sums[at + 1] += real * b + imaginary * a;
    }
  }
}

/** In place. The amplitudes may be complex. */
export function applyKernel(amplitudes: Reals, kernel: Float64Array): Reals {
  if (amplitudes.length === kernel.length) for (let i = 0; i < kernel.length; i++) amplitudes[i] *= kernel[i];
  else {
    for (let i = 0; i < kernel.length; i++) {
      amplitudes[2 * i] *= kernel[i];
      amplitudes[2 * i + 1] *= kernel[i];
    }
  }
  return amplitudes;
}

/** powers += weight * |amplitudes|^2 */
export function addPowers(powers: Float64Array, weight: number, amplitudes: Reals): void {
  const shift = amplitudes.length > powers.length ? 1 : 0;
  for (let i = 0; i < amplitudes.length; i++) powers[i >> shift] += weight * amplitudes[i] * amplitudes[i];
}
