// The gradient approximation of Perdew, Burke and Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996).

import { perdewWangCorrelation, slaterExchange } from "./lda.js";
import { FERMI_WAVE_NUMBER_AT_UNIT_RADIUS, type Point } from "./point.js";

const BETA = 0.06672455060314922;
const GAMMA = (1 - Math.LN2) / Math.PI ** 2;
const KAPPA = 0.804;
const MU = (BETA * Math.PI ** 2) / 3;

/** The reduced gradients: s² = S_SCALE r_s² |∇n|² / n², and t² = T_SCALE r_s |∇n|² / (φ n)². */
const S_SCALE = 1 / (4 * FERMI_WAVE_NUMBER_AT_UNIT_RADIUS ** 2);
const T_SCALE = Math.PI / (16 * FERMI_WAVE_NUMBER_AT_UNIT_RADIUS);

export function pbeExchange(point: Point): void {
  slaterExchange(point);
  const { density, radius, gradientSquared, energy } = point;
  const sSquaredByGradient = (S_SCALE * radius * radius) / (density * density);
  const sSquared = sSquaredByGradient * gradientSquared;
  const saturation = 1 / (1 + (MU / KAPPA) * sSquared);
  const enhancement = 1 + MU * sSquared * saturation;
  const bySSquared = energy * MU * saturation * saturation;
  point.energy = energy * enhancement;
  point.byRadius = (8 * sSquared * bySSquared - point.energy) / radius;
  point.byGradientSquared = bySSquared * sSquaredByGradient;
}

// The spin scaling φ holds (1 ± ζ)^(2/3), whose slope, and with it the potential of a vanishing spin, is infinite at
// full polarisation. The factor x² / (x² + ROUNDING²) rounds that corner off, and keeps the value at the corner itself.
const ROUNDING = 1e-5;

function roundedPower(cubeRoot: number): number {
  const x = cubeRoot * cubeRoot * cubeRoot;
  return (cubeRoot * cubeRoot * x * x) / (x * x + ROUNDING * ROUNDING);
}

function roundedPowerSlope(cubeRoot: number): number {
  const x = cubeRoot * cubeRoot * cubeRoot;
  const inverse = 1 / (x * x + ROUNDING * ROUNDING);
  return cubeRoot * cubeRoot * x * inverse * (2 / 3 + 2 * ROUNDING * ROUNDING * inverse);
}

/** The gradient term is H = γ φ³ ln(1 + w g(y)), with w = β / (γ A), y = A t² and g = (y + y²) / (1 + y + y²). */
export function pbeCorrelation(point: Point): void {
  perdewWangCorrelation(point);
  const { density, radius, gradientSquared, upRoot, downRoot, energy: uniform } = point;
  const phi = (roundedPower(upRoot) + roundedPower(downRoot)) / 2;
  const scale = GAMMA * phi * phi * phi;
  const w = Math.expm1(-uniform / scale);
  const y = ((BETA / GAMMA) * T_SCALE * radius * gradientSquared) / (w * phi * phi * density * density);
  const inverse = 1 / (1 + y + y * y);
  const g = y * (1 + y) * inverse;
  const gByLogY = y * (1 + 2 * y) * inverse * inverse;
  const h = scale * Math.log1p(w * g);

  const hByUniform = ((1 + w) * (gByLogY - g)) / (1 + w * g);
  const hByLogTSquared = (scale * w * gByLogY) / (1 + w * g);
  point.energy = uniform + h;
  point.byRadius = point.byRadius * (1 + hByUniform) + (7 * hByLogTSquared) / radius;
  point.byGradientSquared = hByLogTSquared / gradientSquared;
  if (point.zeta === 0) return;
  const hByPhi = (3 * (h - uniform * hByUniform) - 2 * hByLogTSquared) / phi;
  const phiByZeta = (roundedPowerSlope(upRoot) - roundedPowerSlope(downRoot)) / 2;
  point.byZeta = point.byZeta * (1 + hByUniform) + hByPhi * phiByZeta;
}
