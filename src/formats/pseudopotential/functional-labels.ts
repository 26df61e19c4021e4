// Recognises our functionals under the names that pseudopotential files give them.

import type { AnyFunctional } from "../../physics/xc/catalogue.js";
import type { RadialData } from "./radial-data.js";

/**
 * Each functional in pw.x's three notations (XClib): a short name; its parts in any order, which are exchange,
 * correlation and the gradient correction of each; and their numbers, marked I for pw.x's own or L for libxc's.
 * VWN alone is no short name there, but correlation with no exchange.
 */
// prettier-ignore
const UPF_NAMES: Readonly<Record<AnyFunctional, readonly string[]>> = {
  lda: ["LDA", "PZ", "SLA PZ", "SLA PZ LDA", "1 1", "1 9L", "LDA_X LDA_C_PZ"],
  "lda-pw": ["PW", "SLA PW", "SLA PW LDA", "1 4", "1 12L", "1 13L", "LDA_X LDA_C_PW", "LDA_X LDA_C_PW_MOD"],
  "lda-vwn": ["SLA VWN", "SLA VWN LDA", "1 2", "1 7L", "LDA_X LDA_C_VWN"],
  pbe: ["PBE", "SLA PW PBE", "SLA PW PBX PBC", "SLA PW PBX PBC PBE", "1 4 3 4", "0 0 101L 130L", "0 4 101L 4", "1 0 3 130L", "GGA_X_PBE GGA_C_PBE"],
  pbesol: ["PBESOL", "SLA PW PSX PSC", "1 4 10 8", "0 0 116L 133L", "GGA_X_PBE_SOL GGA_C_PBE_SOL"],
  revpbe: ["REVPBE", "SLA PW REVX PBC", "SLA PW REVX PBE", "SLA PW RPB PBC", "1 4 4 4", "0 0 102L 130L", "GGA_X_PBE_R GGA_C_PBE"],
  rpbe: ["RPBE", "SLA PW HHNX PBC", "1 4 44 4", "0 0 117L 130L", "GGA_X_RPBE GGA_C_PBE"],
  pw91: ["PW91", "SLA PW GGX GGC", "1 4 2 2", "0 0 109L 134L", "GGA_X_PW91 GGA_C_PW91"],
  blyp: ["BLYP", "SLA LYP B88 BLYP", "1 3 1 3", "0 0 106L 131L", "GGA_X_B88 GGA_C_LYP"],
  r2scan: ["R2SCAN", "0 0 0 0 7", "0 0 0 0 497L 498L", "MGGA_X_R2SCAN MGGA_C_R2SCAN"],
  pbe0: ["PBE0", "PB0X PW PBC", "6 4 8 4", "0 0 406L", "0 0 0 406L", "HYB_GGA_XC_PBEH"],
  hse06: ["HSE", "SLA PW HSE PBC", "1 4 12 4", "0 0 428L", "0 0 0 428L", "HYB_GGA_XC_HSE06"],
  hf: ["HF", "HF NOC", "5"],
};

/** One spelling for all that mean the same: parts in order of name, and numbers without zeros at either end. */
function canonical(label: string): string {
  const words = label.toUpperCase().split(/[-+\s]+/);
  if (!/^(XC|\d+L?)$/.test(words[0])) {
    return [...new Set(words.filter((word) => !/^(NOGX|NOGC|NONE|)$/.test(word)))].sort().join(" ");
  }
  const numbers = words.filter((word) => word !== "XC").map((word) => word.replace(/^0+(?=\d)|I$/g, ""));
  // Nothing and Slater's exchange have the same numbers in both libraries.
  return numbers
    .map((word, slot) => (word === "0L" || (word === "1L" && slot === 0) ? word[0] : word))
    .join(" ")
    .replace(/( 0)+$/, "");
}

export function upfFunctional(text: string): RadialData["functional"] {
  const label = text.trim().replace(/\s+/g, " ");
  const entries = Object.entries(UPF_NAMES) as [AnyFunctional, readonly string[]][];
  const found = entries.find(([, spellings]) => spellings.map(canonical).includes(canonical(label)));
  return { name: found?.[0], label: label || "not stated" };
}

/** ABINIT's ixc. A negative one joins libxc's numbers for exchange and correlation, three digits each. */
const ABINIT_CODES: readonly { codes: readonly number[]; name: AnyFunctional; label: string }[] = [
  // The Padé form has no name of its own here; the built-in LDA potentials were made with it too.
  { codes: [1, -20], name: "lda", label: "LDA (Padé)" },
  { codes: [2, -1009, -9001], name: "lda", label: "Perdew-Zunger LDA" },
  { codes: [7, -1012, -12001, -1013, -13001], name: "lda-pw", label: "Perdew-Wang LDA" },
  { codes: [-1007, -7001], name: "lda-vwn", label: "Vosko-Wilk-Nusair LDA" },
  { codes: [11, -101130, -130101], name: "pbe", label: "PBE" },
  { codes: [-116133, -133116], name: "pbesol", label: "PBEsol" },
  { codes: [14, -102130, -130102], name: "revpbe", label: "revPBE" },
  { codes: [15, -117130, -130117], name: "rpbe", label: "RPBE" },
  { codes: [-109134, -134109], name: "pw91", label: "PW91" },
  // The files of GTH potentials mark BLYP with 18.
  { codes: [18, -106131, -131106], name: "blyp", label: "BLYP" },
  { codes: [-497498, -498497], name: "r2scan", label: "r2SCAN" },
  { codes: [41, -406], name: "pbe0", label: "PBE0" },
  { codes: [-428], name: "hse06", label: "HSE06" },
];

export function abinitFunctional(code: number): RadialData["functional"] {
  const known = ABINIT_CODES.find(({ codes }) => codes.includes(code));
  return known ? { name: known.name, label: `${known.label}, pspxc ${code}` } : { label: `pspxc ${code}` };
}
