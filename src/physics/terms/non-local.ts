// The separable part of the pseudopotentials (Kleinman and Bylander, Phys. Rev. Lett. 48, 1425, 1982). It is kept as
// its low-rank factors: the projectors, and the small matrices that couple them.

import { gram, multiplyInto, scaleColumns } from "../../linalg/dense.js";
import { column, view, zeros, type Matrix } from "../../linalg/matrix.js";
import { createScratch } from "../../linalg/scratch.js";
import { innerProduct, sum } from "../../linalg/vectors.js";
import type { Basis, Space, Waves } from "../../space/space.js";
import { functionCount, multiplyAt, shellsRadius, type Shell } from "../atom-centred.js";
import { atomicFunctions, integrateInto, type AtomicFunctions } from "../atomic-functions.js";
import { atomicWaves } from "../atomic-waves.js";
import type { Derivatives } from "../derivatives.js";
import type { Ion, Sites } from "../ion.js";
import {
  denseProjectors,
  localOverlaps,
  localProjectors,
  roughProjectors,
  type Projectors,
  type ProjectorSource,
} from "../projectors.js";
import { shellGradient } from "../shell-values.js";
import type { Operator, Orbitals, OrbitalTerm, Use } from "./term.js";

/** Up to this many numbers, a basis keeps the projectors as one dense block, which is faster than going to the points. */
export const DENSE_PROJECTOR_LIMIT = 1 << 25;
/** Up to this many entries, the projectors cost less as Fourier transforms than as samples around each atom. */
const WAVE_LIMIT = 1 << 21;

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

/** The atoms, with the projectors of each. Those of one element are the same list. */
interface Projecting extends Sites {
  readonly shells: readonly (readonly Shell[])[];
}

const storage = createScratch();

/** Returns the energy. */
function addWaveDerivatives(
  total: Derivatives,
  { structure, ions, shells }: Projecting,
  waves: Waves,
  { vectors, weights }: Orbitals,
): number {
  const { integrate, addDerivatives } = atomicWaves(waves);
  const energies = structure.positions.map((position, atom) => {
    const block = storage(vectors.rows, functionCount(shells[atom]), vectors.complex);
    integrate(position, shells[atom], block);
    const overlaps = gram(block, vectors);
    const amplitudes = scaleColumns(couple([ions[atom]], overlaps), (band) => weights[band]);
    multiplyInto(block, vectors, "plain", amplitudes, "adjoint", 2);
    addDerivatives(total, atom, position, shells[atom], block);
    return innerProduct(overlaps.data, amplitudes.data);
  });
  // Each overlap falls as the square root of the volume.
  total.addDilation(-sum(energies));
  return sum(energies);
}

/** The same from the projectors' samples. */
function addSampledDerivatives(
  total: Derivatives,
  space: Space,
  { structure, ions, shells }: Projecting,
  atoms: readonly AtomicFunctions[],
  orbitals: readonly Orbitals[],
): number {
  // The energy's derivative by each projector's weighted value at each point.
  const sensitivities = atoms.map(({ weighted }) => zeros(weighted.rows, weighted.columns));
  let energy = 0;
  for (const { basis, vectors, weights } of orbitals) {
    localOverlaps(basis, atoms, vectors, (atom, local, part, band) => {
      const { data } = couple([ions[atom]], view(part.data, part.columns, 1, basis.complex));
      energy += weights[band] * innerProduct(part.data, data);
      multiplyInto(sensitivities[atom], local, "plain", { ...part, data }, "plain", 2 * weights[band], 1);
    });
  }
  // Here the points' weights grow with the volume, so each overlap grows as its square root.
  total.addDilation(energy);
  sensitivities.forEach((sensitivity, atom) => {
    const near = space.pointsNear(structure.positions[atom], shellsRadius(shells[atom]));
    const sharesOf = (index: number): Float64Array =>
      multiplyAt(column(sensitivity, index), space.weights, near.indices);
    total.addOffsets(atom, near.offsets, shellGradient(shells[atom], near, sharesOf));
  });
  return energy;
}

export function nonLocalTerm(
  space: Space,
  sites: Sites,
  { dense = DENSE_PROJECTOR_LIMIT, waves = WAVE_LIMIT } = {},
): OrbitalTerm {
  const { positions } = sites.structure;
  const ofIon = new Map([...new Set(sites.ions)].map((ion) => [ion, projectorShells(ion)]));
  const shells = sites.ions.map((ion) => ofIon.get(ion) ?? []);
  const counts = shells.map(functionCount);
  let sampled: AtomicFunctions[] | undefined;
  const samples = (): AtomicFunctions[] =>
    (sampled ??= positions.map((position, atom) => atomicFunctions(space, position, shells[atom])));
  const wavesOf = (basis: Basis): Waves | undefined =>
    basis.size * sum(counts) <= waves ? basis.waves?.() : undefined;

  function build(basis: Basis, use: Use): Projectors {
    const own = wavesOf(basis);
    const isLarge = basis.size * sum(counts) * (basis.complex ? 2 : 1) > dense;
    if (!own && (use === "once" || isLarge)) return localProjectors(space, basis, samples());
    const transforms = own && atomicWaves(own);
    const integrate: ProjectorSource["integrate"] = transforms
      ? (atom, out) => transforms.integrate(positions[atom], shells[atom], out)
      : (atom, out) => integrateInto(out, space, basis, samples()[atom]);
    return (use === "exact" ? denseProjectors : roughProjectors)(basis, { counts, integrate });
  }

  const known = new WeakMap<Basis, Partial<Record<Use, Projectors>>>();
  return {
    name: "nonLocal",
    operator(basis, use = "exact"): Operator {
      if (sum(counts) === 0) return () => undefined;
      const built = known.get(basis) ?? {};
      known.set(basis, built);
      const { overlaps, expand } = (built[use] ??= build(basis, use));
      return (input, output) => expand(couple(sites.ions, overlaps(input)), output);
    },
    addDerivatives(orbitals, total) {
      if (sum(counts) === 0) return 0;
      const atoms = { ...sites, shells };
      const rest: Orbitals[] = [];
      let energy = 0;
      for (const block of orbitals) {
        const own = wavesOf(block.basis);
        if (own) energy += addWaveDerivatives(total, atoms, own, block);
        else rest.push(block);
      }
      return energy + (rest.length > 0 ? addSampledDerivatives(total, space, atoms, samples(), rest) : 0);
    },
  };
}
