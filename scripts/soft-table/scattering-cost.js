// What is wrong with a choice of channels and local potential, as one energy: errors in scattering, short waves, large
// radii and the number of projectors. Only the atom is consulted.

import { PROFILE_STEP, residualProfiles } from "../../dist/atom/generator/cutoff.js";
import { freeWave } from "../../dist/atom/generator/bessel.js";
import { coreOrbitals, referenceAtom, valenceOrbitals } from "../../dist/atom/generator/generate.js";
import { projectorsOf } from "../../dist/atom/generator/projectors.js";
import { pseudoChannel } from "../../dist/atom/generator/pseudo-waves.js";
import { evenRule } from "../../dist/atom/generator/residual.js";
import { atomSurface, levelShift, poleFinder } from "../../dist/atom/generator/scattering.js";
import { combine } from "../../dist/atom/generator/small-algebra.js";
import { smoothed } from "../../dist/atom/generator/smoothing.js";
import { wavenumberBelow } from "../../dist/atom/hardness.js";
import { interpolate, nearestPoint } from "../../dist/atom/shooting/log-grid.js";
import { ACCURACY } from "../../dist/discretisation/accuracy.js";
import { leastCutoff, SHARES } from "../../dist/discretisation/calibration.js";
import { sum } from "../../dist/linalg/vectors.js";

/** Energies and their weights: the bands that bonds fill, then empty bands, then far enough up to meet any ghost. */
const WINDOW = [...[-0.7, -0.4, -0.15, 0.1, 0.35, 0.6].map((e) => [e, 1 / 6]), [1, 0.04], [1.6, 0.01], [3, 0.001]];
const MOMENTA = [0, 1, 2, 3, 4];
/** A solid's electrons are taken to be a gas with this Fermi wavenumber. */
const FERMI_WAVENUMBER = 1.2;
/** In hartree: for each projector and m, and for a radius as large as the atom. */
const [PROJECTOR_PRICE, RADIUS_PRICE] = [1.5e-5, 6e-4];
/** In hartree. A projector of thousands stalls the eigensolver, and the least change to the atom turns it into a ghost. */
const [SAFE_STRENGTH, STRENGTH_PRICE] = [12, 3e-4];

/** How many of the gas's electrons in the sphere have this angular momentum. The last stands for all above it. */
function gasElectrons(l, radius) {
  const all = (4 * (FERMI_WAVENUMBER * radius) ** 3) / (9 * Math.PI);
  if (l === 4) return all - sum([0, 1, 2, 3].map((lower) => gasElectrons(lower, radius)));
  const [waves, places] = [evenRule(0, FERMI_WAVENUMBER, 1), evenRule(0, radius, 1)];
  const inSphere = (k) => sum(places.points.map((r, i) => places.weights[i] * freeWave(l, k * r) ** 2));
  return ((4 * (2 * l + 1)) / Math.PI) * sum(waves.points.map((k, i) => waves.weights[i] * inSphere(k)));
}

function remembered(compute) {
  const known = new Map();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key);
  };
}

/** A profile between its entries, where it falls about exponentially. */
function profileAt(profile, wavenumber) {
  const place = Math.min(wavenumber / PROFILE_STEP, profile.length - 1.001);
  const [below, above] = [0, 1].map((k) => Math.max(profile[Math.floor(place) + k], 1e-12));
  return below * (above / below) ** (place % 1);
}

/** `filled` is the profile of the atom's electrons, and `empty` that of the waves that bonds mix in. */
function hardnessCost({ cutoff, softness }, filled, empty) {
  const allowed = Math.sqrt(2 * cutoff);
  const { energy, level } = ACCURACY.standard;
  const used = Math.max(leastCutoff(level, true), wavenumberBelow(filled, PROFILE_STEP, SHARES.energy * energy));
  // What a mesh leaves out changes with the volume, and so is an error in the pressure.
  const byVolume = (profile, q) => (profileAt(profile, 0.97 * q) - profileAt(profile, 1.03 * q)) / 0.18;
  // A lobe of the spectrum past the allowed cutoff would make the rule go beyond it, for the stress.
  const beyond = Array.from({ length: 20 }, (_, k) => Math.max(1.07 * allowed, leastCutoff(level, true)) + 0.2 * k);
  const lobe = Math.max(...beyond.map((q) => byVolume(filled, q)));
  return (
    20 * Math.max(lobe - 0.5 * energy, 0) +
    30 * Math.max(profileAt(filled, allowed) - 0.95 * energy, 0) +
    30 * Math.max(profileAt(filled, 1.05 * allowed) - 0.5 * energy, 0) +
    8 * profileAt(filled, 1.2 * used) +
    // A long, low tail would make "high" accuracy very dear.
    100 * Math.max(profileAt(filled, 1.35 * Math.max(allowed, used)) - 0.04 * energy, 0) +
    2 * profileAt(empty, used) +
    0.5 * softness * byVolume(filled, used)
  );
}

/** The function from parameters to the parts of their cost. It throws where no potential can be made. */
export function scatteringCost(atom, plan) {
  const { grid } = atom;
  const sphere = grid.radii[nearestPoint(grid, plan.size) + 1];
  const electrons = MOMENTA.map((l) => gasElectrons(l, sphere));
  // The shape of a compact shell that takes part in bonds decides moments and charge transfer.
  const isBonding = (l) =>
    l > 0 && valenceOrbitals(atom, plan.valence, l).some(({ energy }) => energy > (l === 2 ? -0.8 : -0.45));
  const radiusWeights = electrons.map((count, l) => (isBonding(l) ? 3 : Math.min(count, 1)));
  const finders = MOMENTA.map((l) => poleFinder(l, sphere));
  const targets = MOMENTA.map((l) => {
    const core = coreOrbitals(atom, plan.valence).filter((orbital) => orbital.l === l);
    return WINDOW.filter(([energy]) => core.every((orbital) => energy > orbital.energy + 0.4)).map(
      ([energy, weight]) => ({ weight, surface: atomSurface(atom, plan.valence, l, sphere, energy) }),
    );
  });

  const channelOf = remembered((l, settings) => {
    const shells = valenceOrbitals(atom, plan.valence, l);
    const channel = pseudoChannel(atom, l, shells, settings);
    const profiles = residualProfiles(channel, channel.waves.length);
    const filled = channel.waves.map((_, j) => shells[j]?.occupation ?? 0);
    const empty = channel.waves.map(({ samples }, j) => {
      const norm = sum(samples.values.map((value, i) => (channel.whole.points[i] < sphere ? value * value : 0)));
      return j < shells.length ? 0 : ((j === 0 ? 0.3 : 0.05) * Math.min(electrons[l], 1)) / norm;
    });
    return { channel, filled: combine(profiles, filled), empty: combine(profiles, empty) };
  });
  const localOf = remembered((settings) => {
    const values = smoothed(grid, atom.potential, settings);
    return (r) => interpolate(grid, values, r);
  });
  // The same parameters serve every functional, and a strength that is safe in one may be infinite in another.
  const ldaAtom = referenceAtom(plan.symbol, "lda");
  const ldaChannelOf = remembered((l, settings) =>
    pseudoChannel(ldaAtom, l, valenceOrbitals(ldaAtom, plan.valence, l), settings),
  );
  const ldaProjectors = (l, settings, localSettings) => {
    const values = smoothed(grid, ldaAtom.potential, localSettings);
    return projectorsOf(ldaChannelOf(l, settings), (r) => interpolate(grid, values, r));
  };
  const errorOf = remembered((l, settings, localSettings) => {
    const local = localOf(localSettings);
    const projectors = settings ? projectorsOf(channelOf(l, settings).channel, local) : [];
    const poles = finders[l](local, projectors);
    const shifts = targets[l].map(({ weight, surface }) => weight * Math.abs(levelShift(poles, surface)));
    const all = settings ? [...projectors, ...ldaProjectors(l, settings, localSettings)] : [];
    const excesses = all.map(({ strength }) => Math.max(Math.abs(strength) / SAFE_STRENGTH - 1, 0));
    return electrons[l] * sum(shifts) + STRENGTH_PRICE * sum(excesses);
  });

  return ({ channels, local }) => {
    const made = channels.map((settings, l) => channelOf(l, settings));
    const [filled, empty] = ["filled", "empty"].map((key) =>
      combine(
        made.map((entry) => entry[key]),
        made.map(() => 1),
      ),
    );
    return {
      scattering: MOMENTA.map((l) => errorOf(l, channels[l], local)),
      hardness: hardnessCost(plan, filled, empty),
      // Norm conservation keeps the charge inside a radius, but not its shape, and neighbours reach in.
      radii: RADIUS_PRICE * sum(channels.map(({ radius }, l) => radiusWeights[l] * (radius / sphere) ** 4)),
      projectors: PROJECTOR_PRICE * sum(made.map(({ channel }, l) => (2 * l + 1) * channel.waves.length)),
    };
  };
}
