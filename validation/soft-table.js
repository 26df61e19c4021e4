// Checks every potential of the soft table against its atom: node validation/soft-table.js [FUNCTIONAL ...]
// It fails if any has a ghost or a wrong level, or takes a second to make.

import { checksOf } from "../dist/atom/generator/checks.js";
import { generate, referenceAtom } from "../dist/atom/generator/generate.js";
import { softParameters } from "../dist/atom/generator/soft-table.js";
import { parsePseudopotential } from "../dist/formats/pseudopotential/parse.js";
import { upfText } from "../dist/formats/pseudopotential/write-upf.js";
import { FUNCTIONAL_NAMES } from "../dist/physics/xc/functional.js";
import { ELEMENT_SYMBOLS } from "../dist/structure/elements.js";
import { printHeadings, printRow } from "./runs.js";

const largestError = (rows) => Math.max(...rows.map(({ atom, pseudo }) => Math.abs(pseudo - atom))).toExponential(1);

printHeadings("element", "xc", "seconds", "cutoffs (Ha)", "levels (Ha)", "excitations (Ha)", "faults");
for (const functional of process.argv.length > 2 ? process.argv.slice(2) : FUNCTIONAL_NAMES) {
  for (const symbol of ELEMENT_SYMBOLS.filter(softParameters)) {
    const start = performance.now();
    const generated = generate(referenceAtom(symbol, functional), softParameters(symbol));
    const finished = parsePseudopotential(upfText(generated), symbol, symbol);
    const seconds = (performance.now() - start) / 1000;
    const { cutoffs, levels, excitations, faults } = checksOf(generated, finished);
    const needs = cutoffs.map(({ cutoff }) => Math.ceil(cutoff)).join(", ");
    const errors = [levels, excitations].map(largestError);
    printRow(symbol, functional, seconds.toFixed(2), needs, ...errors, faults.join(" ") || "none");
    if (faults.length > 0 || seconds > 1) process.exitCode = 1;
  }
}
