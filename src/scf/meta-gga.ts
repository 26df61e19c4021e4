// What a meta-GGA cannot be used with, and where its points cannot keep the promise.

import type { Accuracy } from "../discretisation/accuracy.js";
import { isGeneral } from "../discretisation/mesh-request.js";
import type { Atoms } from "../discretisation/rule.js";
import { InputError } from "../errors.js";
import { usesKineticDensity } from "../physics/xc/catalogue.js";
import type { KohnShamJob } from "./job.js";

export function checkMetaGga({ model: { functional, pseudopotentials }, mesh }: KohnShamJob): void {
  if (!usesKineticDensity(functional)) return;
  const refuse = (what: string, fix: string): never => {
    throw new InputError(`electrons.xc = "${functional}" is not supported with ${what}. ${fix}`);
  };
  if (isGeneral(mesh))
    refuse("NURBS or Lagrange elements, or all-electron atoms", 'Use pseudopotentials and mesh.basis = "bspline".');
  for (const { name, symbol, augmentation, coreDensity, functional: madeFor } of Object.values(pseudopotentials)) {
    const fix = `Use a norm-conserving potential made for PBE, such as { ${symbol} = "soft" }.`;
    if (augmentation) refuse(`${name} (${symbol}), which is ${augmentation.oneCentre ? "PAW" : "ultrasoft"}`, fix);
    if (coreDensity && madeFor.name === functional)
      refuse(`${name} (${symbol}), whose core correction needs the core's kinetic-energy density`, fix);
  }
}

/** The finest points are those at which an atom's spectrum ends. */
export function rippleWarnings(atoms: Atoms, { force }: Accuracy): string[] {
  return Object.entries(atoms).flatMap(([symbol, { hardness }]) => {
    const { step, metaRipple = new Float64Array(1) } = hardness;
    const ripple = 2 * step * metaRipple.length * metaRipple[metaRipple.length - 1];
    if (ripple <= force) return [];
    return `Under a meta-GGA the forces on ${symbol} may ripple by ${ripple.toExponential(0)} Ha/bohr even on the finest points, which is more than this accuracy promises. A softer potential ripples less.`;
  });
}
