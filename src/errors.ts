/** A fault in what the user gave. The message names the place, the cause and the fix; the command exits 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}
