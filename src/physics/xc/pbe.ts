// The gradient approximation of Perdew, Burke and Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996), and its revisions.

import { reducedGradientSquared, roundedSpinScaling, screenedGradientSquared, type Formula } from "./gas.js";
import { perdewWangCorrelation, slaterExchange } from "./lda.js";
import { math } from "./symbolic/math.js";

export const BETA = 0.06672455060314922;
export const GAMMA = (1 - Math.LN2) / Math.PI ** 2;
const KAPPA = 0.804;
const MU = (BETA * Math.PI ** 2) / 3;

function exchangeWith(kappa: number, mu: number): Formula {
  return (gas) =>
    math`${slaterExchange(gas)} * (${1 + kappa} - ${kappa} / (1 + ${mu / kappa} * ${reducedGradientSquared(gas)}))`;
}

/** The uniform gas plus H = γ φ³ ln(1 + w (y + y²) / (1 + y + y²)), with w = β / (γ A) and y = A t². */
export function correlationWith(beta: number, gamma: number): Formula {
  return (gas) => {
    const [uniform, phi] = [perdewWangCorrelation(gas), roundedSpinScaling(gas)];
    const w = math`expm1(-${uniform} / ${gamma} * ${phi}^-3)`;
    const y = math`${beta / gamma} * ${screenedGradientSquared(gas, phi)} / ${w}`;
    return math`${uniform} + ${gamma} * ${phi}^3 * log1p(${w} * (1 - 1 / (1 + ${y} + ${y}^2)))`;
  };
}

export const pbeExchange = exchangeWith(KAPPA, MU);
export const pbeCorrelation = correlationWith(BETA, GAMMA);

/** Perdew et al., Phys. Rev. Lett. 100, 136406 (2008). */
export const pbesolExchange = exchangeWith(KAPPA, 10 / 81);
export const pbesolCorrelation = correlationWith(0.046, GAMMA);

/** Zhang and Yang, Phys. Rev. Lett. 80, 890 (1998). */
export const revpbeExchange = exchangeWith(1.245, MU);

/** Hammer, Hansen and Nørskov, Phys. Rev. B 59, 7413 (1999). */
export const rpbeExchange: Formula = (gas) =>
  math`${slaterExchange(gas)} * (${1 + KAPPA} - ${KAPPA} * exp(-${MU / KAPPA} * ${reducedGradientSquared(gas)}))`;
