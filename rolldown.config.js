// Bundles the compiled command and its worker into one file each. Loading a hundred modules one by one would take longer
// than solving silicon does.

// These are large, native, or read as files, and are loaded only when a run needs them.
const external = [/^node:/, "koffi", "mathjs", /^mathjs\//, /^@spglib\//];

export default ["main", "worker"].map((name) => ({
  input: `dist/cli/${name}.js`,
  platform: "node",
  external,
  logLevel: "silent",
  output: { file: `dist/bundle/${name}.js`, codeSplitting: false, comments: false },
}));
