// Grimme's dispersion corrections as plain values, and the parameters that have been published for each functional.

import type { AnyFunctional } from "../xc/catalogue.js";

export const DISPERSION_NAMES = ["d3-bj", "d3-zero", "d3m-bj", "d3m-zero", "d2"] as const;
export type DispersionName = (typeof DISPERSION_NAMES)[number];

/** Grimme, J. Comput. Chem. 27, 1787 (2006). */
export interface D2 {
  readonly damping: "fermi";
  readonly s6: number;
  /** By element, in place of the published ones. */
  readonly c6?: Readonly<Record<string, number>>;
  readonly radii?: Readonly<Record<string, number>>;
}

/** Grimme, Antony, Ehrlich and Krieg, J. Chem. Phys. 132, 154104 (2010). `beta` is 0 but in the modified form. */
export interface ZeroDamping {
  readonly damping: "zero";
  readonly s6: number;
  readonly s8: number;
  readonly rs6: number;
  readonly beta: number;
}

/** Grimme, Ehrlich and Goerigk, J. Comput. Chem. 32, 1456 (2011). `a2` is in bohr. */
export interface BeckeJohnsonDamping {
  readonly damping: "becke-johnson";
  readonly s6: number;
  readonly s8: number;
  readonly a1: number;
  readonly a2: number;
}

export type Parameters = D2 | ZeroDamping | BeckeJohnsonDamping;

export type Dispersion = Parameters & { readonly name: DispersionName; readonly threeBody: boolean };

const bj = (a1: number, s8: number, a2: number): Parameters => ({ damping: "becke-johnson", s6: 1, s8, a1, a2 });
const zero = (rs6: number, s8: number, beta = 0): Parameters => ({ damping: "zero", s6: 1, s8, rs6, beta });
const d2 = (s6: number): Parameters => ({ damping: "fermi", s6 });

/**
 * As collected in Grimme's programs dftd3 and s-dftd3. The modified sets are from Smith, Burns, Patkowski and Sherrill,
 * J. Phys. Chem. Lett. 7, 2197 (2016), and r2SCAN's from Ehlert et al., J. Chem. Phys. 154, 061101 (2021).
 */
export const PUBLISHED: Record<DispersionName, Partial<Record<AnyFunctional, Parameters>>> = {
  "d3-bj": {
    pbe: bj(0.4289, 0.7875, 4.4407),
    pbesol: bj(0.4466, 2.9491, 6.1742),
    revpbe: bj(0.5238, 2.355, 3.5016),
    rpbe: bj(0.182, 0.8318, 4.0094),
    pw91: bj(0.6319, 1.9598, 4.5718),
    blyp: bj(0.4298, 2.6996, 4.2359),
    r2scan: bj(0.49484001, 0.78981345, 5.73083694),
    pbe0: bj(0.4145, 1.2177, 4.8593),
    hse06: bj(0.383, 2.31, 5.685),
    hf: bj(0.3385, 0.9171, 2.883),
  },
  "d3-zero": {
    pbe: zero(1.217, 0.722),
    pbesol: zero(1.345, 0.612),
    revpbe: zero(0.923, 1.01),
    rpbe: zero(0.872, 0.514),
    blyp: zero(1.094, 1.682),
    pbe0: zero(1.287, 0.928),
    hse06: zero(1.129, 0.109),
    hf: zero(1.158, 1.746),
  },
  "d3m-bj": {
    pbe: bj(0.012092, 0.35894, 5.938951),
    blyp: bj(0.448486, 1.875007, 3.610679),
    pbe0: bj(0.007912, 0.528823, 6.162326),
  },
  "d3m-zero": {
    pbe: zero(2.340218, 0, 0.129434),
    blyp: zero(1.279637, 1.841686, 0.01437),
    pbe0: zero(2.077949, 0.000081, 0.116755),
  },
  d2: { pbe: d2(0.75), revpbe: d2(1.25), blyp: d2(1.2), pbe0: d2(0.6) },
};
