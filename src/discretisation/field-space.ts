// Orbitals need the whole grid on every rank, but the work on densities and potentials is shared out by planes.

import { pointCount, type TensorMesh } from "../mesh/tensor/mesh.js";
import { ALONE, type Communicator } from "../parallel/communicator.js";
import { gatherRanges } from "../parallel/ranges.js";
import type { Resampling, Space } from "../space/space.js";
import type { Electrodes } from "../space/tensor/poisson.js";
import { tensorResampling } from "../space/tensor/resampling.js";
import { tensorSpace, type TensorSpace } from "../space/tensor/space.js";

export interface FieldSpace {
  readonly space: Space;
  /** This rank's part of a whole field, sharing its storage. */
  part(field: Float64Array): Float64Array;
  whole(part: Float64Array): Float64Array;
  /** The finer points that augmentation charges need, shared out likewise. */
  readonly fine?: FieldSpace & Resampling;
}

/** Smaller grids take less time than waiting for the other ranks would. */
const LEAST_SHARED_POINTS = 30_000;

function sharedOut(space: TensorSpace): FieldSpace {
  const { mesh, counts, firstPlane, partition } = space.grid;
  const area = counts[0] * counts[1];
  return {
    space,
    part: (field) => field.subarray(area * firstPlane, area * firstPlane + space.weights.length),
    whole: (part) => gatherRanges(part, mesh.axes[2].points, area, partition),
  };
}

export function fieldSpace(
  whole: TensorSpace,
  electrodes: Electrodes,
  communicator: Communicator,
  fineMesh?: TensorMesh,
): FieldSpace {
  const { mesh, cell } = whole.grid;
  const partition = pointCount(fineMesh ?? mesh) >= LEAST_SHARED_POINTS ? communicator : ALONE;
  const space = partition.size > 1 ? tensorSpace(mesh, cell, electrodes, partition) : whole;
  if (!fineMesh) return sharedOut(space);
  const fine = tensorSpace(fineMesh, cell, electrodes, partition);
  return { ...sharedOut(space), fine: { ...sharedOut(fine), ...tensorResampling(space.grid, fine.grid) } };
}

/** The potential of a whole charge, with every rank's help. */
export const potentialOf = ({ space, part, whole }: FieldSpace, charge: Float64Array): Float64Array =>
  whole(space.poisson.solve(part(charge)));
