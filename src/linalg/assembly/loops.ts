// The loops over points and modes, in AssemblyScript: compiled to WebAssembly with 128-bit SIMD by `npm run build`.

export * from "./folds";
export * from "./pairs";
export * from "./pointwise";
export * from "./projections";
export * from "./reflections";
export * from "./singles";
export * from "./spheres";
