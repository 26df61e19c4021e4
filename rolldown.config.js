// Bundles the compiled command into one file. Loading a hundred modules one by one would take longer than solving
// silicon does. What only some runs need is still evaluated only then.

const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** bin/bundle.js reads ASCII, which needs no decoding, and lends the bundle its own import(). */
const forLoader = {
  name: "for-loader",
  generateBundle(_, files) {
    for (const file of Object.values(files)) {
      file.code = file.code.replace(/\bimport\((?=["`])/g, "importModule(").replace(/[\u0080-\uffff]/g, escape);
    }
  },
};

export default {
  input: "dist/cli/bundled.js",
  platform: "node",
  // These are large, native, or read as files.
  external: ["koffi", /^mathjs/, /^@spglib\//],
  logLevel: "silent",
  plugins: [forLoader],
  output: {
    dir: "dist/bundle",
    entryFileNames: "femdft.cjs",
    // Bytecode must not outlive the source that it was made from.
    cleanDir: true,
    format: "cjs",
    strict: true,
    codeSplitting: false,
    comments: false,
    // Names stay, for readable stack traces.
    minify: { mangle: false, compress: false },
  },
};
