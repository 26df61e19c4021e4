// Gives a magnetisation the symmetry of the crystal: m(r) becomes the mean of transpose(spin) m(R r + t) over the
// operations. As for a scalar (symmetriser.ts) the work is done on Fourier components, and each takes the mean over those
// of its images that the grid holds.

import { dot, dual, IDENTITY, matrix3, transform, triple, type Triple } from "../../linalg/vector3.js";
import type { TensorMesh } from "../../mesh/tensor/mesh.js";
import type { SymmetryOperation } from "../../structure/symmetry.js";
import { fourierProduct } from "./symmetriser.js";

export type VectorSymmetriser = (field: Triple<Float64Array>) => Triple<Float64Array>;

/** An operation on the box of components. */
interface Action {
  /** The matrix on the waves' labels, and that on the vector, row by row. */
  readonly labels: Float64Array;
  readonly spin: Float64Array;
  /** For each axis and place along it, the phase of the translation as (cosine, sine). */
  readonly phases: Triple<Float64Array>;
}

/** A slab's open axis keeps its points, labelled from its middle. */
const middlesOf = ({ axes }: TensorMesh): Triple<number> =>
  triple((axis) => (axes[axis].grading ? (axes[axis].points - 1) / 2 : axes[axis].points >> 1));

function actionOf(mesh: TensorMesh, { rotation, translation, spin = IDENTITY }: SymmetryOperation): Action {
  const { axes, cell } = mesh;
  const [duals, middles] = [dual(cell), middlesOf(mesh)];
  return {
    labels: Float64Array.from(matrix3((i, j) => Math.round(dot(transform(rotation, cell[i]), duals[j]))).flat()),
    spin: Float64Array.from(spin.flat()),
    phases: triple((axis) => {
      const slope = axes[axis].grading ? 0 : 2 * Math.PI * dot(duals[axis], translation);
      return Float64Array.from({ length: 2 * axes[axis].points }, (_, i) =>
        (i & 1 ? Math.sin : Math.cos)(slope * ((i >> 1) - middles[axis])),
      );
    }),
  };
}

/** Each component goes to its image. The arrays have six numbers for each place. */
function addImages(
  mesh: TensorMesh,
  { labels, spin, phases: [alongX, alongY, alongZ] }: Action,
  box: Float64Array,
  sums: Float64Array,
  counts: Float64Array,
): void {
  const [[nx, ny, nz], [cx, cy, cz]] = [mesh.axes.map(({ points }) => points), middlesOf(mesh)];
  for (let line = 0; line < nx * ny; line++) {
    const i = line % nx;
    const j = (line - i) / nx;
    const a = i - cx;
    const b = j - cy;
    if (2 * Math.abs(a) >= nx || 2 * Math.abs(b) >= ny) continue;
    const lineCosine = alongX[2 * i] * alongY[2 * j] - alongX[2 * i + 1] * alongY[2 * j + 1];
    const lineSine = alongX[2 * i] * alongY[2 * j + 1] + alongX[2 * i + 1] * alongY[2 * j];
    for (let k = 0; k < nz; k++) {
      const c = k - cz;
      const x = labels[0] * a + labels[1] * b + labels[2] * c;
      const y = labels[3] * a + labels[4] * b + labels[5] * c;
      const z = labels[6] * a + labels[7] * b + labels[8] * c;
      if (2 * Math.abs(c) >= nz || 2 * Math.abs(x) >= nx || 2 * Math.abs(y) >= ny || 2 * Math.abs(z) >= nz) continue;
      const from = 6 * (k + nz * line);
      const image = (z + cz + nz * (x + cx + nx * (y + cy))) | 0;
      const cosine = lineCosine * alongZ[2 * k] - lineSine * alongZ[2 * k + 1];
      const sine = lineCosine * alongZ[2 * k + 1] + lineSine * alongZ[2 * k];
      counts[image]++;
      for (let axis = 0; axis < 3; axis++) {
        const real = spin[axis] * box[from] + spin[3 + axis] * box[from + 2] + spin[6 + axis] * box[from + 4];
        const imaginary = spin[axis] * box[from + 1] + spin[3 + axis] * box[from + 3] + spin[6 + axis] * box[from + 5];
        sums[6 * image + 2 * axis] += cosine * real - sine * imaginary;
        sums[6 * image + 2 * axis + 1] += cosine * imaginary + sine * real;
      }
    }
  }
}

export function vectorSymmetriser(mesh: TensorMesh, operations: readonly SymmetryOperation[]): VectorSymmetriser {
  if (operations.length === 1) return (field) => field;
  const [fourier, actions] = [fourierProduct(mesh), operations.map((operation) => actionOf(mesh, operation))];
  return (field) => {
    const { length } = field[0];
    const [values, box, sums, counts] = [2, 6, 6, 1].map((numbers) => new Float64Array(numbers * length));
    field.forEach((component, axis) => {
      for (let i = 0; i < length; i++) values[2 * i] = component[i];
      const own = fourier.toBox(values);
      for (let i = 0; i < own.length; i++) box[6 * (i >> 1) + 2 * axis + (i & 1)] = own[i];
    });
    for (const action of actions) addImages(mesh, action, box, sums, counts);
    return triple((axis) => {
      // An even axis's highest frequency has no opposite. It is dropped, as it could keep a part that the group forbids.
      for (let i = 0; i < values.length; i++)
        values[i] = sums[6 * (i >> 1) + 2 * axis + (i & 1)] / (counts[i >> 1] || 1);
      const [averaged, result] = [fourier.toGrid(values), new Float64Array(length)];
      for (let i = 0; i < length; i++) result[i] = averaged[2 * i];
      return result;
    });
  };
}
