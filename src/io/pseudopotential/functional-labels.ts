// Recognises our functionals under the names that pseudopotential files give them.

import type { FunctionalName } from "../../physics/xc/functional.js";
import type { RadialData } from "./radial-data.js";

/** A short name, or the parts: exchange, correlation, and the gradient correction of each. */
const UPF_NAMES: readonly (readonly [RegExp, FunctionalName])[] = [
  [/^(LDA|PZ|SLA PZ( NOGX NOGC)?( PZ| LDA)?)$/, "lda"],
  [/^(PW|SLA PW( NOGX NOGC)?( PW| LDA)?)$/, "lda-pw"],
  [/^(VWN|SLA VWN( NOGX NOGC)?( VWN| LDA)?)$/, "lda-vwn"],
  [/^(PBE|SLA PW (PBX PBC|PBE PBE)( PBE)?)$/, "pbe"],
];

export function upfFunctional(text: string): RadialData["functional"] {
  const label = text.trim().replace(/\s+/g, " ");
  const parts = label.toUpperCase().replace(/[-+]/g, " ");
  return { name: UPF_NAMES.find(([pattern]) => pattern.test(parts))?.[1], label: label || "not stated" };
}

/** ABINIT's ixc. A negative one joins libxc's numbers for exchange and correlation, three digits each. */
const ABINIT_CODES: readonly { codes: readonly number[]; name: FunctionalName; label: string }[] = [
  // The Padé form has no name of its own here; the built-in LDA potentials were made with it too.
  { codes: [1, -20], name: "lda", label: "LDA (Padé)" },
  { codes: [2, -1009, -9001], name: "lda", label: "Perdew-Zunger LDA" },
  { codes: [7, -1012, -12001, -1013, -13001], name: "lda-pw", label: "Perdew-Wang LDA" },
  { codes: [-1007, -7001], name: "lda-vwn", label: "Vosko-Wilk-Nusair LDA" },
  { codes: [11, -101130, -130101], name: "pbe", label: "PBE" },
];

export function abinitFunctional(code: number): RadialData["functional"] {
  const known = ABINIT_CODES.find(({ codes }) => codes.includes(code));
  return known ? { name: known.name, label: `${known.label}, pspxc ${code}` } : { label: `pspxc ${code}` };
}
