// Automatic differentiation in reverse mode: the derivatives of an expression, as further expressions.

import { add, multiply, nextAge, node, power, type Expression, type Fork, type Value } from "./expression.js";
import { math } from "./math.js";

/** What a node reads, each with the node's slope by it. */
function localSlopes(self: Expression): (readonly [Value, Value])[] {
  switch (self.kind) {
    case "variable":
      return [];
    case "alias":
      return [[self.argument, 1]];
    case "sum":
      return [self.left, self.right].map((term) => [term, 1]);
    case "product":
      return [self.left, self.right].map((factor, i) => [factor, i === 0 ? self.right : self.left]);
    case "power":
      return [[self.argument, multiply(self.exponent, power(self.argument, self.exponent - 1))]];
    case "exponentialIntegral":
      return [[self.argument, math`${self} - (1 - ${self.order - 1} * ${self}) / ${self.argument}`]];
    case "call":
      return [[self.argument, functionSlope(self)]];
    case "entry":
      if (self.index > 0) throw new Error("A piecewise expression has no second derivatives.");
      return self.fork.inputs.map((input, i) => [input, node({ kind: "entry", fork: self.fork, index: i + 1 })]);
  }
}

function functionSlope(self: Expression & { kind: "call" }): Value {
  switch (self.name) {
    case "exp":
      return self;
    case "expm1":
      return add(1, self);
    case "log":
      return power(self.argument, -1);
    case "log1p":
      return power(add(1, self.argument), -1);
    case "atan":
      return power(add(1, power(self.argument, 2)), -1);
  }
}

/** Builds a value, and gives its slopes by those nodes that were there before and that it reads. */
export function differentiate(build: () => Value): { value: Value; slopes: Map<Expression, Value> } {
  const first = nextAge();
  const value = build();
  const slopes = new Map<Expression, Value>();
  const pending = new Array<Expression | undefined>(nextAge() - first);
  const credit = (target: Expression, slope: Value): void => {
    slopes.set(target, add(slopes.get(target) ?? 0, slope));
    if (target.age >= first) pending[target.age - first] = target;
  };
  if (typeof value !== "number") credit(value, 1);
  // From the youngest down, a node's slope is complete before it is passed on.
  for (let i = pending.length - 1; i >= 0; i--) {
    const self = pending[i];
    if (!self) continue;
    const own = slopes.get(self) ?? 0;
    slopes.delete(self);
    for (const [operand, slope] of localSlopes(self))
      if (typeof operand !== "number") credit(operand, multiply(own, slope));
  }
  return { value, slopes };
}

/** A function's value and slope at x, for a formula that itself holds a derivative. */
export function withSlope(formula: (x: Value) => Value, x: Value): [Value, Value] {
  const argument = node({ kind: "alias", argument: x });
  const { value, slopes } = differentiate(() => formula(argument));
  return [value, slopes.get(argument) ?? 0];
}

/** One formula where x is under the limit, and another from there on. The one that does not apply is not computed. */
export function piecewise(x: Value, limit: number, below: () => Value, above: () => Value): Value {
  if (typeof x === "number") return x < limit ? below() : above();
  const both = [below, above].map(differentiate);
  const inputs = [...new Set(both.flatMap(({ slopes }) => [...slopes.keys()]))];
  const [first, second] = both.map(({ value, slopes }) => [value, ...inputs.map((input) => slopes.get(input) ?? 0)]);
  const fork: Fork = { test: add(-limit, x), inputs, sides: [first, second] };
  return node({ kind: "entry", fork, index: 0 });
}
