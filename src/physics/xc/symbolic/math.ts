// Formulas written as on paper: math`1 - exp(-${a} / ${x}^2)` builds that expression from the values a and x.

import { add, call, FUNCTIONS, multiply, power, type FunctionName, type Value } from "./expression.js";

const TOKEN = /\d[\d.]*(?:e-?\d+)?|\w+|\S/g;

/** It knows + - * / ^, brackets, pi, sqrt and FUNCTIONS. Exponents are numbers. */
export function math(texts: TemplateStringsArray, ...values: Value[]): Value {
  const tokens: (string | Value)[] = [];
  texts.forEach((text, i) => tokens.push(...(text.match(TOKEN) ?? []), ...values.slice(i, i + 1)));
  let place = 0;

  const takes = (symbol: string): boolean => tokens[place] === symbol && ++place > 0;
  const fail = (): never => {
    throw new SyntaxError(`Cannot read the formula ${texts.join("_")} at token ${place}.`);
  };

  function sum(): Value {
    for (let value = product(); ;) {
      if (takes("+")) value = add(value, product());
      else if (takes("-")) value = add(value, multiply(-1, product()));
      else return value;
    }
  }

  function product(): Value {
    for (let value = factor(); ;) {
      if (takes("*")) value = multiply(value, factor());
      else if (takes("/")) value = multiply(value, power(factor(), -1));
      else return value;
    }
  }

  function factor(): Value {
    if (takes("-")) return multiply(-1, factor());
    const base = atom();
    if (!takes("^")) return base;
    const exponent = factor();
    return typeof exponent === "number" ? power(base, exponent) : fail();
  }

  function atom(): Value {
    const token = tokens[place++] ?? fail();
    if (typeof token !== "string") return token;
    if (token === "pi") return Math.PI;
    if (token === "sqrt") return power(atom(), 1 / 2);
    if (token in FUNCTIONS) return call(token as FunctionName, atom());
    if (token !== "(") return Number.isNaN(Number(token)) ? fail() : Number(token);
    const inner = sum();
    return takes(")") ? inner : fail();
  }

  const value = sum();
  return place === tokens.length ? value : fail();
}

/** The coefficients start with the constant. */
export const polynomial = (coefficients: readonly number[], x: Value): Value =>
  coefficients.reduceRight((higher: Value, coefficient) => add(coefficient, multiply(x, higher)), 0);

/** For x from 0 up. */
export const asinh = (x: Value): Value => math`log(${x} + sqrt(1 + ${x}^2))`;
