import { expect, it } from "vitest";
import { likelyMoments } from "../../src/structure/magnetism.js";

const atomsOf = (formula) =>
  [...formula.matchAll(/([A-Z][a-z]?)(\d*)/g)].flatMap(([, symbol, count]) => Array(Number(count || 1)).fill(symbol));

it.each(["Si", "Cu", "V", "TiC", "MoS2", "TiO2", "V2O5", "Cu2O", "PbTiO3", "LiNbO3", "CeO2", "AgCl", "CaWO4", "BaSO4"])(
  "%s has no moments",
  (formula) => expect(likelyMoments(atomsOf(formula))).toEqual({}),
);

it.each([
  ["Fe", ["Fe"]],
  ["LiFePO4", ["Fe"]],
  ["NdCo5", ["Nd", "Co"]],
  ["VO2", ["V"]],
  ["CuO", ["Cu"]],
  ["CuSO4", ["Cu"]],
  ["LaTiO3", ["Ti"]],
  ["SrRuO3", ["Ru"]],
  ["Ce2O3", ["Ce"]],
])("%s has them on %s", (formula, elements) => expect(Object.keys(likelyMoments(atomsOf(formula)))).toEqual(elements));
