// The functionals by name: what each reads of the electrons, its share of exact exchange, and its formulas.

import { beckeExchange, leeYangParrCorrelation } from "./blyp.js";
import type { Formula } from "./gas.js";
import { perdewWangCorrelation, perdewZungerCorrelation, slaterExchange, voskoWilkNusairCorrelation } from "./lda.js";
import { pbeCorrelation, pbeExchange, pbesolCorrelation, pbesolExchange, revpbeExchange, rpbeExchange } from "./pbe.js";
import { pw91Correlation, pw91Exchange } from "./pw91.js";
import { r2scanCorrelation, r2scanExchange } from "./r2scan.js";
import { shortRangeExchange } from "./screened-exchange.js";
import { math } from "./symbolic/math.js";

/** Those of the density and its gradient alone, which every method can use. */
export const FUNCTIONAL_NAMES = [
  "lda",
  "lda-pw",
  "lda-vwn",
  "pbe",
  "pbesol",
  "revpbe",
  "rpbe",
  "pw91",
  "blyp",
] as const;
export const HYBRID_NAMES = ["pbe0", "hse06", "hf"] as const;
/** With those that need orbitals. */
export const ALL_FUNCTIONAL_NAMES = [...FUNCTIONAL_NAMES, "r2scan", ...HYBRID_NAMES] as const;

export type FunctionalName = (typeof FUNCTIONAL_NAMES)[number];
export type AnyFunctional = (typeof ALL_FUNCTIONAL_NAMES)[number];

/** `share` times the Fock energy of the interaction erfc(screening r) / r. */
export interface ExactExchange {
  readonly share: number;
  readonly screening: number;
}

export interface Formulas {
  readonly exchange: Formula;
  readonly correlation: Formula;
}

interface Entry extends Formulas {
  /** What its formulas read beyond the density. A meta-GGA reads the gradient too. */
  readonly reads?: "gradient" | "kineticDensity";
  readonly exact?: ExactExchange;
}

const none: Formula = () => 0;
const PBE: Entry = { exchange: pbeExchange, correlation: pbeCorrelation, reads: "gradient" };

const CATALOGUE: Record<AnyFunctional, Entry> = {
  lda: { exchange: slaterExchange, correlation: perdewZungerCorrelation },
  "lda-pw": { exchange: slaterExchange, correlation: perdewWangCorrelation },
  "lda-vwn": { exchange: slaterExchange, correlation: voskoWilkNusairCorrelation },
  pbe: PBE,
  pbesol: { exchange: pbesolExchange, correlation: pbesolCorrelation, reads: "gradient" },
  revpbe: { ...PBE, exchange: revpbeExchange },
  rpbe: { ...PBE, exchange: rpbeExchange },
  pw91: { exchange: pw91Exchange, correlation: pw91Correlation, reads: "gradient" },
  blyp: { exchange: beckeExchange, correlation: leeYangParrCorrelation, reads: "gradient" },
  r2scan: { exchange: r2scanExchange, correlation: r2scanCorrelation, reads: "kineticDensity" },
  pbe0: { ...PBE, exact: { share: 0.25, screening: 0 } },
  hse06: { ...PBE, exact: { share: 0.25, screening: 0.11 } },
  hf: { exchange: none, correlation: none, exact: { share: 1, screening: 0 } },
};

export const usesGradient = (name: AnyFunctional): boolean => CATALOGUE[name].reads !== undefined;
export const usesKineticDensity = (name: AnyFunctional): boolean => CATALOGUE[name].reads === "kineticDensity";

/** As published. Undefined unless it is a hybrid. */
export const exactExchangeOf = (name: AnyFunctional): ExactExchange | undefined => CATALOGUE[name].exact;

/** What stands in for it in free atoms and built-in potentials: itself, unless it needs orbitals. */
export const parentOf = (name: AnyFunctional): FunctionalName => FUNCTIONAL_NAMES.find((own) => own === name) ?? "pbe";

export interface Variant {
  readonly name: AnyFunctional;
  /** In place of a hybrid's own. */
  readonly exact?: ExactExchange;
  /** Whether it is only the difference from its parent. */
  readonly lessParent?: boolean;
}

const less =
  (first: Formula, second: Formula): Formula =>
  (gas) =>
    math`${first(gas)} - ${second(gas)}`;

/** The semilocal part. A hybrid's lacks what exact exchange replaces. */
export function formulasOf({ name, exact = exactExchangeOf(name), lessParent }: Variant): Formulas {
  const [{ exchange, correlation }, parent] = [CATALOGUE[name], CATALOGUE[parentOf(name)]];
  if (lessParent)
    return { exchange: less(exchange, parent.exchange), correlation: less(correlation, parent.correlation) };
  if (!exact || exchange === none) return { exchange, correlation };
  const { share, screening } = exact;
  if (screening === 0) return { exchange: (gas) => math`${1 - share} * ${exchange(gas)}`, correlation };
  return { exchange: (gas) => math`${exchange(gas)} - ${share} * ${shortRangeExchange(screening)(gas)}`, correlation };
}
