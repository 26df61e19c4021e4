// Molecular dynamics and a reaction's path in the summary and the plots.

import type { Column } from "../formats/csv.js";
import type { Barrier, Dynamics } from "../physics/study-results.js";
import { ANGSTROM_PER_BOHR, EV_PER_HARTREE } from "../units.js";
import type { Point, Series } from "./chart.js";
import { inEv, zip, type Figure } from "./figure.js";
import { counted, ev, fixed, listed, scientific } from "./format.js";
import type { Entry } from "./presentation.js";
import type { Result } from "./result.js";

const THERMOSTATS = { csvr: "CSVR", langevin: "Langevin" };
const POINTS_BETWEEN_IMAGES = 20;

export function motionEntries({ md, neb }: Result): Entry[] {
  const time = md && `${counted(md.steps, "step")}, ${fixed(md.timesFs[md.timesFs.length - 1], 1)} fs`;
  return [
    [
      "Dynamics",
      md &&
        listed(
          md.ensemble.toUpperCase(),
          md.thermostat && THERMOSTATS[md.thermostat],
          time,
          md.solverSteps !== undefined && `${fixed(md.solverSteps, 1)} solver steps in each`,
        ),
    ],
    ["Temperature", md && `${fixed(md.meanTemperatureK, 1)} K over the second half`],
    ["Energy drift", md && `${scientific(md.driftPerAtomPerPs)} Ha per atom and ps`],
    [
      "Barrier",
      neb &&
        `${ev(neb.barrier)} forward, ${ev(neb.barrier - neb.reactionEnergy)} back, at image ${neb.highest + 1} of ${neb.energies.length}${neb.climbed ? "" : ", which has not climbed"}`,
    ],
    ["Reaction energy", neb && ev(neb.reactionEnergy)],
  ];
}

function dynamicsFigures(title: string, md: Dynamics): Figure[] {
  const { timesFs, potentialEnergies, kineticEnergies, conservedEnergies, temperaturesK, pressuresGPa } = md;
  const [x, times] = [{ label: "Time (fs)" }, ["time_fs", timesFs] as const];
  const energies = Object.entries({
    potential: potentialEnergies,
    kinetic: kineticEnergies,
    conserved: conservedEnergies,
  });
  const series = energies.map(([label, values], color): Series => ({
    style: "line",
    color,
    label,
    points: zip(timesFs, inEv(values.map((value) => value - values[0]))),
  }));
  return [
    {
      name: "md-energy",
      heading: "Energies against time",
      columns: [times, ...energies.map(([name, values]): Column => [`${name}_eV`, inEv(values)])],
      chart: { title, x, y: { label: "Change from the start (eV)" }, series },
    },
    {
      name: "md-temperature",
      heading: "Temperature against time",
      columns: [
        times,
        ["temperature_K", temperaturesK],
        ...(pressuresGPa ? [["pressure_GPa", pressuresGPa] as const] : []),
      ],
      chart: {
        title,
        x,
        y: { label: "Temperature (K)" },
        series: [{ style: "line", color: 0, points: zip(timesFs, temperaturesK) }],
      },
    },
  ];
}

/** Between two images, the cubic that has their energies and slopes. */
function barrierFigure(title: string, { distances, energies, slopes }: Barrier): Figure {
  const shown = (distance: number, energy: number): Point => [distance * ANGSTROM_PER_BOHR, energy * EV_PER_HARTREE];
  const curve = distances.slice(1).flatMap((end, i) =>
    Array.from({ length: POINTS_BETWEEN_IMAGES + 1 }, (_, step) => {
      const [t, length] = [step / POINTS_BETWEEN_IMAGES, end - distances[i]];
      const bend = length * t * (1 - t) * (slopes[i] * (1 - t) - slopes[i + 1] * t);
      return shown(
        distances[i] + t * length,
        energies[i] + (energies[i + 1] - energies[i]) * t * t * (3 - 2 * t) + bend,
      );
    }),
  );
  const points = distances.map((distance, i) => shown(distance, energies[i]));
  const series: Series[] = [
    { style: "line", color: 0, points: curve },
    { style: "dots", color: 1, label: "images", points, notes: points.map((_, i) => [`image ${i + 1}`]) },
  ];
  const columns: Column[] = [
    ["distance_angstrom", points.map(([x]) => x)],
    ["energy_eV", inEv(energies)],
  ];
  return {
    name: "barrier",
    heading: "Energy along the path",
    columns,
    chart: { title, x: { label: "Distance along the path (Å)" }, y: { label: "Energy above the start (eV)" }, series },
  };
}

export const motionFigures = ({ title, md, neb }: Result): Figure[] => [
  ...(md ? dynamicsFigures(title, md) : []),
  ...(neb ? [barrierFigure(title, neb)] : []),
];
