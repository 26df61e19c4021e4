// The smooth waves of one channel (Hamann, Phys. Rev. B 88, 085117, 2013, and erratum, 95, 239906, 2017). Inside the
// radius each is a sum of Bessel functions that joins the atom's wave smoothly, has its norm and its overlap with the
// wave before, and among all such has the least kinetic energy above the channel's wavenumber.

import { InputError } from "../../errors.js";
import { concatenate } from "../../linalg/vectors.js";
import type { Rule } from "../../mesh/quadrature.js";
import { shellLetter } from "../configuration.js";
import { equationOf, type AllElectronAtom, type Orbital } from "../shooting/all-electron.js";
import { derivativesAt, nearestPoint, runningIntegral } from "../shooting/log-grid.js";
import { outwardWave, overlapDensity, type Wave } from "../shooting/radial-equation.js";
import { freeSlope, freeWave, waveDerivatives } from "./bessel.js";
import type { ChannelParameters } from "./parameters.js";
import { evenRule, kineticProduct, kineticSpectra, sampled, tailEnd, tailPiece, tailRule } from "./residual.js";
import type { Piece } from "./residual.js";
import { combine, dot, minimumOnSphere, modesOf, orthonormalCombinations, solutionsOf } from "./small-algebra.js";
import type { LinearCondition } from "./small-algebra.js";

export interface PseudoWave {
  readonly reference: Wave;
  /** Of the free waves with the channel's wavenumbers. */
  readonly coefficients: Float64Array;
  /** Inside and outside the radius, at the points of the channel's `whole` rule. */
  readonly samples: Piece;
}

export interface PseudoChannel {
  readonly l: number;
  /** A point of the atom's grid. */
  readonly radius: number;
  readonly wavenumbers: readonly number[];
  readonly whole: Rule;
  /** The valence shells come first. */
  readonly waves: readonly PseudoWave[];
}

/** Closer than the waves of a box, which leaves the value and the derivatives at the radius free. */
const basisWavenumbers = (l: number, radius: number, size: number): number[] =>
  Array.from({ length: size }, (_, i) => ((i + 1 + l / 2) * Math.PI) / (2 * radius));

function combinePieces(pieces: readonly Piece[], factors: Float64Array): Piece {
  const [values, slopes] = [pieces.map((piece) => piece.values), pieces.map((piece) => piece.slopes)];
  return { values: combine(values, factors), slopes: combine(slopes, factors) };
}

/** The x of this norm that meets the conditions and minimises x·Ax + 2 force·x, if there is any. */
function constrainedMinimum(
  matrix: readonly (readonly number[])[],
  force: readonly number[],
  conditions: readonly LinearCondition[],
  norm: number,
): Float64Array | undefined {
  const { shortest, free } = solutionsOf(conditions);
  const spare = norm - dot(shortest, shortest);
  if (!(spare > 0)) return undefined;
  const images = free.map((vector) => combine(matrix, vector));
  const modes = modesOf(free.length, (i, j) => dot(free[i], images[j]));
  const forces = free.map((vector, j) => dot(vector, force) + dot(images[j], shortest));
  return combine([shortest, ...free], [1, ...minimumOnSphere(modes, forces, Math.sqrt(spare))]);
}

const LEAST_ENERGY_STEP = 0.1;

/** `shells` are the channel's valence orbitals, from the lowest. A fully relativistic channel has Dirac's `kappa`. */
export function pseudoChannel(
  atom: AllElectronAtom,
  l: number,
  shells: readonly Orbital[],
  parameters: ChannelParameters,
  kappa?: number,
): PseudoChannel {
  const { grid } = atom;
  const { constraints, wavenumber } = parameters;
  const equation = equationOf(atom, l, kappa);
  const point = nearestPoint(grid, parameters.radius);
  const radius = grid.radii[point];
  const end = nearestPoint(grid, tailEnd(radius)) + 8;
  const references = [...shells, ...parameters.energies.map((energy) => outwardWave(equation, energy, end))];
  if (references.length === 2 && Math.abs(references[1].energy - references[0].energy) < LEAST_ENERGY_STEP) {
    const fix = `Keep them ${LEAST_ENERGY_STEP} Ha apart.`;
    throw new InputError(`The ${shellLetter(l)} channel's two energies are too close to give two projectors. ${fix}`);
  }

  // An orthonormal basis, with its derivatives at the radius and its kinetic energy above the wavenumber.
  const wavenumbers = basisWavenumbers(l, radius, parameters.basis);
  const [inner, outer, below] = [evenRule(0, radius, 3), tailRule(radius), evenRule(0, wavenumber, 5)];
  const bessels = wavenumbers.map((q) => ({
    values: sampled(inner, (r) => freeWave(l, q * r)),
    slopes: sampled(inner, (r) => q * freeSlope(l, q * r)),
  }));
  const frame = orthonormalCombinations(bessels.map(({ values }) => values));
  const basis = frame.map((factors) => combinePieces(bessels, factors));
  const besselEdges = wavenumbers.map((q) =>
    waveDerivatives(l, radius, [freeWave(l, q * radius), q * freeSlope(l, q * radius)], [-(q * q) / 2], constraints),
  );
  const edges = frame.map((factors) => combine(besselEdges, factors));
  const spectra = kineticSpectra(l, inner, basis, below);
  const matrix = basis.map((a, i) => basis.map((b, j) => kineticProduct(l, inner, a, b) - dot(spectra[i], spectra[j])));
  const tails = references.map(({ large }) => tailPiece(grid, large, radius, outer));
  const tailSpectra = kineticSpectra(l, outer, tails, below);

  const [potential, ...potentialSlopes] = derivativesAt(grid, atom.potential, point, constraints - 2);
  const overlap = (a: Wave, b: Wave): number => runningIntegral(grid, overlapDensity(equation, a, b))[point];
  const solutions: Float64Array[] = [];
  const waves = references.map((reference, j): PseudoWave => {
    // The higher derivatives are Schrödinger's, not the relativistic wave's, so that the projectors end at zero.
    const [value, slope] = derivativesAt(grid, reference.large, point, 2);
    const excess = [potential - reference.energy, ...potentialSlopes];
    const targets = waveDerivatives(l, radius, [value, slope], excess, constraints);
    const conditions = [
      ...targets.map((target, k) => ({ row: edges.map((edge) => edge[k]), value: target })),
      ...solutions.map((row, i) => ({ row, value: overlap(references[i], reference) })),
    ];
    const force = spectra.map((spectrum) => -dot(spectrum, tailSpectra[j]));
    const solution = constrainedMinimum(matrix, force, conditions, overlap(reference, reference));
    if (!solution) {
      const cause = `No smooth ${shellLetter(l)} wave at ${reference.energy.toFixed(3)} Ha keeps the atom's norm.`;
      throw new InputError(`${cause} Give the channel a larger radius or basis, or energies further apart.`);
    }
    solutions.push(solution);
    const inside = combinePieces(basis, solution);
    const [values, slopes] = (["values", "slopes"] as const).map((key) => concatenate([inside[key], tails[j][key]]));
    return { reference, coefficients: combine(frame, solution), samples: { values, slopes } };
  });
  const [points, weights] = (["points", "weights"] as const).map((key) => concatenate([inner[key], outer[key]]));
  return { l, radius, wavenumbers, whole: { points, weights }, waves };
}
