// What the search is asked for, by element: the valence, the cutoff not to exceed, and the atom's size in a compound.

import { NOBLE_GASES, sizeInCompounds } from "../../dist/atom/generator/excitations.js";
import { shellName } from "../../dist/atom/generator/parameters.js";
import { atomicNumber, ELEMENT_SYMBOLS, groundConfiguration } from "../../dist/structure/elements.js";

/** The first and last element, the innermost valence shell, and the cutoff in hartree for 1e-4 Ha per atom. */
const GROUPS = [
  ["H", "H", "1s", 28],
  ["He", "He", "1s", 14],
  ["Li", "Li", "1s", 30],
  ["Be", "Be", "1s", 36],
  ["B", "B", "2s", 28],
  ["C", "F", "2s", 37],
  ["Ne", "Ne", "2s", 16],
  ["Na", "Mg", "2s", 27],
  ["Al", "P", "3s", 15],
  ["S", "Ar", "3s", 18],
  ["K", "Ca", "3s", 15],
  ["Sc", "Sc", "3s", 20],
  ["Ti", "Ti", "3s", 25],
  ["V", "V", "3s", 33],
  ["Cr", "Cr", "3s", 37],
  ["Mn", "Co", "3s", 33],
  ["Ni", "Cu", "3s", 37],
  ["Zn", "Zn", "3s", 33],
  ["Ga", "Ga", "3d", 34],
  ["Ge", "Se", "3d", 28],
  ["Br", "Kr", "4s", 15],
  ["Rb", "Sr", "4s", 14],
  ["Y", "Zr", "4s", 17],
  ["Nb", "Tc", "4s", 22],
  ["Ru", "Pd", "4s", 26],
  ["Ag", "Cd", "4s", 22],
  ["In", "Te", "4d", 20],
  ["I", "Ba", "5s", 14],
  ["La", "La", "5s", 18],
  ["Hf", "Ir", "5s", 17],
  ["Pt", "Hg", "5s", 20],
  ["Tl", "Bi", "5d", 16],
];

/** Neighbours reach far into the space of these atoms, so their 1s shells must stay small. */
const LARGEST_RADII = { Li: 1.55, Be: 1.55 };

const SOFT_METALS = ["Na", "K", "Rb", "Cs"];

function planOf(symbol, innermost, cutoff) {
  const shells = groundConfiguration(symbol).map(shellName);
  const isNoble = NOBLE_GASES.includes(symbol);
  return {
    symbol,
    valence: shells.slice(shells.indexOf(innermost)),
    cutoff,
    size: sizeInCompounds(symbol),
    largestRadius: LARGEST_RADII[symbol] ?? sizeInCompounds(symbol),
    // The same error in the pressure changes the volume of a soft solid more.
    softness: isNoble ? 20 : SOFT_METALS.includes(symbol) ? 5 : 1,
  };
}

export const PLANS = GROUPS.flatMap(([first, last, innermost, cutoff]) =>
  ELEMENT_SYMBOLS.slice(atomicNumber(first) - 1, atomicNumber(last)).map((symbol) => planOf(symbol, innermost, cutoff)),
);
