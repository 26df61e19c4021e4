// The gradient approximation of Perdew and Wang: Perdew et al., Phys. Rev. B 46, 6671 (1992).

import { reducedGradientSquared, roundedSpinScaling, screenedGradientSquared, type Formula } from "./gas.js";
import { slaterExchange } from "./lda.js";
import { correlationWith } from "./pbe.js";
import { asinh, math, polynomial } from "./symbolic/math.js";

export const pw91Exchange: Formula = (gas) => {
  const p = reducedGradientSquared(gas);
  const shared = math`1 + 0.19645 * sqrt(${p}) * ${asinh(math`7.7956 * sqrt(${p})`)}`;
  const enhancement = math`(${shared} + (0.2743 - 0.1508 * exp(-100 * ${p})) * ${p}) / (${shared} + 0.004 * ${p}^2)`;
  return math`${slaterExchange(gas)} * ${enhancement}`;
};

const NU = (16 / Math.PI) * Math.cbrt(3 * Math.PI ** 2);
const [ALPHA, C_C0, C_X] = [0.09, 0.004235, -0.001667];
const BETA = NU * C_C0;

/** Its H0 has the form that PBE kept. H1 has Rasolt and Geldart's gradient coefficient, Phys. Rev. B 34, 1325 (1986). */
export const pw91Correlation: Formula = (gas) => {
  const { radius } = gas;
  const phi = roundedSpinScaling(gas);
  const fit = math`${polynomial([2.568, 23.266, 0.007389], radius)} / ${polynomial([1, 8.723, 0.472, 0.07389], radius)}`;
  const coefficient = math`${fit} / 1000 - ${C_X + C_C0 + (3 / 7) * C_X}`;
  const damping = math`exp(-100 * ${phi}^2 * ${reducedGradientSquared(gas)})`;
  const h1 = math`${NU} * ${coefficient} * ${phi}^3 * ${screenedGradientSquared(gas, phi)} * ${damping}`;
  return math`${correlationWith(BETA, BETA ** 2 / (2 * ALPHA))(gas)} + ${h1}`;
};
