// Finds an element's model core: the one that acts most like the true core on the valence, for the points it needs.

import { coreOrbitals, generate } from "../../dist/atom/generator/generate.js";
import { combine } from "../../dist/atom/generator/small-algebra.js";
import { modelCore } from "../../dist/atom/generator/smoothing.js";
import { wavenumberBelow } from "../../dist/atom/hardness.js";
import { pseudoAtom } from "../../dist/atom/pseudo-atom.js";
import { totalDensity } from "../../dist/atom/shooting/all-electron.js";
import { derivative } from "../../dist/atom/shooting/log-grid.js";
import { ACCURACY } from "../../dist/discretisation/accuracy.js";
import { LEAST_OVERSAMPLING, leastCutoff, SHARES } from "../../dist/discretisation/calibration.js";
import { parsePseudopotential } from "../../dist/formats/pseudopotential/parse.js";
import { upfText } from "../../dist/formats/pseudopotential/write-upf.js";
import { innerProduct, pointwise } from "../../dist/linalg/vectors.js";
import { evaluateFunctional } from "../../dist/physics/xc/functional.js";
import { cheapest, rounded } from "./search-channels.js";

/** In hartree, for doubling the points of a crystal. */
const POINTS_PRICE = 8e-4;
/** Bonds change the density of the shells above this level by about this fraction. */
const [BONDING_LEVEL, BONDING_CHANGE] = [-1, 0.4];
/** In cubic bohr per atom: a dense solid. */
const VOLUME = 70;

/** The wavenumbers that the accuracy rule asks for at "standard": of the orbitals, and of the points. */
function wavenumbersOf(pseudopotential) {
  const { step, energy, level, strain, ripple, gradient, gradientStrain } = pseudoAtom(pseudopotential, "pbe").hardness;
  const goal = ACCURACY.standard;
  const under = (values, limit) => wavenumberBelow(values, step, limit);
  const slopes = ripple.map((value, i) => 2 * i * step * value);
  const cutoff = Math.max(
    leastCutoff(goal.level, true),
    under(energy, SHARES.energy * goal.energy),
    under(level, SHARES.level * goal.level),
    under(strain, SHARES.stress * goal.stress * 3 * VOLUME),
  );
  const points = Math.max(
    LEAST_OVERSAMPLING * cutoff,
    under(ripple, (SHARES.rippleEnergy * goal.energy) / 6) / 2,
    under(slopes, Math.min(SHARES.rippleForce * goal.force, SHARES.rippleStress * goal.stress * VOLUME)) / 2,
    under(gradient, SHARES.gradientEnergy * goal.energy),
    under(gradientStrain, SHARES.gradientStress * goal.stress * 3 * VOLUME),
  );
  return { cutoff, points };
}

/** Point by point, the second difference of the exchange-correlation energy as bonds change the outer shells. */
function stiffness(grid, shells, core) {
  const outer = shells.filter(({ energy }) => energy > BONDING_LEVEL);
  const [valence, change] = [shells, outer].map((some) => totalDensity(grid, some));
  const energies = [-BONDING_CHANGE, 0, BONDING_CHANGE].map((share) => {
    const density = valence.map((value, i) => value + share * change[i] + (core?.[i] ?? 0));
    const slopes = derivative(grid, density);
    return evaluateFunctional("pbe", [density], [pointwise(slopes, slopes)]).energy;
  });
  return combine(energies, [1, -2, 1]);
}

export function searchCore(atom, { symbol, valence, size, softness }, parameters) {
  const { grid } = atom;
  const { shells } = generate(atom, { valence, ...parameters });
  const core = totalDensity(grid, coreOrbitals(atom, valence));
  const target = stiffness(grid, shells, core);
  const judged = (settings) => {
    const generated = generate(atom, { valence, ...parameters, core: settings });
    // Errors of opposite signs would cancel in the atom, but not in every solid.
    const errors = stiffness(grid, shells, generated.coreDensity).map((value, i) => Math.abs(value - target[i]));
    const error = innerProduct(grid.volumes, errors);
    const { cutoff, points } = wavenumbersOf(parsePseudopotential(upfText(generated), symbol, symbol));
    const price = POINTS_PRICE * ((points / (LEAST_OVERSAMPLING * cutoff)) ** 3 - 1);
    return { core: settings, cost: softness * error + price, error, cutoff, points };
  };

  const bare = judged(undefined);
  if (core.every((value) => value === 0)) return bare;
  // A core is sought by its radius and its density at the nucleus, in units of the valence's highest.
  const unit = Math.max(...totalDensity(grid, shells));
  const reach = Math.min(size, grid.radii[core.findLastIndex((value) => value > 1e-9)]);
  const tried = (wanted, height) => {
    const radius = Math.min(wanted, reach);
    const shift = Math.log((height * unit) / modelCore(grid, core, { radius, shift: 0 })[0]);
    return { ...judged({ radius: rounded(radius), shift: rounded(shift) }), height };
  };
  const coarse = [0.55, 0.8].flatMap((share) => [1, 3].map((height) => tried(share * reach, height)));
  let best = cheapest(coarse);
  for (const step of [1.17, 1.1, 1.05]) {
    const { core: start, height } = best;
    best = cheapest([best, ...[step, 1 / step].map((factor) => tried(factor * start.radius, height))]);
    best = cheapest([best, ...[step, 1 / step].map((factor) => tried(best.core.radius, factor ** 3 * height))]);
  }
  return cheapest([bare, best]);
}
