// Exchange and correlation of the uniform electron gas.

import { fermiWavenumber, spinScaling, type Formula } from "./gas.js";
import { piecewise } from "./symbolic/differentiate.js";
import type { Value } from "./symbolic/expression.js";
import { math, polynomial } from "./symbolic/math.js";

export const slaterExchange: Formula = (gas) => math`-3 / (4 * pi) * ${fermiWavenumber(gas)}`;

/** A fitted function of r_s alone. */
type Fit = (radius: Value) => Value;

/** Perdew and Zunger, Phys. Rev. B 23, 5048 (1981), appendix C. The two branches differ by 3e-5 Ha at r_s = 1. */
function perdewZungerFit([gamma, beta1, beta2]: readonly number[], [a, b, c, d]: readonly number[]): Fit {
  return (radius) =>
    piecewise(
      radius,
      1,
      () => math`(${a} + ${c} * ${radius}) * log(${radius}) + ${b} + ${d} * ${radius}`,
      () => math`${gamma} / (1 + ${beta1} * sqrt(${radius}) + ${beta2} * ${radius})`,
    );
}

/** Perdew and Wang, Phys. Rev. B 45, 13244 (1992), equation 10. A negative `a` gives minus their G. */
function perdewWangFit(a: number, alpha: number, betas: readonly number[]): Fit {
  return (radius) => {
    const series = polynomial([0, ...betas], math`sqrt(${radius})`);
    return math`-2 * ${a} * (1 + ${alpha} * ${radius}) * log1p(1 / (${2 * Math.abs(a)} * ${series}))`;
  };
}

/** Vosko, Wilk and Nusair, Can. J. Phys. 58, 1200 (1980), equation 4.4, in x = √r_s. */
function voskoWilkNusairFit(a: number, x0: number, b: number, c: number): Fit {
  const q = Math.sqrt(4 * c - b * b);
  const poleWeight = (b * x0) / (x0 * x0 + b * x0 + c);
  const angleWeight = (2 * (b - poleWeight * (b + 2 * x0))) / q;
  return (radius) => {
    const x = math`sqrt(${radius})`;
    const quadratic = math`${radius} + ${b} * ${x} + ${c}`;
    const pole = math`${poleWeight} * log((${x} - ${x0})^2 / ${quadratic})`;
    return math`${a} * (log(${radius} / ${quadratic}) - ${pole} + ${angleWeight} * atan(${q} / (2 * ${x} + ${b})))`;
  };
}

const SPIN_NORM = 1 / (Math.cbrt(2) - 1);
const SPIN_CURVATURE = (4 / 9) * SPIN_NORM;

/**
 * Goes from the unpolarised gas to the fully polarised one with the f(ζ) of exchange (von Barth and Hedin), or, given
 * a spin stiffness, by the interpolation of Vosko, Wilk and Nusair, which has that curvature at ζ = 0.
 */
function interpolateSpin(unpolarised: Fit, polarised: Fit, stiffness?: Fit): Formula {
  return (gas) => {
    const { radius, zeta } = gas;
    const energy = unpolarised(radius);
    if (zeta === 0) return energy;
    const f = math`${SPIN_NORM} * (${spinScaling(gas, 4 / 3)} - 1)`;
    const rise = math`${polarised(radius)} - ${energy}`;
    const excess = stiffness ? math`${stiffness(radius)} / ${SPIN_CURVATURE} - ${rise}` : 0;
    return math`${energy} + ${f} * (${rise} + (1 - ${zeta}^4) * ${excess})`;
  };
}

export const perdewZungerCorrelation = interpolateSpin(
  perdewZungerFit([-0.1423, 1.0529, 0.3334], [0.0311, -0.048, 0.002, -0.0116]),
  perdewZungerFit([-0.0843, 1.3981, 0.2611], [0.01555, -0.0269, 0.0007, -0.0048]),
);

const perdewWangWith = (unpolarised: number, polarised: number, stiffness: number): Formula =>
  interpolateSpin(
    perdewWangFit(unpolarised, 0.2137, [7.5957, 3.5876, 1.6382, 0.49294]),
    perdewWangFit(polarised, 0.20548, [14.1189, 6.1977, 3.3662, 0.62517]),
    perdewWangFit(-stiffness, 0.11125, [10.357, 3.6231, 0.88026, 0.49671]),
  );

/** With the digits of the paper and of pw.x. */
export const perdewWangCorrelation = perdewWangWith(0.031091, 0.015545, 0.016887);

/** With those that Libxc has inside later functionals. */
export const longerPerdewWangCorrelation = perdewWangWith(0.0310907, 0.01554535, 0.0168869);

/** Their fit to the Ceperley-Alder energies, known as VWN5. */
export const voskoWilkNusairCorrelation = interpolateSpin(
  voskoWilkNusairFit(0.0310907, -0.10498, 3.72744, 12.9352),
  voskoWilkNusairFit(0.01554535, -0.325, 7.06042, 18.0578),
  voskoWilkNusairFit(-1 / (6 * Math.PI ** 2), -0.0047584, 1.13107, 13.0045),
);
