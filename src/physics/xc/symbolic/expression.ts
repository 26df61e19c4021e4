// Expressions as graphs. Numbers are folded as a graph is built, so a constant argument costs nothing later.

export type Value = Expression | number;

export const FUNCTIONS = { exp: Math.exp, expm1: Math.expm1, log: Math.log, log1p: Math.log1p, atan: Math.atan };
export type FunctionName = keyof typeof FUNCTIONS;

/** Two lists of values, of which only one is computed: the first where `test` is negative. */
export interface Fork {
  readonly test: Value;
  /** All that the lists read from outside. */
  readonly inputs: readonly Expression[];
  readonly sides: readonly [readonly Value[], readonly Value[]];
}

type Operation =
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "sum" | "product"; readonly left: Value; readonly right: Expression }
  | { readonly kind: "power"; readonly argument: Expression; readonly exponent: number }
  | { readonly kind: "call"; readonly argument: Expression; readonly name: FunctionName }
  /** exp(x) E_order(x) */
  | { readonly kind: "exponentialIntegral"; readonly argument: Expression; readonly order: number }
  /** The same value, as a node that nothing is folded through. */
  | { readonly kind: "alias"; readonly argument: Value }
  /** An entry of a fork's lists: the value, and then its slope by each input. */
  | { readonly kind: "entry"; readonly fork: Fork; readonly index: number };

/** `age` counts the nodes that were made before it, which include all that it reads. */
export type Expression = Operation & { readonly age: number };

let count = 0;

export const nextAge = (): number => count;
export const node = (operation: Operation): Expression => ({ ...operation, age: count++ });
export const variable = (name: string): Expression => node({ kind: "variable", name });

export function add(left: Value, right: Value): Value {
  if (typeof right === "number") return typeof left === "number" ? left + right : add(right, left);
  return left === 0 ? right : node({ kind: "sum", left, right });
}

/** As a number times the rest. */
const factored = (value: Expression): [number, Expression] =>
  value.kind === "product" && typeof value.left === "number" ? [value.left, value.right] : [1, value];

/** Numerical factors are gathered in front. */
export function multiply(left: Value, right: Value): Value {
  if (typeof right === "number") return typeof left === "number" ? left * right : multiply(right, left);
  const [factor, rest] = factored(right);
  if (typeof left !== "number") {
    const [own, first] = factored(left);
    return multiply(own * factor, node({ kind: "product", left: first, right: rest }));
  }
  if (left === 0) return 0;
  return left * factor === 1 ? rest : node({ kind: "product", left: left * factor, right: rest });
}

export function power(base: Value, exponent: number): Value {
  if (typeof base === "number") return base ** exponent;
  if (exponent === 0 || exponent === 1) return exponent === 0 ? 1 : base;
  const [factor, rest] = factored(base);
  if (factor < 0) return node({ kind: "power", argument: base, exponent });
  return multiply(factor ** exponent, node({ kind: "power", argument: rest, exponent }));
}

export const call = (name: FunctionName, argument: Value): Value =>
  typeof argument === "number" ? FUNCTIONS[name](argument) : node({ kind: "call", name, argument });

/** exp(x) E_order(x), for x above 0. Under 2 the order must be 1/2 or 1. */
export const exponentialIntegral = (order: number, x: Value): Value =>
  node({ kind: "exponentialIntegral", order, argument: node({ kind: "alias", argument: x }) });
