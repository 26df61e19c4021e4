// Elastic constants in the summary, and Young's modulus against the direction of the pull.

import type { Column } from "../formats/csv.js";
import { youngsModulusAlong, type Averages } from "../physics/elasticity.js";
import type { Series } from "./chart.js";
import { zip, type Figure } from "./figure.js";
import { aligned, fixed } from "./format.js";
import type { Entry } from "./presentation.js";
import type { Result } from "./result.js";

const averaged = ({ voigt, reuss, hill }: Averages): string =>
  `${fixed(hill, 1)} GPa (Voigt ${fixed(voigt, 1)}, Reuss ${fixed(reuss, 1)})`;

export function elasticEntries({ elastic }: Result): Entry[] {
  if (!elastic) return [];
  const {
    constantsGPa,
    constantsNPerM,
    stiffnessNN,
    youngsModulusGPa,
    youngsModuliNPerM,
    layerModulusNPerM,
    poissonRatio,
  } = elastic;
  const constants = constantsGPa ?? constantsNPerM;
  return [
    [
      `Elastic (${constantsGPa ? "GPa" : "N/m"})`,
      constants && aligned(constants.map((row) => row.map((value) => fixed(value, 1)))),
    ],
    ["Axial stiffness", stiffnessNN !== undefined && `${fixed(stiffnessNN, 2)} nN`],
    ["Bulk modulus", elastic.bulkModulusGPa && averaged(elastic.bulkModulusGPa)],
    ["Shear modulus", elastic.shearModulusGPa && averaged(elastic.shearModulusGPa)],
    ["Layer modulus", layerModulusNPerM !== undefined && `${fixed(layerModulusNPerM, 1)} N/m`],
    [
      "Young's modulus",
      youngsModulusGPa === undefined
        ? youngsModuliNPerM?.map((value) => `${fixed(value, 1)} N/m`).join(" and ")
        : `${fixed(youngsModulusGPa, 1)} GPa`,
    ],
    ["Poisson's ratio", poissonRatio !== undefined && fixed(poissonRatio, 3)],
    ["Stability", elastic.stable ? "stable: every strain raises the energy" : "UNSTABLE: a strain lowers the energy"],
  ];
}

export function elasticFigures({ title, elastic }: Result): Figure[] {
  const constants = elastic?.constantsGPa ?? elastic?.constantsNPerM;
  if (!constants || !elastic?.stable) return [];
  const [count, unit] = [elastic.axes.length, elastic.constantsGPa ? "GPa" : "N/m"];
  const degrees = Array.from({ length: 61 }, (_, step) => 3 * step);
  const planes = (count === 3 ? [0, 1, 2] : [0]).map((first) => {
    const second = (first + 1) % count;
    const moduli = degrees.map((angle) => {
      const along = (axis: number): number =>
        (axis === first ? Math.cos : axis === second ? Math.sin : () => 0)((angle * Math.PI) / 180);
      return youngsModulusAlong(
        constants,
        elastic.axes.map((_, axis) => along(axis)),
      );
    });
    return { name: count === 3 ? `${"xyz"[first]} to ${"xyz"[second]}` : "in the sheet", moduli };
  });
  const columns: Column[] = [
    ["angle_degrees", degrees],
    ...planes.map(({ name, moduli }): Column => [
      `${name} ${unit}`.replaceAll("/", "_per_").replaceAll(" ", "_"),
      moduli,
    ]),
  ];
  const series = planes.map(({ name, moduli }, color): Series => ({
    style: color ? "dashed" : "line",
    color,
    label: name,
    points: zip(degrees, moduli),
  }));
  const y = {
    label: `Young's modulus (${unit})`,
    domain: [0, 1.1 * Math.max(...planes.flatMap(({ moduli }) => moduli))] as const,
  };
  return [
    {
      name: "youngs-modulus",
      heading: "Young's modulus by direction",
      columns,
      chart: { title, x: { label: "Angle of the pull (°)", domain: [0, 180] }, y, series },
    },
  ];
}
