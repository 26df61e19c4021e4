// Which of a structure's elements probably carry a moment, judged from its formula alone.

import { sum } from "../linalg/vectors.js";

/** Figures by element, from lines of a figure and its elements. */
const tableOf = (text: string): Readonly<Partial<Record<string, number>>> =>
  Object.fromEntries(
    text.split(";").flatMap((line) => {
      const [figure, ...symbols] = line.trim().split(/\s+/);
      return symbols.map((symbol) => [symbol, Number(figure)]);
    }),
  );

/** Those that are often magnetic, in metals too. The moments are high-spin ones, as they more readily fall than rise. */
const OFTEN = tableOf("2 Ni Pr U; 3 Co Nd Er Np; 4 Cr Mn Fe Pm Ho Pu; 5 Sm Dy; 6 Tb; 7 Eu Gd Am Cm; 1 Tm");
/** Those that are magnetic as ions with a part of a shell. */
const AS_IONS = tableOf("1 Ti Cu Ag Nb Ta W Rh Ir Ce Yb; 2 V Mo Tc Ru Re Os");

/** The charges of ions with closed shells. The heavy p elements usually keep their s pair. */
const CLOSED_SHELLS = tableOf(`
  -2 O; -1 F Cl Br I; 1 H Li Na K Rb Cs Cu Ag Au Tl; 2 Be Mg Ca Sr Ba Zn Cd Hg Pb Pd Pt;
  3 B Al Ga In Sc Y La Lu Bi Rh; 4 C Si Ge Sn Ti Zr Hf Ce Th Ir; 5 N P As Sb V Nb Ta; 6 S Se Te Mo W; 7 Tc Re; 8 Ru Os;
  2 Yb`);

/** Whether it is an oxide or a halide whose ions cannot all have closed shells. */
function leavesShellOpen(symbols: readonly string[]): boolean {
  const charges = symbols.map((symbol) => CLOSED_SHELLS[symbol] ?? 0);
  return charges.some((charge) => charge < 0) && sum(charges) !== 0;
}

/** A starting moment for each such element. Empty if there is none. */
export function likelyMoments(symbols: readonly string[]): Record<string, number> {
  const isOpen = leavesShellOpen(symbols);
  const moments = [...new Set(symbols)].map((symbol) => [symbol, OFTEN[symbol] ?? (isOpen ? AS_IONS[symbol] : 0)]);
  return Object.fromEntries(moments.filter(([, moment]) => moment));
}
