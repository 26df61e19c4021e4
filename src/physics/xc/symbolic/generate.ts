// Turns expressions into straight-line JavaScript, in which nothing is computed twice. Powers become products of square
// and cube roots, and all divisions by one value share its reciprocal.

import type { Expression, Fork, Value } from "./expression.js";

/** Writes statements to `lines`. The code that runs them must have `exponentialIntegral` in scope. */
export class Generator {
  constructor(
    readonly lines: string[] = [],
    /** The variable that holds each node, or each piece of code, that has been computed in this block. */
    private readonly known = new Map<Expression | Fork | string, string>(),
  ) {}

  /** Says that a variable's cube root is at hand under this name. */
  knowCubeRoot(variable: string, root: string): void {
    this.known.set(`Math.cbrt(${variable})`, root);
  }

  /** The name or the number that stands for a value, once the lines so far have run. */
  nameOf(value: Value): string {
    if (typeof value === "number") return `(${value})`;
    const name = this.known.get(value) ?? this.compute(value);
    this.known.set(value, name);
    return name;
  }

  private compute(self: Expression): string {
    switch (self.kind) {
      case "variable":
        return self.name;
      case "alias":
        return this.nameOf(self.argument);
      case "sum":
      case "product":
        return this.keep([this.nameOf(self.left), this.nameOf(self.right)].join(self.kind === "sum" ? "+" : "*"));
      case "power":
        return this.power(this.nameOf(self.argument), self.exponent);
      case "call":
        return this.keep(`Math.${self.name}(${this.nameOf(self.argument)})`);
      case "exponentialIntegral":
        return this.keep(`exponentialIntegral(${self.order},${this.nameOf(self.argument)})`);
      case "entry":
        return `${this.known.get(self.fork) ?? this.fork(self.fork)}_${self.index}`;
    }
  }

  private keep(code: string): string {
    const known = this.known.get(code);
    if (known) return known;
    const name = `v${this.lines.length}`;
    this.lines.push(`const ${name}=${code};`);
    this.known.set(code, name);
    return name;
  }

  private power(base: string, exponent: number): string {
    const twelfths = Math.round(12 * exponent);
    if (Math.abs(twelfths - 12 * exponent) > 1e-9) return this.keep(`${base}**${exponent}`);
    if (twelfths % 3 !== 0) return this.power(this.keep(`Math.cbrt(${base})`), 3 * exponent);
    if (twelfths % 12 !== 0) return this.power(this.keep(`Math.sqrt(${base})`), 2 * exponent);
    const whole = twelfths / 12;
    if (whole < 0) return this.power(this.keep(`1/${base}`), -whole);
    if (whole === 1) return base;
    const half = whole % 2 === 0 ? whole / 2 : 1;
    return this.keep(`${this.power(base, whole - half)}*${this.power(base, half)}`);
  }

  private fork(fork: Fork): string {
    const [test] = [fork.test, ...fork.inputs].map((value) => this.nameOf(value));
    const name = `f${this.lines.length}`;
    this.lines.push(`let ${fork.sides[0].map((_, i) => `${name}_${i}=0`)};`);
    fork.sides.forEach((values, side) => {
      this.lines.push(side === 0 ? `if(${test}<0){` : "else{");
      const block = new Generator(this.lines, new Map(this.known));
      values.forEach((value, i) => this.lines.push(`${name}_${i}=${block.nameOf(value)};`));
      this.lines.push("}");
    });
    this.known.set(fork, name);
    return name;
  }
}
