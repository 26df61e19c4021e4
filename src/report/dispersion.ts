// The dispersion correction in the summary and in the report.

import { ev, fixed } from "./format.js";
import type { Entry } from "./presentation.js";
import type { Result } from "./result.js";

export function dispersionEntry({ settings, energy }: Result): Entry {
  const [model, part] = [settings?.dispersion, energy?.parts?.dispersion];
  if (!model || part === undefined) return ["Dispersion", false];
  const name = model.threeBody ? `${model.name} with the three-body term` : model.name;
  return ["Dispersion", `${fixed(part, 8)} Ha (${ev(part)}), ${name}`];
}
