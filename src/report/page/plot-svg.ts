// Runs in Node.js and in the browser: a plot as SVG. Files, saved views and printed pages all go through here.

import type { Point, Tick } from "../chart.js";
import type { Curve, Plot, PlotAxis } from "../plot.js";
import { carried } from "./script.js";

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** The plotted area in pixels, and where a value falls in it. */
interface Frame extends Readonly<Record<"left" | "right" | "top" | "bottom", number>> {
  across(value: number): number;
  down(value: number): number;
}

export function powerOfTen(power: number): string {
  return `10${String(power).replace(/./g, (sign) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)])}`;
}

function element(name: string, attributes: Attributes, content?: string): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${typeof value === "number" ? Number(value.toFixed(2)) : value}"`,
  );
  return `<${name}${pairs.join("")}${content === undefined ? "/>" : `>${content}</${name}>`}`;
}

function textElement(name: string, words: string, attributes: Attributes): string {
  const content = words.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return element(name, attributes, content);
}

function caption(words: string, x: number, y: number, anchor: string, more: Attributes = {}): string {
  return textElement("text", words, { x, y, "text-anchor": anchor, ...more });
}

function drawAxes({ x, y }: Plot, { left, right, top, bottom, across, down }: Frame): Record<"under" | "over", string> {
  const shown = ({ domain: [low, high] }: PlotAxis, ticks: readonly (Tick | undefined)[] = []): Tick[] =>
    ticks.filter((tick) => tick !== undefined).filter(({ value }) => value >= low && value <= high);
  const upright = (value: number, look: Attributes): string =>
    element("line", { x1: across(value), x2: across(value), y1: top, y2: bottom, ...look });
  const level = (value: number, look: Attributes): string =>
    element("line", { x1: left, x2: right, y1: down(value), y2: down(value), ...look });
  const grid = { class: "grid", stroke: "#e4e7eb" };
  const frame = { class: "frame", stroke: "#6a737d", fill: "none" };
  const [dashed, small] = [{ ...frame, "stroke-dasharray": "5 4" }, { "font-size": 12 }];
  const under = [
    ...shown(x, x.ticks).map((t) => upright(t.value, grid) + caption(t.label, across(t.value), bottom + 20, "middle")),
    ...shown(y, y.ticks).map((t) => level(t.value, grid) + caption(t.label, left - 8, down(t.value) + 4, "end")),
    caption(x.label, (left + right) / 2, bottom + 44, "middle", { "font-size": 14 }),
    caption(y.label, -(top + bottom) / 2, 22, "middle", { "font-size": 14, transform: "rotate(-90)" }),
    element("rect", { x: left, y: top, width: right - left, height: bottom - top, ...frame }),
  ];
  const over = [
    ...shown(x, [x.mark]).map(({ value, label }) => {
      const [aside, anchor] = across(value) + 7 * label.length > right ? [-6, "end"] : [6, "start"];
      return upright(value, dashed) + caption(label, across(value) + aside, top + 16, anchor, small);
    }),
    ...shown(y, [y.mark]).map(
      (t) => level(t.value, dashed) + caption(t.label, right - 6, down(t.value) - 6, "end", small),
    ),
  ];
  return { under: under.join("\n"), over: over.join("\n") };
}

/** The points and `reach`, the half width of a level, are in pixels. */
function drawCurve({ style, color, sizes }: Curve, points: readonly (Point | null)[], reach: number): string {
  if (style === "dots") {
    const dots = points.map((point, i) =>
      point ? element("circle", { cx: point[0], cy: point[1], r: 4 * (sizes?.[i] ?? 1) }) : "",
    );
    return element("g", { fill: color, "fill-opacity": sizes && 0.7 }, dots.join(""));
  }
  const round = (value: number): number => Math.round(100 * value) / 100;
  const steps = points.map((point, i) => {
    if (!point) return "";
    const [x, y] = point;
    if (style === "levels") return `M${round(x - reach)},${round(y)}H${round(x + reach)}`;
    return `${points[i - 1] ? "L" : "M"}${round(x)},${round(y)}`;
  });
  const dashes = style === "dashed" ? "6 3" : undefined;
  return element("path", {
    d: steps.join(""),
    fill: "none",
    stroke: color,
    "stroke-width": 1.8,
    "stroke-dasharray": dashes,
  });
}

function drawLegendEntry(curve: Curve, x: number, y: number): string {
  const offsets = curve.style === "line" || curve.style === "dashed" ? [-11, 11] : [0];
  const sample = offsets.map((offset): Point => [x + offset, y]);
  return drawCurve({ ...curve, sizes: undefined }, sample, 11) + caption(curve.label ?? "", x + 18, y + 4, "start");
}

/** Draws the ticks that the axes list, and no others. */
export function plotSvg(plot: Plot, style?: string): string {
  const [left, right, top] = [84, 676, plot.title ? 52 : 12];
  const bottom = top + 368;
  const share = ({ domain: [low, high] }: PlotAxis, value: number): number => (value - low) / (high - low);
  const across = (value: number): number => left + (right - left) * share(plot.x, value);
  const down = (value: number): number => bottom + (top - bottom) * share(plot.y, value);
  const { under, over } = drawAxes(plot, { left, right, top, bottom, across, down });
  const curves = plot.curves.map((curve) => {
    const points = curve.x.map((x, i): Point | null => (x === null ? null : [across(x), down(curve.y[i] as number)]));
    return drawCurve(curve, points, across(curve.halfWidth ?? 0) - across(0));
  });
  const named = plot.curves.filter(({ label }) => label !== undefined);
  const width = right + 28 + Math.max(0, ...named.map(({ label = "" }) => 28 + 7 * label.length));
  const height = bottom + 60;
  const parts = [
    textElement("title", plot.title, {}),
    style ? element("style", {}, style) : "",
    element(
      "clipPath",
      { id: "area" },
      element("rect", { x: left, y: top, width: right - left, height: bottom - top }),
    ),
    element("rect", { width, height, rx: style && 10, class: "card", fill: "#fff" }),
    caption(plot.title, (left + right) / 2, 32, "middle", { "font-size": 16, "font-weight": "bold" }),
    under,
    element("g", { "clip-path": "url(#area)", "stroke-linejoin": "round" }, curves.join("\n")),
    over,
    ...named.map((curve, row) => drawLegendEntry(curve, right + 26, top + 10 + 22 * row)),
  ];
  const size = { viewBox: `0 0 ${width} ${height}`, width, height };
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 13, fill: "#24292f" };
  const root = { xmlns: "http://www.w3.org/2000/svg", ...size, role: "img", ...font };
  return `${element("svg", root, `\n${parts.join("\n")}\n`)}\n`;
}

export const PLOT_SVG = {
  plotSvg: carried(plotSvg, [element, textElement, caption, drawAxes, drawCurve, drawLegendEntry]),
  powerOfTen: carried(powerOfTen),
};
