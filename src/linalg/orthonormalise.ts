// Orthonormalisation that drops dependent vectors instead of failing on them (SVQB: Stathopoulos and Wu, SIAM J. Sci.
// Comput. 23, 2165, 2002).

import { eigen, gram, multiplyInto, scaleColumns } from "./dense.js";
import { column, columnRange, type Matrix } from "./matrix.js";
import { createScratch } from "./scratch.js";
import { innerProduct, tabulate } from "./vectors.js";

/** A direction with less squared length than this, out of a unit vector, is round-off. */
const DEPENDENT = 1e-13;
/** With less than this, stretching it to unit length magnifies round-off, and a second pass is needed. */
const WEAK = 1e-5;

/** Adds the parts of inner products that other ranks hold, in place. */
export type Completion = (values: Float64Array) => void;

const scratch = createScratch();

/**
 * Makes columns `start` to `end` orthonormal to each other and to the columns before them, and returns where they now
 * end. `weighted` is the overlap matrix times `vectors`, and is kept so; it is `vectors` itself when there is none.
 */
export function orthonormalise(
  vectors: Matrix,
  weighted: Matrix,
  start: number,
  end: number,
  sum?: Completion,
): number {
  const blocks = weighted === vectors ? [vectors] : [vectors, weighted];
  const fresh = (block: Matrix): Matrix => columnRange(block, start, end);
  const products = (a: Matrix, b: Matrix): Matrix => {
    const result = gram(a, b);
    sum?.(result.data);
    return result;
  };
  const squares = tabulate(end - start, (j) => innerProduct(column(vectors, start + j), column(weighted, start + j)));
  sum?.(squares);
  for (const block of blocks) scaleColumns(fresh(block), (j) => (squares[j] > 0 ? 1 / Math.sqrt(squares[j]) : 0));

  for (let pass = 0; pass < 3 && end > start; pass++) {
    const shared = products(columnRange(weighted, 0, start), fresh(vectors));
    for (const block of blocks)
      multiplyInto(fresh(block), columnRange(block, 0, start), "plain", shared, "plain", -1, 1);

    const { values, vectors: directions } = eigen(products(fresh(vectors), fresh(weighted)));
    const dropped = values.filter((value) => value < DEPENDENT * values.length).length;
    const kept = columnRange(directions, dropped, values.length);
    scaleColumns(kept, (j) => 1 / Math.sqrt(values[dropped + j]));
    for (const block of blocks) {
      const rotated = scratch(block.rows, kept.columns, block.complex);
      multiplyInto(rotated, fresh(block), "plain", kept, "plain");
      fresh(block).data.set(rotated.data);
    }
    end -= dropped;
    if (values[dropped] > WEAK) break;
  }
  return end;
}
