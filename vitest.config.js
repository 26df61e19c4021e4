import { existsSync } from "node:fs";
import { defineConfig } from "vitest/config";

/** The tests of ultrasoft and PAW potentials read the files of Debian's quantum-espresso-data, which CI installs. */
const hasFiles = process.env.CI || existsSync("/usr/share/espresso/pseudo");

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: hasFiles ? [] : ["**/augment*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
