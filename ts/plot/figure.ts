/** The frame that every plot has: axes with units, a title, and room for a legend or a colour bar. */

import { scaleLinear, scaleLog } from "d3-scale";
import { integer } from "../arguments.js";
import { text } from "../data/names.js";
import { element, escapeMarkup, label } from "./markup.js";

export interface FigureOptions {
  readonly title?: string | undefined;
  /** In pixels, by default 800 by 320. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
}

export const FIGURE_OPTIONS = ["title", "width", "height"] as const;

export interface Axis {
  /** The quantity and its unit. */
  readonly title: string;
  readonly domain: readonly [number, number];
  readonly isLogarithmic?: boolean;
}

export interface Tick {
  readonly at: number;
  readonly text: string;
}

export interface Scale {
  (value: number): number;
  readonly ticks: readonly Tick[];
}

export const INK = "#222";
const MARGIN = { left: 72, right: 20, top: 32, bottom: 48 };
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function tickText(value: number): string {
  if (value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5)) {
    return String(Number(value.toPrecision(12))).replace("-", "−");
  }
  const [mantissa, exponent = ""] = Number(value.toPrecision(12)).toExponential().split("e");
  const power = exponent
    .replace("+", "")
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)] ?? "");
  return `${mantissa === "1" ? "" : `${mantissa?.replace("-", "−")}×`}10${power}`;
}

export function scaleOf({ domain, isLogarithmic }: Axis, from: number, to: number): Scale {
  const scale = (isLogarithmic ? scaleLog() : scaleLinear()).domain(domain).range([from, to]);
  const room = Math.max(2, Math.abs(to - from) / (to > from ? 80 : 45));
  const decades = isLogarithmic ? Math.log10(domain[1] / domain[0]) : 0;
  const leading = 3 * decades <= 1.5 * room ? "125" : "1";
  const isNamed = (value: number): boolean =>
    decades < 0.7 || leading.includes(value.toExponential(3)[0] ?? "");
  const values =
    decades < 0.7
      ? scaleLinear().domain(domain).ticks(room)
      : scale.ticks(Math.max(room, Math.min(decades + 1, 2 * room)));
  const ticks = values.map((value) => ({
    at: scale(value),
    text: isNamed(value) ? tickText(value) : "",
  }));
  return Object.assign((value: number) => scale(value), { ticks });
}

export class Figure {
  readonly x: Scale;
  readonly y: Scale;
  /** The area inside the axes. */
  readonly box: {
    readonly x: number;
    readonly y: number;
    readonly width: number;
    readonly height: number;
  };
  readonly #size: { readonly width: number; readonly height: number };
  readonly #title: string;
  readonly #axes: readonly [Axis, Axis];

  /** `aside` is the width kept free to the right of the axes. */
  constructor(options: FigureOptions, axes: readonly [Axis, Axis], aside = 0) {
    const width = integer("width", options.width ?? 800, 320, 8000);
    const height = integer("height", options.height ?? 320, 160, 8000);
    const { left, right, top, bottom } = MARGIN;
    this.box = {
      x: left,
      y: top,
      width: width - left - right - aside,
      height: height - top - bottom,
    };
    this.x = scaleOf(axes[0], left, left + this.box.width);
    this.y = scaleOf(axes[1], top + this.box.height, top);
    this.#size = { width, height };
    this.#title = text("title", options.title ?? "");
    this.#axes = axes;
  }

  grid(): string {
    const { x, y, width, height } = this.box;
    const lines = [
      ...this.x.ticks
        .filter((tick) => tick.text)
        .map(({ at }) => `M${at.toFixed(1)} ${y}v${height}`),
      ...this.y.ticks
        .filter((tick) => tick.text)
        .map(({ at }) => `M${x} ${at.toFixed(1)}h${width}`),
    ];
    return element("path", { d: lines.join(""), stroke: "#e6e6e6" });
  }

  #frame(): string {
    const { x, y, width, height } = this.box;
    const size = (tick: Tick): number => (tick.text ? 6 : 3);
    const marks = [
      ...this.x.ticks.map((tick) => `M${tick.at.toFixed(1)} ${y + height}v${size(tick)}`),
      ...this.y.ticks.map((tick) => `M${x} ${tick.at.toFixed(1)}h${-size(tick)}`),
    ];
    const centred = { "text-anchor": "middle" };
    const named = (scale: Scale): Tick[] => scale.ticks.filter((tick) => tick.text);
    return [
      element("path", {
        d: `M${x} ${y}h${width}v${height}h${-width}z${marks.join("")}`,
        fill: "none",
        stroke: INK,
      }),
      ...named(this.x).map((tick) =>
        label({ x: tick.at, y: y + height + 20, ...centred }, tick.text),
      ),
      ...named(this.y).map((tick) =>
        label({ x: x - 9, y: tick.at + 4, "text-anchor": "end" }, tick.text),
      ),
      label({ x: x + width / 2, y: y + height + 40, ...centred }, this.#axes[0].title),
      label(
        { transform: `translate(16 ${y + height / 2}) rotate(-90)`, ...centred },
        this.#axes[1].title,
      ),
      label({ x, y: y - 11, "font-weight": "bold" }, this.#title),
    ].join("");
  }

  /** The document, with `inside` cut to the axes and `outside` drawn as it is. */
  render(inside: string, outside: string): string {
    const { width, height } = this.#size;
    const { box } = this;
    const [horizontal, vertical] = this.#axes.map((axis) => axis.title);
    return element(
      "svg",
      {
        xmlns: "http://www.w3.org/2000/svg",
        viewBox: `0 0 ${width} ${height}`,
        width,
        height,
        role: "img",
        "font-family": "system-ui, sans-serif",
        "font-size": 13,
        fill: INK,
      },
      element("title", {}, escapeMarkup(this.#title || `${vertical} against ${horizontal}`)),
      element("rect", { width, height, fill: "white" }),
      // A nested document clips without an id, so several plots can share a page.
      element("svg", { ...box, viewBox: `${box.x} ${box.y} ${box.width} ${box.height}` }, inside),
      this.#frame(),
      outside,
    );
  }
}
