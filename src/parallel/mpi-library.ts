// The cluster's MPI library, called through koffi. Open MPI's handles are the addresses of its symbols and MPICH's are
// integers; the constants are those of each one's mpi.h.

import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import { InputError } from "../errors.js";
import type { Launch, MpiFamily } from "./launcher.js";

export type SharedLibrary = ReturnType<typeof Koffi.load>;
export type Handle = number | bigint;

interface Constants {
  readonly world: Handle;
  readonly byte: Handle;
  readonly double: Handle;
  readonly sum: Handle;
  readonly inPlace: number;
  readonly anySource: number;
}

export interface MpiLibrary extends Constants {
  readonly file: string;
  readonly family: MpiFamily;
  /** Calls the function that is named MPI_ and this, and throws if it fails. */
  call(name: keyof typeof SIGNATURES, ...values: unknown[]): void;
  /** The same for one whose last argument receives a handle. */
  create(name: keyof typeof SIGNATURES, ...values: unknown[]): Handle;
}

export const THREAD_MULTIPLE = 3;

// h is a handle, i an int, p a buffer, and a an address given as a number.
const SIGNATURES = {
  Init_thread: "ppip",
  Finalize: "",
  Abort: "hi",
  Comm_rank: "hp",
  Comm_size: "hp",
  Comm_group: "hp",
  Group_incl: "hipp",
  Comm_create_group: "hhip",
  Iallreduce: "apihhhp",
  Ibcast: "pihihp",
  Isend: "pihiihp",
  Irecv: "pihiihp",
  Iprobe: "iihpp",
  Test: "ppp",
};

const MPICH: Constants = {
  world: 0x44000000,
  byte: 0x4c00010d,
  double: 0x4c00080b,
  sum: 0x58000003,
  inPlace: -1,
  anySource: -2,
};

const openMpiConstants = (address: (symbol: string) => Handle): Constants => ({
  world: address("ompi_mpi_comm_world"),
  byte: address("ompi_mpi_byte"),
  double: address("ompi_mpi_double"),
  sum: address("ompi_mpi_op_sum"),
  inPlace: 1,
  anySource: -1,
});

/** The bare name comes first, since it is the one that a cluster's modules put on the library path. */
const FILES =
  process.platform === "darwin"
    ? ["libmpi.dylib", "/opt/homebrew/lib/libmpi.dylib"]
    : ["libmpi.so", "libmpi.so.40", "libmpi.so.12", "libmpich.so.12"];

export const loadKoffi = (): typeof Koffi => createRequire(import.meta.url)("koffi");

export function familyOf(library: SharedLibrary): MpiFamily | undefined {
  const text = Buffer.alloc(8192);
  library.func("int MPI_Get_library_version(void *, void *)")(text, new Int32Array(1));
  if (text.includes("Open MPI")) return "Open MPI";
  return /MPICH|MVAPICH|Intel/.test(text.toString()) ? "MPICH" : undefined;
}

/** Each thread opens the library for itself. */
export function openMpiLibrary(file: string, family: MpiFamily): MpiLibrary {
  const koffi = loadKoffi();
  // Open MPI's plug-ins look for its symbols among the global ones.
  const library = koffi.load(file, { global: true });
  const isMpich = family === "MPICH";
  const types: Record<string, string> = { h: isMpich ? "int" : "uintptr_t", i: "int", p: "void *", a: "intptr_t" };
  const bind = (name: string, letters: string): ReturnType<SharedLibrary["func"]> =>
    library.func(
      `MPI_${name}`,
      "int",
      Array.from(letters, (letter) => types[letter]),
    );
  const functions = Object.fromEntries(
    Object.entries(SIGNATURES).map(([name, letters]) => [name, bind(name, letters)]),
  );
  const call: MpiLibrary["call"] = (name, ...values) => {
    const code = functions[name](...values);
    if (code !== 0) throw new Error(`MPI_${name} failed with code ${code}.`);
  };
  return {
    ...(isMpich ? MPICH : openMpiConstants((symbol) => koffi.address(library.symbol(symbol)))),
    file,
    family,
    call,
    create(name, ...values) {
      const handle = isMpich ? new Int32Array(1) : new BigUint64Array(1);
      call(name, ...values, handle);
      return handle[0];
    },
  };
}

export const noLibraryError = ({ processes }: Launch, cause: string): InputError =>
  new InputError(
    `This run was launched as ${processes} MPI processes, but ${cause}. Nothing was computed. ` +
      "Set FEMDFT_MPI to the path of the launcher's own libmpi.so, or run femdft without the launcher.",
  );

/** The library that FEMDFT_MPI names, or else the first that suits the launcher. */
export function findMpiLibrary(launch: Launch): MpiLibrary {
  try {
    loadKoffi();
  } catch {
    throw new InputError("This run was launched under MPI, which needs the koffi package. Install it with npm.");
  }
  // As it loads, the UCX layer under many MPIs rewrites mmap and moves the heap's end, as if the process had one
  // thread. Node has several by now.
  process.env.UCX_MEM_EVENTS ??= "no";
  const files = process.env.FEMDFT_MPI ? [process.env.FEMDFT_MPI] : FILES;
  for (const file of files) {
    try {
      const library = loadKoffi().load(file);
      const family = familyOf(library);
      if (family && family === (launch.family ?? family)) return openMpiLibrary(file, family);
      library.unload();
    } catch {
      // No such file, or not an MPI library.
    }
  }
  throw noLibraryError(launch, `no ${launch.family ?? "MPI"} library could be loaded (tried ${files.join(", ")})`);
}
