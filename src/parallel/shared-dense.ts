// Dense algebra on matrices that every rank holds, with the work shared out.

import { eigen, multiply } from "../linalg/dense.js";
import type { DenseAlgebra } from "../linalg/eigenproblem.js";
import { columnLength, columnRange, view } from "../linalg/matrix.js";
import type { Communicator } from "./communicator.js";
import { gatherRanges, ownRange } from "./ranges.js";

/** Smaller matrices take less time than their messages would. */
const LEAST_ORDER = 200;

export const sharedDense = (group: Communicator): DenseAlgebra => ({
  eigen: (matrix) => (matrix.rows < LEAST_ORDER ? undefined : group.eigen?.(matrix)) ?? eigen(matrix),
  multiply(a, b, formA) {
    if (b.columns < LEAST_ORDER) return multiply(a, b, formA);
    const own = multiply(a, columnRange(b, ...ownRange(b.columns, group)), formA);
    return view(gatherRanges(own.data, b.columns, columnLength(own), group), own.rows, b.columns, own.complex);
  },
});
