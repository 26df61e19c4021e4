// Draws a chart as SVG. Every plot goes through here, so all share one look.

import { scaleLinear, scaleLog, type ScaleContinuousNumeric } from "d3-scale";
import { line } from "d3-shape";
import { plainLine, shorten } from "../io/wording.js";

export type Point = readonly [x: number, y: number];

/** Lifts the pen between two points of a series. */
export const BREAK: Point = [NaN, NaN];

export interface Series {
  readonly points: readonly Point[];
  readonly style: "line" | "dashed" | "dots" | "levels";
  /** Its place in the palette. */
  readonly color: number;
  /** Named series make the legend. */
  readonly label?: string;
}

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface Axis {
  readonly label: string;
  readonly logarithmic?: boolean;
  /** Fitted to the series when absent. */
  readonly domain?: readonly [number, number];
  readonly ticks?: readonly Tick[];
  /** A value to mark with a dashed line across the chart. */
  readonly mark?: Tick;
}

export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

type Scale = ScaleContinuousNumeric<number, number>;
type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Mid-tones, which read on both the light and the dark card. */
export const PALETTE = ["#2f7ed8", "#e0602a", "#1f9e6e", "#b25fc9", "#c29100", "#17a2b8", "#d9488a", "#7f8b99"];

const [LEFT, RIGHT, TOP, BOTTOM] = [84, 676, 52, 420];
const [MARGIN, HEIGHT, LEGEND_WIDTH] = [28, 480, 112];
const MIDDLE = { x: (LEFT + RIGHT) / 2, y: (TOP + BOTTOM) / 2 };

// The chart brings its own card, so it is legible on any page; the card turns dark where the viewer asks for that.
const STYLE =
  "text{fill:#24292f}.card{fill:#fff}.grid{stroke:#e4e7eb}.frame{stroke:#6a737d;fill:none}" +
  "@media(prefers-color-scheme:dark){text{fill:#e2e8ef}.card{fill:#14181f}.grid{stroke:#2c333d}.frame{stroke:#8b949e}}";

const escapeXml = (text: string): string => plainLine(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function element(name: string, attributes: Attributes, content?: string): string {
  const pairs = Object.entries(attributes).map(([key, value]) => {
    if (value === undefined) return "";
    return ` ${key}="${typeof value === "number" ? Number(value.toFixed(2)) : escapeXml(value)}"`;
  });
  return `<${name}${pairs.join("")}${content === undefined ? "/>" : `>${content}</${name}>`}`;
}

const text = (words: string, x: number, y: number, anchor: string, more: Attributes = {}): string =>
  element("text", { x, y, "text-anchor": anchor, ...more }, escapeXml(words));

/** The least and the greatest finite value. */
export function extent(values: readonly number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  return finite.length ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 0];
}

/** The extent, with some air at both ends. */
export function paddedExtent(values: readonly number[]): [number, number] {
  const [low, high] = extent(values);
  const air = 0.05 * (high - low) || 1;
  return [low - air, high + air];
}

function scaleOf(axis: Axis, data: readonly number[], range: readonly number[]): Scale {
  const values = axis.mark ? [...data, axis.mark.value] : data;
  if (!axis.logarithmic) return scaleLinear(axis.domain ?? paddedExtent(values), range);
  const [low, high] = extent(values.map(Math.log10));
  return scaleLog([10 ** Math.floor(low - 0.05), 10 ** Math.ceil(high + 0.05)], range);
}

function ticksOf(axis: Axis, scale: Scale): readonly Tick[] {
  if (axis.ticks) return axis.ticks;
  if (!axis.logarithmic) {
    const format = scale.tickFormat(7);
    return scale.ticks(7).map((value) => ({ value, label: format(value) }));
  }
  const [low, high] = scale.domain().map((end) => Math.round(Math.log10(end)));
  const superscript = (power: number): string =>
    String(power).replace(/./g, (sign) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)]);
  const powers = Array.from({ length: high - low + 1 }, (_, index) => low + index);
  return powers.map((power) => ({ value: 10 ** power, label: `10${superscript(power)}` }));
}

const vertical = (x: number, more: Attributes): string =>
  element("line", { x1: x, x2: x, y1: TOP, y2: BOTTOM, ...more });
const horizontal = (y: number, more: Attributes): string =>
  element("line", { x1: LEFT, x2: RIGHT, y1: y, y2: y, ...more });

function drawAxes(chart: Chart, x: Scale, y: Scale): string[] {
  const grid = { class: "grid" };
  return [
    ...ticksOf(chart.x, x).map((t) => vertical(x(t.value), grid) + text(t.label, x(t.value), BOTTOM + 20, "middle")),
    ...ticksOf(chart.y, y).map((t) => horizontal(y(t.value), grid) + text(t.label, LEFT - 8, y(t.value) + 4, "end")),
    text(chart.x.label, MIDDLE.x, BOTTOM + 44, "middle", { "font-size": 14 }),
    text(chart.y.label, -MIDDLE.y, 22, "middle", { "font-size": 14, transform: "rotate(-90)" }),
    element("rect", { x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP, class: "frame" }),
  ];
}

function drawMarks({ x: { mark: across }, y: { mark: up } }: Chart, x: Scale, y: Scale): string {
  const [dashed, small] = [{ class: "frame", "stroke-dasharray": "5 4" }, { "font-size": 12 }];
  const upright =
    across && vertical(x(across.value), dashed) + text(across.label, x(across.value) + 6, TOP + 16, "start", small);
  const level = up && horizontal(y(up.value), dashed) + text(up.label, RIGHT - 6, y(up.value) - 6, "end", small);
  return (upright ?? "") + (level ?? "");
}

/** The points are in pixels. */
function drawSeries({ style, color }: Series, points: readonly Point[]): string {
  const paint = PALETTE[color % PALETTE.length];
  const visible = (point: Point): boolean => point.every(Number.isFinite);
  if (style === "dots") {
    const dots = points.filter(visible).map(([cx, cy]) => element("circle", { cx, cy, r: 4 }));
    return element("g", { fill: paint }, dots.join(""));
  }
  const strokes = style === "levels" ? points.flatMap(([x, y]): Point[] => [[x - 9, y], [x + 9, y], BREAK]) : points;
  const d = line<Point>().defined(visible).digits(2)(strokes) ?? "";
  const dashes = style === "dashed" ? "6 3" : undefined;
  return element("path", { d, fill: "none", stroke: paint, "stroke-width": 1.8, "stroke-dasharray": dashes });
}

function drawLegendEntry(series: Series, row: number): string {
  const [x, y] = [RIGHT + 26, TOP + 10 + 22 * row];
  const offsets = series.style === "line" || series.style === "dashed" ? [-11, 11] : [0];
  const sample = offsets.map((offset): Point => [x + offset, y]);
  return drawSeries(series, sample) + text(series.label ?? "", x + 18, y + 4, "start");
}

export function drawChart(chart: Chart): string {
  const points = chart.series.flatMap((series) => series.points);
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [x, y] = [scaleOf(chart.x, xs, [LEFT, RIGHT]), scaleOf(chart.y, ys, [BOTTOM, TOP])];
  const toPixels = (point: Point): Point => [x(point[0]), y(point[1])];
  const curves = chart.series.map((series) => drawSeries(series, series.points.map(toPixels)));
  const named = chart.series.filter((series) => series.label !== undefined);
  const width = RIGHT + MARGIN + (named.length > 0 ? LEGEND_WIDTH : 0);
  const area = element("rect", { x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP });
  const parts = [
    element("title", {}, escapeXml(chart.title)),
    element("style", {}, STYLE),
    element("clipPath", { id: "area" }, area),
    element("rect", { width, height: HEIGHT, rx: 10, class: "card" }),
    text(shorten(chart.title, 64), MIDDLE.x, 32, "middle", { "font-size": 16, "font-weight": "bold" }),
    ...drawAxes(chart, x, y),
    element("g", { "clip-path": "url(#area)", "stroke-linejoin": "round" }, curves.join("\n")),
    drawMarks(chart, x, y),
    ...named.map(drawLegendEntry),
  ];
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    viewBox: `0 0 ${width} ${HEIGHT}`,
    width,
    height: HEIGHT,
    role: "img",
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": 13,
  };
  return `${element("svg", root, `\n${parts.join("\n")}\n`)}\n`;
}
