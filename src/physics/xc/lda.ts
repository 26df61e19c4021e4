// Exchange and correlation of the uniform electron gas.

import { FERMI_WAVE_NUMBER_AT_UNIT_RADIUS, type Formula, type Point } from "./point.js";

const EXCHANGE_AT_UNIT_RADIUS = (-3 * FERMI_WAVE_NUMBER_AT_UNIT_RADIUS) / (4 * Math.PI);

export function slaterExchange(point: Point): void {
  point.energy = EXCHANGE_AT_UNIT_RADIUS / point.radius;
  point.byRadius = -point.energy / point.radius;
}

/** A fitted function of r_s alone. It sets `energy` and `byRadius`. */
type Fit = (point: Point) => void;

/** Perdew and Zunger, Phys. Rev. B 23, 5048 (1981), appendix C. The two branches differ by 3e-5 Ha at r_s = 1. */
function perdewZungerFit([gamma, beta1, beta2]: readonly number[], [a, b, c, d]: readonly number[]): Fit {
  return (point) => {
    const { radius } = point;
    if (radius >= 1) {
      const root = Math.sqrt(radius);
      const inverse = 1 / (1 + beta1 * root + beta2 * radius);
      point.energy = gamma * inverse;
      point.byRadius = -point.energy * inverse * (beta1 / (2 * root) + beta2);
    } else {
      const logarithm = Math.log(radius);
      point.energy = a * logarithm + b + radius * (c * logarithm + d);
      point.byRadius = a / radius + c * (logarithm + 1) + d;
    }
  };
}

/** Perdew and Wang, Phys. Rev. B 45, 13244 (1992), equation 10. A negative `a` gives minus their G. */
function perdewWangFit(a: number, alpha: number, [beta1, beta2, beta3, beta4]: readonly number[]): Fit {
  const scale = 2 * Math.abs(a);
  return (point) => {
    const { radius } = point;
    const root = Math.sqrt(radius);
    const series = scale * root * (beta1 + root * (beta2 + root * (beta3 + root * beta4)));
    const seriesSlope = scale * (beta1 / (2 * root) + beta2 + root * (1.5 * beta3 + 2 * beta4 * root));
    const prefactor = -2 * a * (1 + alpha * radius);
    const logarithm = Math.log1p(1 / series);
    point.energy = prefactor * logarithm;
    point.byRadius = -2 * a * alpha * logarithm - (prefactor * seriesSlope) / (series * (series + 1));
  };
}

/** Vosko, Wilk and Nusair, Can. J. Phys. 58, 1200 (1980), equation 4.4, in x = √r_s. */
function voskoWilkNusairFit(a: number, x0: number, b: number, c: number): Fit {
  const q = Math.sqrt(4 * c - b * b);
  const poleWeight = (b * x0) / (x0 * x0 + b * x0 + c);
  const angleWeight = (2 * (b - poleWeight * (b + 2 * x0))) / q;
  return (point) => {
    const { radius } = point;
    const x = Math.sqrt(radius);
    const inverse = 1 / (radius + b * x + c);
    const pole = poleWeight * Math.log((x - x0) * (x - x0) * inverse);
    point.energy = a * (Math.log(radius * inverse) - pole + angleWeight * Math.atan(q / (2 * x + b)));
    point.byRadius = a * inverse * (c / radius - (b * x0) / (x * (x - x0)));
  };
}

const SPIN_NORM = 1 / (2 * Math.cbrt(2) - 2);
const SPIN_CURVATURE = (8 / 9) * SPIN_NORM;

/**
 * Goes from the unpolarised gas to the fully polarised one with the f(ζ) of exchange (von Barth and Hedin), or, given
 * a spin stiffness, by the interpolation of Vosko, Wilk and Nusair, which has that curvature at ζ = 0.
 */
function interpolateSpin(unpolarised: Fit, polarised: Fit, stiffness?: Fit): Formula {
  return (point) => {
    unpolarised(point);
    point.byZeta = 0;
    if (point.zeta === 0) return;
    const { zeta, upRoot, downRoot, energy, byRadius } = point;
    const f = SPIN_NORM * ((1 + zeta) * upRoot + (1 - zeta) * downRoot - 2);
    const fByZeta = (4 / 3) * SPIN_NORM * (upRoot - downRoot);

    polarised(point);
    let rise = point.energy - energy;
    let riseByRadius = point.byRadius - byRadius;
    let riseByZeta = 0;
    if (stiffness) {
      stiffness(point);
      const cube = zeta * zeta * zeta;
      const share = 1 - cube * zeta;
      const excess = point.energy / SPIN_CURVATURE - rise;
      rise += share * excess;
      riseByRadius += share * (point.byRadius / SPIN_CURVATURE - riseByRadius);
      riseByZeta = -4 * cube * excess;
    }
    point.energy = energy + f * rise;
    point.byRadius = byRadius + f * riseByRadius;
    point.byZeta = fByZeta * rise + f * riseByZeta;
  };
}

export const perdewZungerCorrelation = interpolateSpin(
  perdewZungerFit([-0.1423, 1.0529, 0.3334], [0.0311, -0.048, 0.002, -0.0116]),
  perdewZungerFit([-0.0843, 1.3981, 0.2611], [0.01555, -0.0269, 0.0007, -0.0048]),
);

export const perdewWangCorrelation = interpolateSpin(
  perdewWangFit(0.031091, 0.2137, [7.5957, 3.5876, 1.6382, 0.49294]),
  perdewWangFit(0.015545, 0.20548, [14.1189, 6.1977, 3.3662, 0.62517]),
  perdewWangFit(-0.016887, 0.11125, [10.357, 3.6231, 0.88026, 0.49671]),
);

/** Their fit to the Ceperley-Alder energies, known as VWN5. */
export const voskoWilkNusairCorrelation = interpolateSpin(
  voskoWilkNusairFit(0.0310907, -0.10498, 3.72744, 12.9352),
  voskoWilkNusairFit(0.01554535, -0.325, 7.06042, 18.0578),
  voskoWilkNusairFit(-1 / (6 * Math.PI ** 2), -0.0047584, 1.13107, 13.0045),
);
