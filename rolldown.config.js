// Bundles the compiled command and its worker into one file each. Loading a hundred modules one by one would take longer
// than solving silicon does. What only some runs need is still evaluated only then.

export default ["main", "worker"].map((name) => ({
  input: `dist/cli/${name}.js`,
  platform: "node",
  // These are large, native, or read as files.
  external: ["koffi", /^mathjs/, /^@spglib\//],
  logLevel: "silent",
  // Names stay, for readable stack traces.
  output: {
    file: `dist/bundle/${name}.js`,
    codeSplitting: false,
    comments: false,
    minify: { mangle: false, compress: false },
  },
}));
