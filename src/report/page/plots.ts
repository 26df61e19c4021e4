// Runs in the browser: each chart as a uPlot, with values on hover and a drag to zoom.

import type UPlot from "uplot";
import type { Series, Tick } from "../chart.js";
import { pageScript } from "./script.js";

declare const uPlot: typeof UPlot;

/** On a logarithmic axis, every number is the logarithm. */
export interface PlotAxis {
  readonly label: string;
  readonly logarithmic?: boolean;
  readonly domain: readonly [number, number];
  readonly ticks?: readonly Tick[];
  readonly mark?: Tick;
}

export interface Curve {
  readonly style: Series["style"];
  readonly color: string;
  readonly label?: string;
  /** null lifts the pen. */
  readonly x: readonly (number | null)[];
  readonly y: readonly (number | null)[];
}

export interface Plot {
  readonly x: PlotAxis;
  readonly y: PlotAxis;
  readonly curves: readonly Curve[];
}

function themeColor(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`);
}

function tickLabel({ logarithmic, ticks }: PlotAxis, value: number): string {
  if (ticks) return ticks.find((tick) => tick.value === value)?.label ?? "";
  if (!logarithmic) return String(Number(value.toPrecision(10))).replace(/^-/, "−");
  if (!Number.isInteger(value)) return (10 ** value).toExponential(1);
  return `10${String(value).replace(/./g, (sign) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)])}`;
}

function axisOptions(axis: PlotAxis, scale: "x" | "y"): UPlot.Axis {
  const { label, logarithmic, ticks } = axis;
  const line = { stroke: () => themeColor("line"), width: 1 };
  const widest = (labels: string[] | null): number => Math.max(2, ...(labels ?? []).map((text) => text.length));
  return {
    scale,
    label,
    labelSize: 22,
    labelFont: `${innerWidth < 480 ? 11 : 12}px system-ui, sans-serif`,
    font: "12px system-ui, sans-serif",
    stroke: () => themeColor("text"),
    grid: line,
    ticks: { ...line, size: 4 },
    size: scale === "x" ? 28 : (_, labels) => 18 + 7 * widest(labels),
    values: (_, values) => values.map((value) => tickLabel(axis, value)),
    ...(logarithmic && {
      incrs: (_, __, low, high) => (high - low < 1 ? [0.001, 0.01, 0.1, 0.5] : [1, 2, 5, 10, 100]),
    }),
    ...(ticks && {
      splits: (_, __, low, high) => ticks.map(({ value }) => value).filter((v) => v >= low && v <= high),
    }),
  };
}

/** uPlot's own paths need x to rise, and bands go back to the start for each curve. */
function seriesOptions({ style, color, label, x, y }: Curve): UPlot.Series {
  const paths = (plot: UPlot): UPlot.Series.Paths => {
    const [path, clip, pixel] = [new Path2D(), new Path2D(), devicePixelRatio];
    clip.rect(plot.bbox.left, plot.bbox.top, plot.bbox.width, plot.bbox.height);
    x.forEach((value, i) => {
      if (value === null) return;
      const [across, down] = [plot.valToPos(value, "x", true), plot.valToPos(y[i] as number, "y", true)];
      if (style === "dots") {
        path.moveTo(across + 2.5 * pixel, down);
        path.arc(across, down, 2.5 * pixel, 0, 2 * Math.PI);
      } else if (style === "levels") {
        path.moveTo(across - 7 * pixel, down);
        path.lineTo(across + 7 * pixel, down);
      } else path[i > 0 && x[i - 1] !== null ? "lineTo" : "moveTo"](across, down);
    });
    return { stroke: path, fill: style === "dots" ? path : null, clip };
  };
  return {
    label: label ?? "",
    class: label === undefined ? "unnamed" : "named",
    facets: [{ scale: "x" }, { scale: "y" }],
    stroke: color,
    fill: color,
    width: 1.8,
    dash: style === "dashed" ? [6 * devicePixelRatio, 3 * devicePixelRatio] : undefined,
    paths,
  };
}

function drawMarks(plot: UPlot, { x, y }: Plot): void {
  const { ctx: pen, bbox } = plot;
  const pixel = devicePixelRatio;
  pen.save();
  pen.beginPath();
  pen.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  pen.clip();
  pen.beginPath();
  pen.strokeStyle = pen.fillStyle = themeColor("faint");
  [pen.font, pen.textBaseline, pen.lineWidth] = [`${12 * pixel}px system-ui, sans-serif`, "bottom", pixel];
  pen.setLineDash([5 * pixel, 4 * pixel]);
  const right = bbox.left + bbox.width;
  if (x.mark) {
    const across = plot.valToPos(x.mark.value, "x", true);
    pen.moveTo(across, bbox.top);
    pen.lineTo(across, bbox.top + bbox.height);
    pen.textAlign = "right";
    const end = Math.min(across + 6 * pixel + pen.measureText(x.mark.label).width, right);
    pen.fillText(x.mark.label, end, bbox.top + 18 * pixel);
  }
  if (y.mark) {
    const down = plot.valToPos(y.mark.value, "y", true);
    pen.moveTo(bbox.left, down);
    pen.lineTo(right, down);
    pen.textAlign = "right";
    pen.fillText(y.mark.label, right - 6 * pixel, down - 4 * pixel);
  }
  pen.stroke();
  pen.restore();
}

function reading({ label, logarithmic, ticks }: PlotAxis, value: number): string {
  const name = ticks?.find((tick) => Math.abs(tick.value - value) < 1e-6)?.label;
  return `${label}: ${name ?? (logarithmic ? (10 ** value).toExponential(2) : Number(value.toPrecision(6)))}`;
}

/** Rings the point nearest to the cursor, and gives its values. */
function showNearest(plot: UPlot, { x, y, curves }: Plot, ring: HTMLElement, tip: HTMLElement): void {
  const { left = -1, top = -1 } = plot.cursor;
  const [width, height] = [plot.over.clientWidth, plot.over.clientHeight];
  let nearest: { distance: number; curve: Curve; index: number; across: number; down: number } | undefined;
  for (const [series, curve] of curves.entries()) {
    if (left < 0 || !plot.series[series + 1].show) continue;
    for (const [index, value] of curve.x.entries()) {
      if (value === null) continue;
      const [across, down] = [plot.valToPos(value, "x"), plot.valToPos(curve.y[index] as number, "y")];
      const distance = Math.hypot(across - left, down - top);
      const isInView = across > -1 && across < width + 1 && down > -1 && down < height + 1;
      if (isInView && distance < (nearest?.distance ?? Infinity)) nearest = { distance, curve, index, across, down };
    }
  }
  ring.hidden = tip.hidden = !nearest;
  if (!nearest) return;
  const { curve, index, across, down } = nearest;
  const lines = [curve.label, reading(x, curve.x[index] as number), reading(y, curve.y[index] as number)];
  tip.textContent = lines.filter(Boolean).join("\n");
  ring.style.cssText = `left:${across}px;top:${down}px;border-color:${curve.color}`;
  const tipTop = down > height / 2 ? down - tip.offsetHeight - 12 : down + 12;
  tip.style.cssText = `left:${Math.max(0, Math.min(across, width - tip.offsetWidth))}px;top:${tipTop}px`;
}

function showPlot(holder: HTMLElement, chart: Plot): void {
  const [ring, tip] = ["ring", "tip"].map((className) =>
    Object.assign(document.createElement("div"), { className, hidden: true }),
  );
  const whole = { x: chart.x.domain, y: chart.y.domain };
  let view = whole;
  const look = (next: typeof whole): void => {
    view = next;
    plot.batch(() => {
      for (const axis of ["x", "y"] as const) plot.setScale(axis, { min: view[axis][0], max: view[axis][1] });
    });
  };
  const zoom = (): void => {
    const { left, top, width, height } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    const x = [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")] as const;
    if (width > 4 && height > 4) look({ x, y: [plot.posToVal(top + height, "y"), plot.posToVal(top, "y")] });
  };
  const size = (): { width: number; height: number } => ({ width: holder.clientWidth, height: 340 });
  const options: UPlot.Options = {
    ...size(),
    mode: 2,
    padding: [10, 14, 0, 0],
    scales: { x: { time: false, range: () => [...view.x] }, y: { range: () => [...view.y] } },
    axes: [axisOptions(chart.x, "x"), axisOptions(chart.y, "y")],
    series: [{}, ...chart.curves.map(seriesOptions)],
    legend: { live: false, show: chart.curves.some(({ label }) => label !== undefined) },
    cursor: { x: false, y: false, points: { show: false }, drag: { x: true, y: true, setScale: false } },
    hooks: {
      draw: [(self) => drawMarks(self, chart)],
      setCursor: [(self) => showNearest(self, chart, ring, tip)],
      setSelect: [zoom],
    },
  };
  const data = [null, ...chart.curves.map(({ x, y }) => [x, y])] as unknown as UPlot.AlignedData;
  const plot = new uPlot(options, data, holder);
  plot.over.append(ring, tip);
  plot.over.ondblclick = () => look(whole);
  new ResizeObserver(() => plot.setSize(size())).observe(holder);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw(true, true));
}

function showPlots(plots: readonly Plot[]): void {
  document.querySelectorAll<HTMLElement>(".plot").forEach((holder, index) => showPlot(holder, plots[index]));
}

const HELPERS = [themeColor, tickLabel, axisOptions, seriesOptions, drawMarks, reading, showNearest, showPlot];

/** Fills the page's `.plot` elements, in order. */
export const plotsScript = (plots: readonly Plot[]): string => pageScript(showPlots, HELPERS, plots);
