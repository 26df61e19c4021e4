// Exchange and correlation of a density that is a core plus the sum of amplitude F(r) Y_LM, summed over radii and
// directions, and that sum's exact derivative by the amplitudes.

import { multiply, multiplyInto } from "../../linalg/dense.js";
import { column, fromEntries, view, zeros, type Matrix } from "../../linalg/matrix.js";
import { erfc } from "../../linalg/special.js";
import { AXES } from "../../linalg/vector3.js";
import { addProduct, addScaled, innerProduct, pointwise, tabulate } from "../../linalg/vectors.js";
import { simpsonWeights } from "../pseudopotential/augmentation.js";
import { localFrameWithGradients } from "../spinors/local-frame.js";
import { evaluateFunctional, usesGradient, type FunctionalName } from "../xc/functional.js";
import { harmonicGradients, harmonicsOn, sphereRule, type SphereRule } from "./sphere.js";

export interface RadialDensities {
  readonly radii: Float64Array;
  readonly steps: Float64Array;
  /** r^2 F(r), a column for each component. */
  readonly shapes: Matrix;
  readonly core: Float64Array;
}

/** Takes each spin's amplitudes. The energy and its slopes by them are multiplied by `factor`. */
export type SphereFunctional = (spins: readonly Matrix[], factor: number) => { energy: number; slopes: Matrix[] };

/** Inside this radius, where a logarithmic grid has most of its points, they are thinned to this step in log r. */
const [THINNED_RADIUS, THINNED_STEP] = [0.4, 0.07];

/** Simpson's weights outside, which blend into those of an even sum over every few points. Both err by nothing there. */
function thinnedWeights(radii: Float64Array, steps: Float64Array): Float64Array {
  const edge = radii.findIndex((r) => r > THINNED_RADIUS);
  const stride = Math.floor((THINNED_STEP * radii[edge]) / steps[edge]);
  const isLogarithmic = steps[edge >> 1] / radii[edge >> 1] < (1.5 * steps[edge]) / radii[edge];
  const weights = simpsonWeights(steps);
  if (!isLogarithmic || stride < 2) return weights;
  const width = 1.6 * stride;
  return weights.map((weight, i) => {
    const distance = (edge - i) / width - 4.5;
    const outer = distance > 4.5 ? 0 : erfc(distance) / 2;
    return outer * weight + (i % stride === 0 ? (1 - outer) * stride * steps[i] : 0);
  });
}

/** By the parabola through three points. It is pw.x's rule, and the core's large energy feels the difference. */
function slopeAt(radii: Float64Array, value: (i: number) => number, i: number): number {
  const middle = Math.min(Math.max(i, radii[0] > 0 ? 1 : 2), radii.length - 2);
  const [below, above] = [radii[middle - 1] - radii[middle], radii[middle + 1] - radii[middle]];
  const [fall, rise] = [value(middle - 1) - value(middle), value(middle + 1) - value(middle)];
  return (above ** 2 * fall - below ** 2 * rise) / (above * below * (above - below));
}

/** The harmonics' gradients on the unit sphere, towards its pole and round it. */
function tangentSlopes({ directions }: SphereRule, values: Matrix, highest: number): Matrix[] {
  const [x, y, z] = directions;
  const across = z.map((height) => Math.sqrt(1 - height ** 2));
  const gradients = harmonicGradients(highest).map((matrix) => multiply(values, matrix));
  const tangents = [
    (i: number) => [(z[i] * x[i]) / across[i], (z[i] * y[i]) / across[i], -across[i]],
    (i: number) => [-y[i] / across[i], x[i] / across[i], 0],
  ];
  return tangents.map((tangent) =>
    fromEntries(values.rows, values.columns, (i, j) =>
      AXES.reduce((total: number, axis) => total + tangent(i)[axis] * gradients[axis].data[j * values.rows + i], 0),
    ),
  );
}

export function sphereFunctional(name: FunctionalName, given: RadialDensities, highest: number): SphereFunctional {
  const { radii, shapes, core } = given;
  const weights = thinnedWeights(radii, given.steps);
  const used = [...radii.keys()].filter((i) => weights[i] > 0 && radii[i] > 0);
  const rule = sphereRule(highest > 0 ? Math.max(2 * highest + 1, 7) : 0);
  const harmonics = harmonicsOn(rule, highest);
  const volumes = fromEntries(
    used.length,
    rule.weights.length,
    (i, j) => weights[used[i]] * radii[used[i]] ** 2 * rule.weights[j],
  ).data;
  const shape = (j: number) => (i: number) => column(shapes, j)[i] / radii[i] ** 2;
  const sampled = (value: (i: number, j: number) => number): Matrix =>
    fromEntries(used.length, shapes.columns, (i, j) => value(used[i], j));
  const everywhere = (value: (i: number) => number): Float64Array =>
    tabulate(volumes.length, (i) => value(used[i % used.length]));

  // The density, and then its gradient's components. Each is radial * amplitudes * transpose(angular), plus the core's.
  const fields: { radial: Matrix; angular: Matrix; core?: Float64Array }[] = [
    { radial: sampled((i, j) => shape(j)(i)), angular: harmonics, core: everywhere((i) => core[i]) },
  ];
  if (usesGradient(name)) {
    const [outward, sideways] = [
      sampled((i, j) => slopeAt(radii, shape(j), i)),
      sampled((i, j) => shape(j)(i) / radii[i]),
    ];
    fields.push({ radial: outward, angular: harmonics, core: everywhere((i) => slopeAt(radii, (k) => core[k], i)) });
    if (highest > 0)
      fields.push(...tangentSlopes(rule, harmonics, highest).map((angular) => ({ radial: sideways, angular })));
  }

  return (spins, factor) => {
    const channels = spins.map((amplitudes) =>
      fields.map(({ radial, angular, core: own }) => {
        const { data } = multiply(multiply(radial, amplitudes), angular, "plain", "transpose");
        if (own) addScaled(data, 1 / spins.length, own);
        return data;
      }),
    );
    const frame = channels.length === 4 ? localFrameWithGradients(channels) : undefined;
    const values = frame?.values ?? channels;
    const dot = (a: readonly Float64Array[], b: readonly Float64Array[]): Float64Array => {
      const product = new Float64Array(volumes.length);
      for (let field = 1; field < fields.length; field++) addProduct(product, 1, a[field], b[field]);
      return product;
    };
    const products = fields.length > 1 ? values.flatMap((a, spin) => values.slice(spin).map((b) => dot(a, b))) : [];
    const { energy, byDensity, byGradientProduct } = evaluateFunctional(
      name,
      values.map(([density]) => density),
      products,
    );
    const slopeBy = (spin: number, field: number): Float64Array => {
      if (field === 0) return byDensity[spin];
      const flux = new Float64Array(volumes.length);
      addProduct(flux, 2, byGradientProduct[2 * spin], values[spin][field]);
      if (values.length === 2) addProduct(flux, 1, byGradientProduct[1], values[1 - spin][field]);
      return flux;
    };
    const collinear = values.map((_, spin) => fields.map((_, field) => slopeBy(spin, field)));
    const byChannel = frame?.slopes(collinear) ?? collinear;
    const slopes = spins.map(({ rows, columns }, spin) => {
      const total = zeros(rows, columns);
      fields.forEach(({ radial, angular }, field) => {
        const weighted = view(pointwise(volumes, byChannel[spin][field]), used.length, angular.rows);
        multiplyInto(total, radial, "transpose", multiply(weighted, angular), "plain", factor, 1);
      });
      return total;
    });
    return { energy: factor * innerProduct(volumes, energy), slopes };
  };
}
