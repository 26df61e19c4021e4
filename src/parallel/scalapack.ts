// A Hermitian matrix diagonalised by several processes together, with the cluster's ScaLAPACK if it has one (Blackford et
// al., ScaLAPACK Users' Guide, SIAM 1997). The work and its storage are spread out in blocks, cyclically over a grid.

import type { Eigensystem } from "../linalg/kernels.js";
import { zeros, type Matrix } from "../linalg/matrix.js";
import { familyOf, loadKoffi, type Handle, type MpiLibrary, type SharedLibrary } from "./mpi-library.js";

/** The side of a block. */
const BLOCK = 32;

/** Each process of a group calls it, and gets its own entries of the answer, with zeros for the rest. */
export type SpreadEigen = (matrix: Matrix) => Eigensystem;

/** The library that FEMDFT_SCALAPACK names, or else the first that was built for this MPI. */
function findLibrary({ family }: MpiLibrary): SharedLibrary | undefined {
  const named = process.env.FEMDFT_SCALAPACK;
  const stems = [`libscalapack-${family === "MPICH" ? "mpich" : "openmpi"}`, "libscalapack"];
  const usual = stems.flatMap((stem) => ["", ".2.2", ".2.1", ".2"].map((version) => `${stem}.so${version}`));
  for (const file of named === "none" ? [] : named ? [named] : usual) {
    try {
      const library = loadKoffi().load(file);
      if (familyOf(library) === family && library.symbol("pzheevd_")) return library;
      library.unload();
    } catch {
      // No such file, or not ScaLAPACK.
    }
  }
  return undefined;
}

const of = (...values: number[]): Int32Array => Int32Array.from(values);

/** The indices that one row or column of the grid holds. */
const ownIndices = (order: number, place: number, count: number): number[] =>
  [...Array(order).keys()].filter((index) => Math.floor(index / BLOCK) % count === place);

interface Grid {
  readonly context: number;
  readonly shape: readonly [rows: number, columns: number];
  readonly place: readonly [row: number, column: number];
}

/** As nearly square as the count allows. It blocks until every process of the group has called it. */
function makeGrid(library: SharedLibrary, { family }: MpiLibrary, group: Handle, processes: number): Grid {
  let rows = Math.floor(Math.sqrt(processes));
  while (processes % rows !== 0) rows--;
  const context = Int32Array.of(
    library.func("Csys2blacs_handle", "int", [family === "MPICH" ? "int" : "uintptr_t"])(group),
  );
  library.func("void Cblacs_gridinit(void *, str, int, int)")(context, "Row", rows, processes / rows);
  const answers = Array.from({ length: 4 }, () => new Int32Array(1));
  library.func("void Cblacs_gridinfo(int, void *, void *, void *, void *)")(context[0], ...answers);
  return { context: context[0], shape: [rows, processes / rows], place: [answers[2][0], answers[3][0]] };
}

function eigenOn(library: SharedLibrary, { context, shape, place }: Grid): SpreadEigen {
  // Fortran takes everything by reference, and the lengths of its two strings last.
  const [real, complex] = (["pdsyevd_", "pzheevd_"] as const).map((name, i) =>
    library.func(name, "void", ["str", "str", ...Array<string>(15 + 2 * i).fill("void *"), "size_t", "size_t"]),
  );
  return (matrix) => {
    const [order, parts] = [matrix.rows, matrix.complex ? 2 : 1];
    const [rows, columns] = [0, 1].map((side) => ownIndices(order, place[side], shape[side]));
    const eachEntry = (visit: (own: number, whole: number) => void): void => {
      let own = 0;
      for (const j of columns)
        for (const i of rows) for (let part = 0; part < parts; part++) visit(own++, parts * (i + order * j) + part);
    };
    // What the library asks for is known to be too little at times, so this is the largest share's need with room to spare.
    const [height, width] = shape.map((count) => ownIndices(order, 0, count).length + BLOCK);
    const room = 4 * height * width + 3 * BLOCK * (order + height + width);
    const [input, output] = [0, 1].map(() => new Float64Array(parts * height * width));
    eachEntry((own, whole) => (input[own] = matrix.data[whole]));

    const descriptor = of(1, context, order, order, BLOCK, BLOCK, 0, 0, Math.max(rows.length, 1));
    const [values, info, integers] = [new Float64Array(order), of(0), new Int32Array(7 * order + 8 * shape[1] + 2)];
    const work = (matrix.complex ? [2, 1] : [1]).flatMap((size) => [new Float64Array(size * room), of(room)]);
    // prettier-ignore
    (matrix.complex ? complex : real)(
      "V", "L", of(order), input, of(1), of(1), descriptor, values, output, of(1), of(1), descriptor,
      ...work, integers, of(integers.length), info, 1, 1,
    );
    if (info[0] !== 0) throw new Error(`ScaLAPACK's eigensolver failed with code ${info[0]}.`);
    const vectors = zeros(order, order, matrix.complex);
    eachEntry((own, whole) => (vectors.data[whole] = output[own]));
    return { values: place[0] + place[1] === 0 ? values : values.fill(0), vectors };
  };
}

const known = new Map<Handle, SpreadEigen>();
let found: [SharedLibrary | undefined] | undefined;

/** Undefined if this process has no library. Only one of its threads may ever use one. */
export function findScalapack(mpi: MpiLibrary): ((group: Handle, processes: number) => SpreadEigen) | undefined {
  const [library] = (found ??= [findLibrary(mpi)]);
  if (!library) return undefined;
  return (group, processes) => {
    if (!known.has(group)) known.set(group, eigenOn(library, makeGrid(library, mpi, group, processes)));
    return known.get(group) as SpreadEigen;
  };
}
