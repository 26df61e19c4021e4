// Seeded noise for starting vectors, so that a run repeats exactly on any number of threads.

/** Adds noise, uniform within plus and minus `amplitude`. The generator is Marsaglia's 32-bit xorshift. */
export function addNoise(values: Float64Array, amplitude: number, seed: number): Float64Array {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  for (let i = 0; i < values.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    // Multiplying hides the shifts' linearity, which would relate the streams of different seeds.
    values[i] += (amplitude * Math.imul(state, 0x2545f491)) / 0x80000000;
  }
  return values;
}
