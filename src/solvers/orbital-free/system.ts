// The orbital-free energy of one arrangement of the atoms, as a function of u = sqrt(density). Each rank holds a slab
// of the grid and a share of u's coefficients.

import { view, type Matrix } from "../../linalg/matrix.js";
import { ZERO } from "../../linalg/vector3.js";
import { addScaled, innerProduct, scaleInPlace } from "../../linalg/vectors.js";
import { sumNumber, type Communicator } from "../../parallel/communicator.js";
import type { Sites } from "../../physics/ion.js";
import { electrostaticTerm } from "../../physics/terms/electrostatic.js";
import { exchangeCorrelationTerm } from "../../physics/terms/exchange-correlation.js";
import { localTerm } from "../../physics/terms/local.js";
import type { DensityTerm } from "../../physics/terms/term.js";
import { thomasFermiTerm } from "../../physics/terms/thomas-fermi.js";
import { wangTeterTerm } from "../../physics/terms/wang-teter.js";
import type { Basis, Space } from "../../space/space.js";
import { periodicMeasure } from "../../structure/cell.js";
import type { Structure } from "../../structure/structure.js";
import { evaluateTerms, type DensityEnergies } from "../density-energy.js";
import type { Domain, Meshing } from "../meshing.js";
import { overlapTimes } from "../overlap.js";
import { lambdaOf } from "./job.js";
import type { Setup } from "./setup.js";

export interface System {
  readonly setup: Setup;
  readonly communicator: Communicator;
  readonly sites: Sites;
  readonly domain: Domain;
  readonly space: Domain["space"];
  readonly basis: Basis;
  /** The electrostatic term comes first. */
  readonly terms: readonly DensityTerm[];
}

export function buildSystem(
  setup: Setup,
  meshing: Meshing,
  structure: Structure,
  communicator: Communicator,
  earlier?: System,
): System {
  const { discretisation, electrons } = setup;
  const { functional, kinetic } = setup.job.model;
  const same = earlier?.domain.holds(structure) ? earlier : undefined;
  const domain = same?.domain ?? meshing.domain(discretisation, structure, {}, communicator);
  const { space } = domain;
  const sites = { structure, ions: structure.symbols.map((symbol) => discretisation.ions[symbol]) };
  const terms = [
    electrostaticTerm(space, sites),
    localTerm(space, sites),
    exchangeCorrelationTerm(space, sites, functional),
    thomasFermiTerm(space),
    ...domain.terms(sites),
  ];
  if (kinetic.functional === "wang-teter") {
    const { referenceDensity: given } = kinetic;
    terms.push(wangTeterTerm(space, given ?? electrons / periodicMeasure(structure), given === undefined));
  }
  return { setup, communicator, sites, domain, space, basis: same?.basis ?? space.basis(ZERO), terms };
}

export const asColumn = (values: Float64Array): Matrix => view(values, values.length, 1);

export interface State {
  /** Scaled to hold the right number of electrons. */
  readonly coefficients: Float64Array;
  /** u at the points, and its square, which cannot be negative. */
  readonly values: Float64Array;
  readonly density: Float64Array;
  readonly ofDensity: DensityEnergies;
  readonly weizsacker: number;
  readonly energy: number;
  readonly chemicalPotential: number;
  /** (H - chemical potential) u: half the energy's gradient at a fixed electron count. */
  readonly residual: Float64Array;
  /** The factor that the coefficients were scaled by. */
  readonly scale: number;
}

/** The integrals of potential * u against a basis. */
export function potentialImage(
  { weights }: Space,
  basis: Basis,
  values: Float64Array,
  potential?: Float64Array,
): Float64Array {
  const weighted = new Float64Array(weights.length);
  if (potential) for (let i = 0; i < weights.length; i++) weighted[i] = weights[i] * potential[i] * values[i];
  else for (let i = 0; i < weights.length; i++) weighted[i] = weights[i] * values[i];
  const image = new Float64Array(basis.size);
  basis.fromPoints(weighted, image);
  return image;
}

/** The electrostatic potential is solved for exactly here, which is the inner maximum of the saddle-point problem. */
export function stateAt({ setup, communicator, space, basis, terms }: System, free: Float64Array): State {
  const product = (a: Float64Array, b: Float64Array): number => sumNumber(communicator, innerProduct(a, b));
  const scale = Math.sqrt(setup.electrons / product(free, overlapTimes(basis, asColumn(free)).data));
  const coefficients = free.slice();
  scaleInPlace(coefficients, scale);
  const values = basis.toPoints(coefficients).slice();
  const density = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) density[i] = values[i] * values[i];
  const ofDensity = evaluateTerms(space, terms, [density]);

  const residual = potentialImage(space, basis, values, ofDensity.potential[0]);
  const withoutKinetic = product(coefficients, residual);
  basis.addStiffness(lambdaOf(setup.job.model.kinetic) / 2, asColumn(coefficients), asColumn(residual));
  const expectation = product(coefficients, residual);
  const [weizsacker, chemicalPotential] = [expectation - withoutKinetic, expectation / setup.electrons];
  addScaled(residual, -chemicalPotential, overlapTimes(basis, asColumn(coefficients)).data);
  return {
    coefficients,
    values,
    density,
    ofDensity,
    weizsacker,
    energy: weizsacker + ofDensity.energy,
    chemicalPotential,
    residual,
    scale,
  };
}
