// Lays a tensor mesh over a structure, given how finely each element must be resolved or what the user asked for.

import { InputError } from "../errors.js";
import { AXES, cross, dot, norm, triple, type Matrix3 } from "../linalg/vector3.js";
import { grade } from "../mesh/grading.js";
import type { MeshAxis, TensorMesh } from "../mesh/tensor-mesh.js";
import type { Electrodes } from "../space/tensor-poisson.js";
import { workingCell } from "../structure/cell.js";
import { periodicCount, type Structure } from "../structure/structure.js";
import type { MeshRequest } from "./job.js";
import type { MeshSummary } from "./result.js";

/** What one element's atoms need. */
export interface Resolution {
  /** The highest wavenumber of the orbitals. */
  readonly cutoff: number;
  /** The Nyquist wavenumber of the quadrature points. */
  readonly nyquist: number;
}

export interface MeshNeeds {
  /** By element. */
  readonly resolutions: Readonly<Record<string, Resolution>>;
  /** How far open axes reach beyond the atoms, and how fast their elements grow there. */
  readonly vacuum: number;
  readonly growth: number;
  readonly electrodes: Electrodes;
}

export interface ChosenMesh {
  readonly mesh: TensorMesh;
  /** By element: the widest spacing of the quadrature points at its atoms. */
  readonly spacings: Readonly<Record<string, number>>;
  /** The narrowest element. */
  readonly elementSize: number;
}

const DEGREE = 8;
/** Splines follow a wave closely while their own Nyquist wavenumber is this much above it. */
const SPLINE_MARGIN = 1.12;
/** An open axis has this many elements at most, well above what a slab 100 nm thick needs. */
const MOST_OPEN_ELEMENTS = 2500;

export const isHandSet = ({ degree, spacing, elements }: MeshRequest): boolean =>
  (degree ?? spacing ?? elements) !== undefined;

/** Rough splines need more points than smooth ones. */
const pointsPerElement = (degree: number): number => (degree <= 2 ? 3 : degree <= 4 ? 2 : 1.5);

/** The user's element count along a working axis. A reduced vector that the user did not give gets the finest size. */
function requestedElements(
  { elements }: MeshRequest,
  structure: Structure,
  cell: Matrix3,
  axis: number,
): number | undefined {
  if (!elements) return undefined;
  const periodic = AXES.filter((own) => structure.periodic[own]);
  if (axis >= periodic.length) return elements[AXES.filter((own) => !structure.periodic[own])[axis - periodic.length]];
  const same = periodic.find((own) => norm(cross(structure.cell[own], cell[axis])) < 1e-9 * norm(cell[axis]) ** 2);
  if (same !== undefined) return elements[same];
  return Math.ceil(norm(cell[axis]) * Math.max(...periodic.map((own) => elements[own] / norm(structure.cell[own]))));
}

export function chooseMesh(structure: Structure, needs: MeshNeeds, request: MeshRequest): ChosenMesh {
  const { resolutions, vacuum, growth, electrodes } = needs;
  const cell = workingCell(structure);
  const degree = request.degree ?? DEGREE;
  const symbols = Object.keys(resolutions);
  const sizeAt = (symbol: string): number => request.spacing ?? Math.PI / (SPLINE_MARGIN * resolutions[symbol].cutoff);
  const finest = Math.min(...symbols.map(sizeAt));
  const spacings = Object.fromEntries(symbols.map((symbol) => [symbol, 0]));
  let elementSize = Infinity;

  const axes = triple((axis): MeshAxis => {
    const isOpen = axis >= periodicCount(structure);
    const localSize = (symbol: string): number => (isOpen ? sizeAt(symbol) : finest);
    const heights = structure.positions.map((position) => dot(position, cell[axis]));
    const [lowest, highest] = [Math.min, Math.max].map((pick) => heights.reduce((a, b) => pick(a, b)));
    const [lower, upper] = [
      Math.max(lowest - vacuum, electrodes.below ?? -Infinity),
      Math.min(highest + vacuum, electrodes.above ?? Infinity),
    ];
    const foci = heights.map((position, atom) => ({ position, spacing: sizeAt(structure.symbols[atom]) }));
    const grading = isOpen ? grade(foci, lower, upper, growth) : undefined;
    // How many elements of the wanted size fit along the axis.
    const natural = grading?.elements ?? norm(cell[axis]) / finest;
    const elements = requestedElements(request, structure, cell, axis) ?? Math.max(Math.ceil(natural - 0.15), 1);
    if (isOpen && elements > MOST_OPEN_ELEMENTS) {
      throw new InputError(
        `An open axis would have ${elements} elements, over the limit of ${MOST_OPEN_ELEMENTS}. Check the atoms' positions and units, or use a coarser mesh.`,
      );
    }
    const resolved =
      natural * Math.max(...symbols.map((symbol) => (localSize(symbol) * resolutions[symbol].nyquist) / Math.PI));
    const points = Math.ceil(
      isHandSet(request) ? Math.max(elements * pointsPerElement(degree), 4) : Math.max(resolved, elements),
    );
    for (const symbol of symbols) spacings[symbol] = Math.max(spacings[symbol], (localSize(symbol) * natural) / points);
    elementSize = Math.min(elementSize, (finest * natural) / elements);
    return { elements, points, grading };
  });
  const cutoff = isHandSet(request) ? Infinity : Math.max(...symbols.map((symbol) => resolutions[symbol].cutoff));
  return { mesh: { degree, axes, cell, cutoff }, spacings, elementSize };
}

/** About how many modes a basis has, without building one. */
export function modeCount({ axes, cell, cutoff, degree }: TensorMesh): number {
  const box = axes.reduce((count, { elements, grading }) => count * (grading ? elements + degree - 2 : elements), 1);
  if (cutoff === Infinity) return box;
  if (axes[2].grading) return 0.75 * box;
  return (Math.abs(dot(cell[0], cross(cell[1], cell[2]))) * cutoff ** 3) / (6 * Math.PI ** 2);
}

export function summariseMesh({ mesh, elementSize }: ChosenMesh, unknowns: number): MeshSummary {
  return {
    basis: "bspline",
    degree: mesh.degree,
    spacing: elementSize,
    elements: triple((axis) => mesh.axes[axis].elements),
    quadraturePoints: triple((axis) => mesh.axes[axis].points),
    unknowns,
  };
}

export function describeMesh({ mesh, elementSize }: ChosenMesh): string {
  const counts = (key: "elements" | "points"): string => mesh.axes.map((axis) => axis[key]).join(" x ");
  return `Mesh: degree ${mesh.degree}, ${counts("elements")} elements of ${elementSize.toFixed(2)} bohr, ${counts("points")} points.`;
}
