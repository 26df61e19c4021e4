// The r2SCAN meta-GGA: Furness, Kaplan, Ning, Perdew and Sun, J. Phys. Chem. Lett. 11, 8208 (2020). Exchange and
// correlation each go from a form for one orbital, at α = 0, to one for a slowly varying gas, at α = 1.

import { reducedGradientSquared, roundedSpinScaling, screenedGradientSquared, spinScaling } from "./gas.js";
import type { Formula, Gas } from "./gas.js";
import { longerPerdewWangCorrelation, slaterExchange } from "./lda.js";
import { BETA, GAMMA } from "./pbe.js";
import { piecewise, withSlope } from "./symbolic/differentiate.js";
import type { Value } from "./symbolic/expression.js";
import { math, polynomial } from "./symbolic/math.js";

const ETA = 0.001;

function orbitalOverlap(gas: Gas): Value {
  const { density, gradientSquared, kineticExcess } = gas;
  const uniform = math`0.3 * (3 * pi^2)^(2/3) * ${density}^(5/3) * ${spinScaling(gas, 5 / 3)}`;
  return math`${kineticExcess} / (${uniform} + ${ETA} * ${gradientSquared} / (8 * ${density}))`;
}

interface Switch {
  /** 1 at α = 0, and 0 at α = 1. */
  at(alpha: Value): Value;
  readonly slopeAtOne: number;
}

const switchWith = (c1: number, c2: number, d: number, series: readonly number[]): Switch => ({
  at(alpha) {
    const [negative, large] = [
      (): Value => math`exp(-${c1} * ${alpha} / (1 - ${alpha}))`,
      (): Value => math`-${d} * exp(${c2} / (1 - ${alpha}))`,
    ];
    return piecewise(alpha, 0, negative, () => piecewise(alpha, 2.5, () => polynomial(series, alpha), large));
  },
  slopeAtOne: series.reduce((total, coefficient, i) => total + i * coefficient, 0),
});

const EXCHANGE_SWITCH = switchWith(
  0.667,
  0.8,
  1.24,
  [1, -0.667, -0.4445555, -0.663086601049, 1.45129704449, -0.887998041597, 0.234528941479, -0.023185843322],
);

const CORRELATION_SWITCH = switchWith(
  0.64,
  1.5,
  0.7,
  [1, -0.64, -0.4352, -1.535685604549, 3.061560252336, -1.915710236206, 0.516884468372, -0.051848879792],
);

/** The terms that restore the gradient expansion fade at larger gradients. */
const fading = (p: Value): Value => math`exp(-${p}^2 / 0.361^4)`;

const [H0, K1] = [1.174, 0.065];

export const r2scanExchange: Formula = (gas) => {
  const p = reducedGradientSquared(gas);
  const restoring = (20 / 27 + (5 * ETA) / 3) * EXCHANGE_SWITCH.slopeAtOne * (H0 - 1);
  const x = math`(${restoring} * ${fading(p)} + 10/81) * ${p}`;
  const h1 = math`1 + ${K1} - ${K1} / (1 + ${x} / ${K1})`;
  const enhancement = math`${h1} + ${EXCHANGE_SWITCH.at(orbitalOverlap(gas))} * (${H0} - ${h1})`;
  return math`-${slaterExchange(gas)} * ${enhancement} * expm1(-4.9479 * ${p}^(-1/4))`;
};

const [B1, CHI] = [0.0285764, 0.12802585262625815];

/** scale ln(1 + w (1 - (1 + 4 y)^(-1/4))) */
const gradientTerm = (scale: Value, w: Value, y: Value): Value =>
  math`${scale} * log1p(${w} * (1 - (1 + 4 * ${y})^(-1/4)))`;

export const r2scanCorrelation: Formula = (gas) => {
  const { radius, zeta } = gas;
  const [p, phi] = [reducedGradientSquared(gas), roundedSpinScaling(gas)];

  const spinFactor = math`(1 - 2.363 * (${spinScaling(gas, 4 / 3)} - 1)) * (1 - ${zeta}^12)`;
  const [local, localSlope] = withSlope((r) => math`-${B1} / (1 + 0.0889 * sqrt(${r}) + 0.125541 * ${r})`, radius);
  const single = math`(${local} + ${gradientTerm(B1, math`expm1(-${local} / ${B1})`, math`${CHI} * ${p}`)}) * ${spinFactor}`;

  const [uniform, uniformSlope] = withSlope((r) => longerPerdewWangCorrelation({ ...gas, radius: r }), radius);
  const scale = math`${GAMMA} * ${phi}^3`;
  const w = math`expm1(-${uniform} / ${scale})`;
  const beta = math`${BETA} * (1 + 0.1 * ${radius}) / (1 + 0.1778 * ${radius})`;
  const y = math`${beta} / ${GAMMA} * ${screenedGradientSquared(gas, phi)} / ${w}`;
  const mismatch = math`
    20 * ${radius} * (${spinFactor} * ${localSlope} - ${uniformSlope}) - 45 * ${ETA} * (${spinFactor} * ${local} - ${uniform})`;
  const restoring = math`
    ${CORRELATION_SWITCH.slopeAtOne} * ${mismatch} * ${p} * ${fading(p)} / (27 * ${spinScaling(gas, 5 / 3)} * ${scale} * ${w})`;
  const slow = math`${uniform} + ${gradientTerm(scale, w, math`${y} - ${restoring}`)}`;

  return math`${slow} + ${CORRELATION_SWITCH.at(orbitalOverlap(gas))} * (${single} - ${slow})`;
};
