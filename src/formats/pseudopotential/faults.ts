// The ways a file is refused. parsePseudopotential puts the file's name before these messages.

import { InputError } from "../../errors.js";

export const ALTERNATIVES =
  "Use a UPF or psp8 file (from SSSP or PseudoDojo, for example), or a built-in GTH potential.";

export const unsupported = (what: string): InputError =>
  new InputError(`is ${what}, which is not supported. ${ALTERNATIVES}`);

export const truncated = (sign: string): InputError => new InputError(`is truncated: ${sign}. Fetch the file again.`);

export const damaged = (sign: string): InputError =>
  new InputError(`is damaged: ${sign}. Fetch or generate the file again.`);
