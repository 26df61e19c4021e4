// Fits an atom's function to a grid, so that sums over the points neither ripple as the atom moves nor differ from the
// true integrals. The function must keep its long waves, lose those that the grid would mistake for long ones, and end
// at a radius. As in King-Smith, Payne and Lin (Phys. Rev. B 44, 13063, 1991), the waves in between are what gives way.

import { gram, multiply, scaleColumns, scaleRows, symmetricSolver } from "../linalg/dense.js";
import { clone, columnRange, fromEntries, view, type Matrix } from "../linalg/matrix.js";
import { erfc } from "../linalg/special.js";
import { difference, pointwise, tabulate } from "../linalg/vectors.js";
import { radialTable, tableRadius, taper, type RadialTable } from "./radial-table.js";
import { besselTransform, reducedBessel } from "./radial-transform.js";

/** The filter's midpoint and width, over the grid's Nyquist wavenumber: it passes 0.9 and stops 1.35. */
const [FILTER_EDGE, FILTER_WIDTH] = [1.125, 0.09];
/** The fit watches the waves up to this many times the Nyquist wavenumber, on this many radii to a spacing. */
const [WATCHED, RADII_PER_SPACING] = [2.2, 3];

/** How the amplitudes of what a function meets in integrals fall with q, the wavenumber over the Nyquist one. */
export interface Partner {
  /** They fall as exp(-steepness q³), until they reach the floor. */
  readonly steepness: number;
  readonly floor: number;
}

/** Fitted to the energy's error with PseudoDojo's C, O, Al, Si, Ca, Fe, Ga and As. */
export const ORBITALS: Partner = { steepness: 18, floor: 1e-4 };
export const DENSITY: Partner = { steepness: 9, floor: 2e-3 };

/** How much an error counts: as the partner's amplitude at the wavenumber that the grid mistakes it for. */
function importance({ steepness, floor }: Partner, wavenumber: number): number {
  const aliased = Math.min(wavenumber, Math.max(2 - wavenumber, 0));
  return Math.exp(-steepness * aliased ** 3) + floor;
}

export interface Fit {
  readonly spacing: number;
  /** The function is negligible beyond `start`. The filter's ringing is tapered off from there to `end`. */
  readonly start: number;
  readonly end: number;
  readonly partner: Partner;
}

/**
 * The waves whose sum has the wanted spectrum once it is tapered, by least squares. A plain taper would spread the
 * ringing of a projector with a kink, as every ONCV one has, into the longest waves: by 1e-4 Ha per atom for silicon.
 */
function allowForTaper(step: number, count: number, l: number, fit: Fit): (wanted: Float64Array) => Float64Array {
  const { spacing, start, end, partner } = fit;
  const [nyquist, stride] = [Math.PI / spacing, spacing / RADII_PER_SPACING];
  const waves = tabulate(Math.ceil((WATCHED * nyquist) / step), (j) => (j + 1) * step);
  const radii = tabulate(Math.ceil(end / stride), (i) => (i + 1) * stride);
  // With the factors r^(l + 1) and q^(l + 1) taken in, the transform is an orthogonal matrix.
  const norm = Math.sqrt((2 / Math.PI) * step * stride);
  const transform = fromEntries(radii.length, waves.length, (i, j) => {
    const x = radii[i] * waves[j];
    return norm * x ** (l + 1) * reducedBessel(l, x, Math.sin(x), Math.cos(x));
  });
  const free = count - 1;
  const weights = waves.map((q) => importance(partner, q / nyquist));
  const tapered = gram(
    transform,
    scaleRows(
      clone(columnRange(transform, 0, free)),
      radii.map((r) => taper(r, start, end)),
    ),
  );
  const weighted = scaleRows(clone(tapered), weights);
  const normal = gram(weighted, weighted);
  for (let j = 0; j < free; j++) normal.data[j * (free + 1)] += partner.floor ** 2;
  const solve = symmetricSolver(normal);
  return (wanted) => {
    const target = waves.map((q, j) => (wanted[j + 1] ?? 0) * q ** (l + 1));
    const miss = pointwise(weights, difference(target, multiply(tapered, view(target, free, 1)).data));
    const changes = solve(gram(weighted, view(miss, miss.length, 1)).data);
    return wanted.map((value, j) => (j === 0 ? value : value + changes[j - 1] / waves[j - 1] ** (l + 1)));
  };
}

export function bandLimit(table: RadialTable, l: number, fit: Fit, fineness = 1): RadialTable {
  const { spacing, start, end } = fit;
  const { step, wavenumbers, pass } = filterFor(tableRadius(table), fit);
  const transform = besselTransform(table, l);
  const values = wavenumbers.map((q, i) => transform(q) * pass[i]);
  const filtered = besselTransform({ step, values: allowForTaper(step, values.length, l, fit)(values) }, l);
  return radialTable(end, spacing / (32 * fineness), (r) => filtered(r) * taper(r, start, end));
}

/** The wavenumbers at which a function of this radius is filtered, and the share of each that is kept. */
function filterFor(
  radius: number,
  { spacing, end }: Fit,
): { step: number; wavenumbers: Float64Array; pass: Float64Array } {
  const nyquist = Math.PI / spacing;
  // Steps in q repeat the function at this distance; its ringing must have died before it comes back.
  const step = (2 * Math.PI) / (radius + end + 20 * spacing);
  const wavenumbers = tabulate(Math.ceil(((FILTER_EDGE + 4 * FILTER_WIDTH) * nyquist) / step), (i) => i * step);
  return { step, wavenumbers, pass: wavenumbers.map((q) => erfc((q / nyquist - FILTER_EDGE) / FILTER_WIDTH) / 2) };
}

/** The matrix of j_l(ab) / (ab)^l, with a row for each a. */
const besselMatrix = (l: number, rows: Float64Array, columns: Float64Array): Matrix =>
  fromEntries(rows.length, columns.length, (i, j) => {
    const x = rows[i] * columns[j];
    return Math.sqrt(2 / Math.PI) * reducedBessel(l, x, Math.sin(x), Math.cos(x));
  });

/** The same for many functions on any grid. Each is given as f(r) r^(l + 2) times the weights of its rule. */
export function bandLimiter(
  radii: Float64Array,
  l: number,
  fit: Fit,
  tableStep: number,
): (weighted: Float64Array) => RadialTable {
  const { start, end } = fit;
  const { step, wavenumbers, pass } = filterFor(radii[radii.length - 1], fit);
  const places = tabulate(Math.ceil(end / tableStep) + 1, (i) => i * tableStep);
  const forward = scaleColumns(scaleRows(besselMatrix(l, wavenumbers, radii), pass), (j) => radii[j] ** l);
  const back = scaleColumns(besselMatrix(l, places, wavenumbers), (j) => step * wavenumbers[j] ** (2 * l + 2));
  scaleRows(
    back,
    places.map((r) => taper(r, start, end)),
  );
  const allow = allowForTaper(step, wavenumbers.length, l, fit);
  const times = (matrix: Matrix, vector: Float64Array): Float64Array =>
    multiply(matrix, view(vector, vector.length, 1)).data;
  return (weighted) => ({ step: tableStep, values: times(back, allow(times(forward, weighted))) });
}
