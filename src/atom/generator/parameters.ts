// All that decides a generated pseudopotential, besides the element and the functional. Hartree and bohr.

import { InputError } from "../../errors.js";
import { groundConfiguration, type Subshell } from "../../structure/elements.js";
import { shellLetter } from "../configuration.js";

export interface ChannelParameters {
  /** Inside it the waves are made smooth. */
  readonly radius: number;
  /** The kinetic energy above it is minimised. */
  readonly wavenumber: number;
  /** How many Bessel functions make up a wave. */
  readonly basis: number;
  /** How many of the value and its derivatives are continuous at the radius. */
  readonly constraints: number;
  /** Each valence shell gives the channel a projector. These ascending energies give it one more each. */
  readonly energies: readonly number[];
}

/** A function is replaced by an even polynomial inside `radius`, and that is raised by `shift` at the nucleus. */
export interface Smoothing {
  readonly radius: number;
  readonly shift: number;
}

export interface GeneratorParameters {
  /** Such as ["3s", "3p", "3d", "4s"]. The ground configuration's other shells are the core. */
  readonly valence: readonly string[];
  /** By angular momentum, from 0. */
  readonly channels: readonly ChannelParameters[];
  /** Of the screened potential. */
  readonly local: Smoothing;
  /** Of the logarithm of the core's density. Without it there is no core correction. */
  readonly core?: Smoothing;
}

export const shellName = ({ n, l }: Pick<Subshell, "n" | "l">): string => `${n}${shellLetter(l)}`;

export const MOST_PROJECTORS = 2;

/** Refuses parameters that contradict each other or the atom. */
export function checkParameters(symbol: string, { valence, channels, local, core }: GeneratorParameters): void {
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  const shells = groundConfiguration(symbol);
  const isValence = (shell: Subshell): boolean => valence.includes(shellName(shell));
  const names = shells.map(shellName);
  const stranger = valence.find((name) => !names.includes(name));
  if (stranger) refuse(`The valence names ${stranger}, which ${symbol} does not occupy. Use ${names.join(", ")}.`);
  for (const shell of shells.filter(isValence)) {
    const [name, letter] = [shellName(shell), shellLetter(shell.l)];
    const above = shells.find((other) => other.l === shell.l && other.n > shell.n && !isValence(other));
    if (above) refuse(`The valence holds ${name} but not ${shellName(above)} above it. Add that shell.`);
    if (shell.l >= channels.length) refuse(`The valence holds ${name}, but there is no ${letter} channel. Add one.`);
  }
  if (core && shells.every(isValence)) refuse('Every shell is in the valence, so there is no core. Use core = "none".');
  channels.forEach(({ radius, basis, constraints, energies }, l) => {
    const channel = `The ${shellLetter(l)} channel`;
    const count = shells.filter((shell) => shell.l === l && isValence(shell)).length + energies.length;
    if (count < 1 || count > MOST_PROJECTORS) {
      refuse(`${channel} has ${count} projectors, one for each valence shell and each energy. Give it one or two.`);
    }
    if (basis < constraints + 3) refuse(`${channel}'s basis is too small. Use at least ${constraints + 3}.`);
    if (radius < local.radius) refuse(`${channel}'s radius is under the local one. Lower that to ${radius} bohr.`);
  });
}
