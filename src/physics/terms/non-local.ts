// The separable part of the pseudopotentials (Kleinman and Bylander, Phys. Rev. Lett. 48, 1425, 1982). It is kept as
// its low-rank factors: the projectors, each stored on the points near its atom, and the small matrices that couple them.

import { multiplyInto } from "../../linalg/dense.js";
import { column, view, zeros, type Matrix } from "../../linalg/matrix.js";
import { triple } from "../../linalg/vector3.js";
import { innerProduct, pointwise, sum } from "../../linalg/vectors.js";
import type { Basis, Space } from "../../space/space.js";
import { multiplyAt, shellsRadius, type Shell } from "../atom-centred.js";
import { atomicFunctions } from "../atomic-functions.js";
import type { Derivatives } from "../derivatives.js";
import { addPolynomial, differentiate, SOLID_HARMONICS } from "../harmonics.js";
import type { Ion, Sites } from "../ion.js";
import {
  denseProjectors,
  localOverlaps,
  localProjectors,
  projectorCount,
  roughProjectors,
  type Projectors,
} from "../projectors.js";
import { sampleSlope, sampleTable } from "../radial-table.js";
import type { Operator, Orbitals, OrbitalTerm, Use } from "./term.js";

/** Up to this many numbers, a basis keeps the projectors as one dense block, which is faster than going to the points. */
export const DENSE_PROJECTOR_LIMIT = 1 << 25;

export const projectorShells = ({ channels }: Pick<Ion, "channels">): Shell[] =>
  channels.flatMap(({ angularMomentum, projectors }) => projectors.map((table) => ({ angularMomentum, table })));

/** Multiplies overlaps, a row for each projector, by the coupling matrices. */
function couple(ions: readonly Ion[], overlaps: Matrix): Matrix {
  const result = zeros(overlaps.rows, overlaps.columns, overlaps.complex);
  const parts = overlaps.complex ? 2 : 1;
  for (let band = 0, start = 0; band < overlaps.columns; band++) {
    for (const { channels } of ions) {
      for (const { angularMomentum, coupling } of channels) {
        const width = (2 * angularMomentum + 1) * parts;
        for (let i = 0; i < coupling.length; i++) {
          for (let j = 0; j < coupling.length; j++) {
            for (let m = 0; m < width; m++) {
              result.data[start + i * width + m] += coupling[i][j] * overlaps.data[start + j * width + m];
            }
          }
        }
        start += coupling.length * width;
      }
    }
  }
  return result;
}

/** Adds the derivatives of the sum over functions and points of sensitivity * function. */
function addShellDerivatives(
  total: Derivatives,
  space: Space,
  { structure, ions }: Sites,
  atom: number,
  sensitivity: Matrix,
): void {
  const shells = projectorShells(ions[atom]);
  const near = space.pointsNear(structure.positions[atom], shellsRadius(shells));
  const { indices, offsets } = near;
  const slopes = triple(() => new Float64Array(indices.length));
  const outward = new Float64Array(indices.length);
  let index = 0;
  for (const { angularMomentum, table } of shells) {
    const [radial, radialSlope] = [sampleTable(table, near.distances), sampleSlope(table, near.distances)];
    for (const harmonic of SOLID_HARMONICS[angularMomentum]) {
      const shares = multiplyAt(column(sensitivity, index++), space.weights, indices);
      addPolynomial(outward, harmonic, offsets, pointwise(shares, radialSlope));
      const scaled = pointwise(shares, radial);
      slopes.forEach((slope, axis) => addPolynomial(slope, differentiate(harmonic, axis), offsets, scaled));
    }
  }
  slopes.forEach((slope, axis) => addPolynomial(slope, [[1, "xyz"[axis]]], offsets, outward));
  total.addOffsets(atom, offsets, slopes);
}

export function nonLocalTerm(space: Space, sites: Sites, denseLimit = DENSE_PROJECTOR_LIMIT): OrbitalTerm {
  const { structure, ions } = sites;
  const atoms = ions.map((ion, atom) => atomicFunctions(space, structure.positions[atom], projectorShells(ion)));
  const known = { rough: new WeakMap<Basis, Projectors>(), exact: new WeakMap<Basis, Projectors>() };
  const projectorsIn = (basis: Basis, use: Use): Projectors => {
    const isLarge = basis.size * projectorCount(atoms) * (basis.complex ? 2 : 1) > denseLimit;
    if (use === "once" || isLarge) return known.exact.get(basis) ?? localProjectors(space, basis, atoms);
    const projectors =
      known[use].get(basis) ?? (use === "rough" ? roughProjectors : denseProjectors)(space, basis, atoms);
    known[use].set(basis, projectors);
    return projectors;
  };

  /** Adds the energy's derivative by each projector's weighted value at each point, and returns the energy. */
  function addSensitivities(sensitivities: readonly Matrix[], { basis, vectors, weights }: Orbitals): number {
    let energy = 0;
    localOverlaps(basis, atoms, vectors, (atom, local, part, band) => {
      const { data } = couple([ions[atom]], view(part.data, part.columns, 1, basis.complex));
      energy += weights[band] * innerProduct(part.data, data);
      multiplyInto(sensitivities[atom], local, "plain", { ...part, data }, "plain", 2 * weights[band], 1);
    });
    return energy;
  }

  return {
    name: "nonLocal",
    operator(basis, use = "exact"): Operator {
      if (projectorCount(atoms) === 0) return () => undefined;
      const { overlaps, expand } = projectorsIn(basis, use);
      return (input, output) => expand(couple(ions, overlaps(input)), output);
    },
    addDerivatives(orbitals, total) {
      if (projectorCount(atoms) === 0) return 0;
      const sensitivities = atoms.map(({ weighted }) => zeros(weighted.rows, weighted.columns));
      const energy = sum(orbitals.map((block) => addSensitivities(sensitivities, block)));
      // Each overlap grows as the square root of the volume.
      total.addDilation(energy);
      sensitivities.forEach((sensitivity, atom) => addShellDerivatives(total, space, sites, atom, sensitivity));
      return energy;
    },
  };
}
