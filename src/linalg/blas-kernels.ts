// The system's BLAS and LAPACK, called through koffi with no copies.

import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import type { Eigensystem, Form, Kernels, VectorKernels } from "./kernels.js";
import { clone, type Matrix, type Reals } from "./matrix.js";

type Library = ReturnType<typeof Koffi.load>;

// Each holds both BLAS and LAPACK. The reference libblas is left out: the built-in back end is faster.
const LIBRARIES: Partial<Record<NodeJS.Platform, [name: string, file: string][]>> = {
  linux: [
    ["OpenBLAS", "libopenblas.so.0"],
    ["OpenBLAS", "libopenblas.so"],
    ["MKL", "libmkl_rt.so.2"],
    ["MKL", "libmkl_rt.so"],
  ],
  darwin: [["Accelerate", "/System/Library/Frameworks/Accelerate.framework/Accelerate"]],
  win32: [
    ["OpenBLAS", "libopenblas.dll"],
    ["MKL", "mkl_rt.2.dll"],
  ],
};

const COLUMN_MAJOR = 102;
const FORM_CODES: Record<Form, number> = { plain: 111, transpose: 112, adjoint: 113 };

/** BLAS's products in one precision. Complex factors are passed by reference. */
interface Products {
  readonly real: ReturnType<Library["func"]>;
  readonly complex: ReturnType<Library["func"]>;
  readonly complexAlpha: Reals;
  readonly complexBeta: Reals;
}

function bindMultiply(library: Library): Kernels["multiply"] {
  const signature = (scalar: string): string[] => [
    ...Array<string>(6).fill("int"),
    ...[scalar, "void *", "int", "void *", "int", scalar, "void *", "int"],
  ];
  const bind = (real: string, complex: string, scalar: string, Pair: new (length: number) => Reals): Products => ({
    real: library.func(real, "void", signature(scalar)),
    complex: library.func(complex, "void", signature("void *")),
    complexAlpha: new Pair(2),
    complexBeta: new Pair(2),
  });
  const double = bind("cblas_dgemm", "cblas_zgemm", "double", Float64Array);
  const single = bind("cblas_sgemm", "cblas_cgemm", "float", Float32Array);
  return (out, a, formA, b, formB, alpha, beta) => {
    const { real, complex, complexAlpha, complexBeta } = out.data.BYTES_PER_ELEMENT === 8 ? double : single;
    complexAlpha[0] = alpha;
    // OpenBLAS clears a complex result one number at a time, which costs a fifth of a thin product.
    if (out.complex && beta === 0) out.data.fill(0, 0, 2 * out.rows * out.columns);
    complexBeta[0] = beta || 1;
    // prettier-ignore
    (out.complex ? complex : real)(
      COLUMN_MAJOR, FORM_CODES[formA], FORM_CODES[formB],
      out.rows, out.columns, formA === "plain" ? a.columns : a.rows,
      out.complex ? complexAlpha : alpha, a.data, a.rows, b.data, b.rows,
      out.complex ? complexBeta : beta, out.data, out.rows,
    );
  };
}

function bindVectors(library: Library): VectorKernels {
  const dot = library.func("double cblas_ddot(int, void *, int, void *, int)");
  const add = library.func("void cblas_daxpy(int, double, void *, int, void *, int)");
  const copy = library.func("void cblas_dcopy(int, void *, int, void *, int)");
  const scale = library.func("void cblas_dscal(int, double, void *, int)");
  return {
    innerProduct: (a, b) => dot(a.length, a, 1, b, 1),
    addScaled: (target, factor, source) => add(target.length, factor, source, 1, target, 1),
    copy: (target, source) => copy(source.length, source, 1, target, 1),
    scale: (target, factor) => scale(target.length, factor, target, 1),
  };
}

function bindEigen(library: Library): Kernels["eigen"] {
  // Fortran takes everything by reference, and the lengths of its two strings last.
  const signature = (pointers: number): string[] => [
    "str",
    "str",
    ...Array<string>(pointers).fill("void *"),
    "size_t",
    "size_t",
  ];
  const real = library.func("dsyevd_", "void", signature(9));
  const complex = library.func("zheevd_", "void", signature(11));
  const [size, info, realLength, integerLength] = Array.from({ length: 4 }, () => new Int32Array(1));
  let [reals, complexes, integers] = [new Float64Array(0), new Float64Array(0), new Int32Array(0)];
  return (matrix: Matrix): Eigensystem => {
    const n = (size[0] = matrix.rows);
    const vectors = clone(matrix);
    const values = new Float64Array(n);
    // LAPACK picks its method by the room that it is told of. That must depend on n alone, or ranks would disagree.
    [realLength[0], integerLength[0]] = [2 * n * n + 70 * n + 1, 5 * n + 3];
    if (integers.length < integerLength[0]) {
      [reals, complexes] = [new Float64Array(realLength[0]), new Float64Array(2 * realLength[0])];
      integers = new Int32Array(integerLength[0]);
    }
    const rest = [reals, realLength, integers, integerLength, info, 1, 1];
    if (matrix.complex) complex("V", "U", size, vectors.data, size, values, complexes, realLength, ...rest);
    else real("V", "U", size, vectors.data, size, values, ...rest);
    if (info[0] !== 0) throw new Error(`LAPACK's eigensolver failed with code ${info[0]}.`);
    return { values, vectors };
  };
}

function open(name: string, file: string): Kernels | undefined {
  try {
    const library = (createRequire(import.meta.url)("koffi") as typeof Koffi).load(file);
    // Our own workers fill the cores, so the library must not start threads under them.
    if (name === "OpenBLAS") library.func("void openblas_set_num_threads(int)")(1);
    if (name === "MKL") library.func("void MKL_Set_Num_Threads(int)")(1);
    return { name, multiply: bindMultiply(library), eigen: bindEigen(library), vectors: bindVectors(library) };
  } catch {
    return undefined; // No koffi, no such library, or one without LAPACK.
  }
}

let loaded: Kernels | undefined;

/** The first library that loads, if any does. */
export function loadBlasKernels(): Kernels | undefined {
  for (const [name, file] of LIBRARIES[process.platform] ?? []) loaded ??= open(name, file);
  return loaded;
}
