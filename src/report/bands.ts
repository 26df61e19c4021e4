// The band structure: curves along a path, or levels at separate k-points.

import type { Column } from "../io/csv.js";
import type { Bands, Result } from "../solvers/result.js";
import { BREAK, extent, paddedExtent, type Axis, type Point, type Series, type Tick } from "./chart.js";
import { inEv, referenceName, type Figure } from "./figure.js";

/** In eV. Semicore levels lie deeper, and would squeeze the bands that matter. */
const DEEPEST_SHOWN = -35;
const MOST_TICKS = 20;

/** [k][band] in hartree to [band][k] in eV. */
const byBand = (energies: Bands["energies"]): number[][] =>
  (energies[0] ?? []).map((_, band) => inEv(energies.map((levels) => levels[band])));

/** The two ends of a jump share a tick, as in "U|K". */
function pathAxis(distances: readonly number[], labels: Bands["labels"] = []): Axis {
  const names = new Map<number, Set<string>>();
  for (const { index, label } of labels) {
    const shared = names.get(distances[index]) ?? new Set();
    names.set(distances[index], shared.add(label === "G" ? "Γ" : label));
  }
  const ticks = [...names].map(([value, shared]): Tick => ({ value, label: [...shared].join("|") }));
  return { label: "Wave vector", domain: extent(distances), ticks };
}

function listAxis(count: number): Axis {
  const stride = Math.ceil(count / MOST_TICKS);
  const numbers = Array.from({ length: Math.ceil(count / stride) }, (_, index) => 1 + index * stride);
  const ticks = numbers.map((value) => ({ value, label: String(value) }));
  return { label: "k-point, as numbered in bands.csv", domain: [0.5, count + 0.5], ticks };
}

function curve(distances: readonly number[], band: readonly number[]): Point[] {
  return distances.flatMap((distance, k): Point[] => {
    const startsPiece = k === 0 || distance === distances[k - 1];
    return [...(startsPiece ? [BREAK] : []), [distance, band[k]]];
  });
}

export function bandsFigure(result: Result, bands: Bands): Figure {
  const { kpoints, distances, labels } = bands;
  const channels = bands.energiesDown
    ? [
        { spin: "up", energies: byBand(bands.energies) },
        { spin: "down", energies: byBand(bands.energiesDown) },
      ]
    : [{ spin: undefined, energies: byBand(bands.energies) }];

  const columns: Column[] = [["point", kpoints.map((_, k) => k + 1)]];
  if (distances) {
    const names = kpoints.map((_, k) => labels?.find(({ index }) => index === k)?.label ?? "");
    columns.push(["label", names], ["distance_per_bohr", distances]);
  }
  for (const axis of [0, 1, 2]) columns.push([`k${axis + 1}`, kpoints.map((point) => point[axis])]);
  for (const { spin, energies } of channels) {
    energies.forEach((band, index) => columns.push([`band${index + 1}${spin ? `_${spin}` : ""}_eV`, band]));
  }

  const series = channels.map(({ spin, energies }, color): Series => {
    const look = { color, label: spin && `spin ${spin}` };
    if (distances) {
      return { ...look, style: color ? "dashed" : "line", points: energies.flatMap((band) => curve(distances, band)) };
    }
    const aside = spin ? 0.3 * (color - 0.5) : 0;
    const points = energies.flatMap((band) => band.map((energy, k): Point => [k + 1 + aside, energy]));
    return { ...look, style: "levels", points };
  });
  const deepest = result.method === "schrodinger" ? -Infinity : DEEPEST_SHOWN;
  const shown = channels.flatMap(({ energies }) => energies.flat()).filter((energy) => energy > deepest);
  const x = distances ? pathAxis(distances, labels) : listAxis(kpoints.length);
  const y = {
    label: `Energy from the ${referenceName(result)} (eV)`,
    domain: paddedExtent([0, ...shown]),
    mark: { value: 0, label: "" },
  };
  return { name: "bands", columns, chart: { title: result.title, x, y, series } };
}
