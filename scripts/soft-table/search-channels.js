// Finds an element's channels and local potential: seeded random steps from a plain guess, each kept if it costs less.

import { valenceOrbitals } from "../../dist/atom/generator/generate.js";
import { addNoise } from "../../dist/linalg/random.js";
import { sum } from "../../dist/linalg/vectors.js";
import { scatteringCost } from "./scattering-cost.js";

export const cheapest = (candidates) => candidates.reduce((best, next) => (next.cost < best.cost ? next : best));
export const rounded = (value) => Math.round(100 * value) / 100;
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** A deep or narrow local potential would be the hardest part of all. */
const [LEAST_LOCAL_SHARE, SHIFTS] = [0.75, [-6, 2]];

function guessedChannel(atom, { valence, cutoff, size }, l, share) {
  const shells = valenceOrbitals(atom, valence, l);
  const energies = shells.length > 0 ? [1.2].slice(shells.length - 1) : [0, 1.5];
  return { radius: share * size, wavenumber: Math.sqrt(2 * cutoff), basis: 8, constraints: 4, energies };
}

/** Within the bounds, and rounded as the table stores it. */
function tidy({ channels, local }, { largestRadius, cutoff, valence }, atom) {
  const allowed = Math.sqrt(2 * cutoff);
  const lowest = (l) => Math.max(-0.4, ...valenceOrbitals(atom, valence, l).map(({ energy }) => energy + 0.6));
  const tidied = channels.map(({ radius, wavenumber, basis, constraints, energies }, l) => ({
    radius: rounded(clamp(radius, 0.8, largestRadius)),
    wavenumber: rounded(clamp(wavenumber, 0.6 * allowed, 1.35 * allowed)),
    basis: clamp(basis, constraints + 3, 10),
    constraints,
    energies: energies.map((energy, j) => rounded(clamp(energy, j ? energies[0] + 0.6 : lowest(l), j ? 5 : 4))),
  }));
  const least = Math.min(...tidied.map(({ radius }) => radius));
  const radius = rounded(clamp(local.radius, LEAST_LOCAL_SHARE * least, least));
  return { channels: tidied, local: { radius, shift: rounded(clamp(local.shift, ...SHIFTS)) } };
}

/** `random` gives numbers from -1 to 1. */
function stepped(parameters, { cutoff }, random, reach) {
  const next = structuredClone(parameters);
  const scale = reach * 4 ** random();
  const pick = Math.floor(((random() + 1) / 2) * (next.channels.length + 1));
  const maybe = (size) => (random() > 0 ? scale * size * random() : 0);
  const channel = next.channels[pick];
  if (!channel) {
    next.local.radius += maybe(0.15);
    next.local.shift += scale * random();
    return next;
  }
  channel.radius *= 1 + maybe(0.08);
  channel.wavenumber += maybe(0.5);
  channel.energies = channel.energies.map((energy) => energy + maybe(0.5));
  if (random() > 0.7) channel.basis += Math.sign(random());
  // A leap, since small steps seldom leave the valley of one basis.
  if (random() > 1 - 0.5 * reach) {
    channel.radius *= 1 + 0.08 * random();
    channel.wavenumber = Math.sqrt(2 * cutoff) * (1.03 + 0.1 * random());
    channel.constraints = random() > 0 ? 5 : 4;
    channel.basis = Math.round(9 + 1.5 * random());
  }
  return next;
}

export function searchChannels(atom, plan, steps) {
  const parts = scatteringCost(atom, plan);
  const noise = addNoise(new Float64Array(1 << 17), 1, atom.model.charge);
  let drawn = 0;
  const random = () => noise[drawn++ % noise.length];
  const judged = (untidy) => {
    const parameters = tidy(untidy, plan, atom);
    try {
      return { parameters, cost: sum(Object.values(parts(parameters)).flat()) };
    } catch (error) {
      if (error.name !== "InputError") throw error;
      return { parameters, cost: Infinity };
    }
  };
  const descend = (start, count, [first, last]) => {
    let best = start;
    for (let step = 0; step < count; step++) {
      const reach = first * (last / first) ** (step / count);
      best = cheapest([best, judged(stepped(best.parameters, plan, random, reach))]);
    }
    return best;
  };

  const { charge } = atom.model;
  const count = charge <= 2 ? 2 : charge <= 36 ? 3 : 4;
  const guesses = [0.6, 0.7, 0.8, 0.9, 1].map((share) => ({
    channels: Array.from({ length: count }, (_, l) => guessedChannel(atom, plan, l, share)),
    local: { radius: 0.85 * share * plan.size, shift: 0 },
  }));
  const full = descend(cheapest(guesses.map(judged)), 0.5 * steps, [1.5, 0.5]);

  // The highest channel may do with one projector, or with the local potential alone.
  const { channels, local } = full.parameters;
  const [lower, top] = [channels.slice(0, -1), channels.at(-1)];
  const leaner = top.energies.length === 2 ? [[...lower, { ...top, energies: [0.2] }], lower] : [];
  const rivals = leaner.map((fewer) => descend(judged({ channels: fewer, local }), 0.08 * steps, [1, 0.5]));
  const { parameters } = descend(cheapest([full, ...rivals]), 0.4 * steps, [0.7, 0.15]);
  return { parameters, parts: parts(parameters) };
}
