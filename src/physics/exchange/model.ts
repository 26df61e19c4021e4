// How a model asks for exact exchange, and what it gets where it does not say.

import type { Vector3 } from "../../linalg/vector3.js";
import { periodicCount, type Structure } from "../../structure/structure.js";
import { exactExchangeOf, type AnyFunctional } from "../xc/catalogue.js";
import type { Semilocal } from "../xc/functional.js";
import type { Interaction } from "./interaction.js";

export interface ExchangeRequest extends Partial<Interaction> {
  /** Divisions of the user's reciprocal cell, each a divisor of the k-grid's. */
  readonly qgrid?: Vector3;
}

/** As a result gives it. The screening is in inverse bohr. */
export interface ExchangeSettings extends Partial<Pick<Interaction, "divergence" | "extrapolate">> {
  readonly fraction: number;
  readonly screening: number;
  readonly qpoints?: Vector3;
}

interface Model {
  readonly structure: Structure;
  readonly functional: AnyFunctional;
  readonly exchange?: ExchangeRequest;
}

/** Undefined unless the functional is a hybrid. */
export function interactionOf({ structure, functional, exchange = {} }: Model): Interaction | undefined {
  const published = exactExchangeOf(functional);
  if (!published) return undefined;
  const { share = published.share, screening = published.screening } = exchange;
  const { divergence = screening > 0 ? "none" : "gygi-baldereschi" } = exchange;
  const { extrapolate = screening === 0 && divergence !== "none" && periodicCount(structure) === 3 } = exchange;
  return { share, screening, divergence, extrapolate };
}

/** The part of its functional that needs no orbitals. */
export function semilocalOf(model: Model): Semilocal {
  const interaction = interactionOf(model);
  if (!interaction) return model.functional;
  return { name: model.functional, exact: { share: interaction.share, screening: interaction.screening } };
}
